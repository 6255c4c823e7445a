using HepBGpu.Analysis;

namespace HepBGpu;

/// <summary>The mean, the median and the central 95% of some draws; all NaN if there are none.</summary>
public sealed class UncertaintyInterval
{
    internal UncertaintyInterval(Interval interval) => (Mean, Median, Low, High) = interval;

    /// <summary>The mean.</summary>
    public double Mean { get; }

    /// <summary>The median, which is one of the draws.</summary>
    public double Median { get; }

    /// <summary>The draw at 2.5%.</summary>
    public double Low { get; }

    /// <summary>The draw at 97.5%.</summary>
    public double High { get; }
}
