namespace HepBGpu.Analysis;

/// <summary>The mean, the median and the central 95% of some draws.</summary>
internal readonly record struct Interval(double Mean, double Median, double Low, double High)
{
    public const double Tail = 0.025;

    /// <summary>Each quantile is one of the draws, so years stay whole and "never" can be infinity.</summary>
    public static Interval Of(IEnumerable<double> draws)
    {
        double[] sorted = [.. draws.Order()];
        double At(double share) => sorted[Math.Min(sorted.Length - 1, (int)(share * sorted.Length))];
        return sorted.Length == 0
            ? new(double.NaN, double.NaN, double.NaN, double.NaN)
            : new(sorted.Average(), At(0.5), At(Tail), At(1 - Tail));
    }
}
