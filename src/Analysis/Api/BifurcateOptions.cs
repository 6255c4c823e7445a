namespace HepBGpu;

/// <summary>For <see cref="Hepb.Bifurcate"/>.</summary>
public sealed class BifurcateOptions : AnalysisOptions
{
    internal const int UsualCells = 25;

    /// <summary>The year at whose values to hold rates that vary in time.</summary>
    public double? Freeze { get; init; }

    /// <summary>The parameter's value for the G curve; by default the scenario's, or else the range's middle.</summary>
    public double? At { get; init; }

    /// <summary>A second parameter, for a map of how many endemic states there are.</summary>
    public string? Second { get; init; }

    /// <summary>One end of the second parameter's range.</summary>
    public double? SecondFrom { get; init; }

    /// <summary>The other end.</summary>
    public double? SecondTo { get; init; }

    /// <summary>The map's cells along each side; by default 25.</summary>
    public int Cells { get; init; } = UsualCells;
}
