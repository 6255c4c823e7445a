namespace HepBGpu;

/// <summary>How much of an analysis is worked out.</summary>
public enum AnalysisDepth
{
    /// <summary>Everything: the thresholds, and the steady states with their stability.</summary>
    States,

    /// <summary>Only r0, r_control and the growth rate, which is much faster.</summary>
    Thresholds,

    /// <summary>Only r0.</summary>
    R0,
}

/// <summary>For <see cref="Hepb.Analyze"/> and <see cref="Hepb.AnalyzeSweep"/>.</summary>
public sealed class AnalyzeOptions : AnalysisOptions
{
    /// <summary>The year at whose values to hold rates that vary in time.</summary>
    public double? Freeze { get; init; }

    /// <summary>How much to work out; by default everything.</summary>
    public AnalysisDepth Depth { get; init; }

    /// <summary>Whether a sweep's file may replace an existing one.</summary>
    public bool Overwrite { get; init; }
}
