namespace HepBGpu;

/// <summary>For <see cref="Hepb.Predict"/>.</summary>
public sealed class PredictOptions : SimulationOptions
{
    /// <summary>Whether to include the rows that were fitted.</summary>
    public bool AllRows { get; init; }
}
