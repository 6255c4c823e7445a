using HepBGpu.Analysis.Sensitivity;

namespace HepBGpu;

/// <summary>An estimate with its 95% confidence interval; all NaN where it cannot be had.</summary>
public sealed class ConfidenceInterval
{
    internal ConfidenceInterval(Estimate estimate) => (Value, Low, High) = estimate;

    /// <summary>The estimate.</summary>
    public double Value { get; }

    /// <summary>The lower end.</summary>
    public double Low { get; }

    /// <summary>The upper end.</summary>
    public double High { get; }
}
