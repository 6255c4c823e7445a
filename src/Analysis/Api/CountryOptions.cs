namespace HepBGpu;

/// <summary>For <see cref="Hepb.Countries"/>.</summary>
public sealed class CountryOptions : AnalysisOptions
{
    /// <summary>Draws of the fit and the natural history, for intervals; by default none, and 200 is usual.</summary>
    public int Draws { get; init; }

    /// <summary>Of the draws; by default 1.</summary>
    public uint Seed { get; init; } = 1;

    /// <summary>Where the draws run, as <see cref="RunOptions.Device"/>; by default the CPU.</summary>
    public string? Device { get; init; }

    /// <summary>The path of what <c>hepb calibrate</c> wrote, in place of the shipped fits.</summary>
    public string? Fits { get; init; }

    /// <summary>Values of parameters for every country, such as <c>treatment_cost=40</c>.</summary>
    public IReadOnlyList<string> Settings { get; init; } = [];
}
