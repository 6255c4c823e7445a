using static MathNet.Numerics.SpecialFunctions;

namespace HepBGpu.Analysis.Fitting;

/// <summary>
/// The positives in a sample: beta-binomial with mean np and variance np(1 - p)(1 + (n - 1) rho), and so binomial at
/// rho = 0.
/// </summary>
internal readonly struct CountDistribution(int size, double proportion, double overdispersion)
{
    /// <summary>
    /// A model that says 0 where a survey found someone is very unlikely, but still comparable with others.
    /// </summary>
    private const double Floor = 1e-9;

    /// <summary>
    /// Below this the log-gamma terms cancel to rounding, and the distribution is binomial for any real sample.
    /// </summary>
    private const double LeastOverdispersion = 1e-9;
    private const double Negligible = 1e-13;

    private readonly double p = Math.Clamp(proportion, Floor, 1 - Floor);

    public double LogMass(int positives)
    {
        double total = 1 / overdispersion - 1;
        double alpha = p * total;
        double beta = (1 - p) * total;
        return BinomialLn(size, positives)
            + (
                overdispersion < LeastOverdispersion
                    ? positives * Math.Log(p) + (size - positives) * Math.Log(1 - p)
                    : BetaLn(alpha + positives, beta + size - positives) - BetaLn(alpha, beta)
            );
    }

    /// <summary>Adds the chance of each count, working outwards from the mean until the rest is negligible.</summary>
    public void AddTo(double[] masses)
    {
        int middle = (int)Math.Round(size * p);
        double start = Math.Exp(LogMass(middle));
        double mass = start;
        masses[middle] += start;
        for (int count = middle; count < size && mass > Negligible * start; count++)
        {
            masses[count + 1] += mass *= MassRatio(count);
        }
        mass = start;
        for (int count = middle - 1; count >= 0 && mass > Negligible * start; count--)
        {
            masses[count] += mass /= MassRatio(count);
        }
    }

    /// <summary>P(k + 1) / P(k).</summary>
    private double MassRatio(int count)
    {
        double ratio = overdispersion / (1 - overdispersion);
        return (size - count) / (count + 1.0) * (p + count * ratio) / (1 - p + (size - count - 1) * ratio);
    }
}
