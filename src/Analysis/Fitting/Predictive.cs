using HepBGpu.Scenarios.Calibration;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace HepBGpu.Analysis.Fitting;

/// <summary>The model's value for one row, under one draw.</summary>
internal sealed record Modelled(double Value, Draw Draw);

/// <summary>
/// The central 95% of what a row would show in a new study. It follows the mixture of each draw's distribution, which
/// is summed and not sampled.
/// </summary>
internal static class Predictive
{
    private const int FewestEffects = 4096;
    private const double GoldenShare = 0.6180339887498949;

    /// <summary>In positives, or in the estimate's own terms.</summary>
    public static (double Low, double High) Of(Observation row, Modelled[] draws) =>
        row.Estimate is Estimated estimate ? OfEstimate(row, estimate.LogSd, draws) : OfCount(row, draws);

    private static double StudySd(Observation row, Modelled one) => row.Group is null ? 0 : one.Draw.StudySd;

    private static (double, double) OfEstimate(Observation row, double logSd, Modelled[] draws)
    {
        Normal[] logs = Array.ConvertAll(draws, one => new Normal(
            Math.Log(Likelihood.Shifted(row, one.Value, 0)),
            double.Hypot(logSd, StudySd(row, one))
        ));
        double Quantile(double share) =>
            Math.Exp(
                Brent.FindRoot(
                    x => logs.Average(log => log.CumulativeDistribution(x)) - share,
                    logs.Min(log => log.Mean - 3 * log.StdDev),
                    logs.Max(log => log.Mean + 3 * log.StdDev),
                    accuracy: 1e-8,
                    maxIterations: 500
                )
            );
        return (Quantile(Interval.Tail), Quantile(1 - Interval.Tail));
    }

    /// <summary>
    /// A large sample's counts would bunch at the nodes of a quadrature. So each draw takes evenly spaced quantiles of
    /// the effect, offset from those of the others.
    /// </summary>
    private static (double, double) OfCount(Observation row, Modelled[] draws)
    {
        int effects = Array.Exists(draws, one => StudySd(row, one) > 0) ? 1 + FewestEffects / draws.Length : 1;
        double[] masses = new double[row.Size + 1];
        foreach ((int index, Modelled one) in draws.Index())
        {
            double offset = (0.5 + index * GoldenShare) % 1;
            for (int level = 0; level < effects; level++)
            {
                double effect = StudySd(row, one) * Normal.InvCDF(0, 1, (level + offset) / effects);
                double share = Likelihood.Shifted(row, one.Value, effect);
                new CountDistribution(row.Size, share, one.Draw.Overdispersion).AddTo(masses);
            }
        }
        return (Quantile(Interval.Tail), Quantile(1 - Interval.Tail));

        int Quantile(double share)
        {
            int count = 0;
            double reached = masses[0];
            while (reached < share * draws.Length * effects && count < row.Size)
            {
                reached += masses[++count];
            }
            return count;
        }
    }
}
