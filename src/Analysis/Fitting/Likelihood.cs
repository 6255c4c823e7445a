using HepBGpu.Scenarios.Calibration;
using MathNet.Numerics.Distributions;

namespace HepBGpu.Analysis.Fitting;

/// <summary>
/// How likely some rows are, given the model's value for each. A count has its chance, and an estimate the normal
/// density of its logarithm, which does not depend on its unit.
/// </summary>
internal sealed class Likelihood
{
    /// <summary>A model that says 0 is very unlikely, but still comparable with others.</summary>
    private const double Floor = 1e-9;

    private readonly IReadOnlyList<Observation> rows;
    private readonly int[] alone;

    public Likelihood(IReadOnlyList<Observation> rows)
    {
        this.rows = rows;
        IEnumerable<int> all = Enumerable.Range(0, rows.Count);
        alone = [.. all.Where(row => rows[row].Group is null)];
        Studies = [.. all.Except(alone).GroupBy(row => rows[row].Group).Select(study => study.ToArray())];
    }

    /// <summary>The rows of each study.</summary>
    public int[][] Studies { get; }

    /// <summary>The model's value with an effect on its logit, or on its logarithm for an estimate.</summary>
    public static double Shifted(Observation row, double value, double effect)
    {
        if (row.Estimate is Estimated estimate)
        {
            return Math.Max(value, Floor * estimate.Value) * Math.Exp(effect);
        }
        double share = Math.Clamp(value, Floor, 1 - Floor);
        return effect == 0 ? value : share / (share + (1 - share) * Math.Exp(-effect));
    }

    public double LogOf(double[] values, Draw draw) =>
        alone.Sum(row => LogOf(rows[row], values[row], draw, 0))
        + Studies.Sum(study => EffectOf(study, values, draw).LogLikelihood);

    public StudyEffect EffectOf(int[] study, double[] values, Draw draw) =>
        StudyEffect.Integrate(
            effect => study.Sum(row => LogOf(rows[row], values[row], draw, effect)),
            draw.StudySd,
            study.Sum(row => rows[row].Estimate is Estimated each ? Math.Pow(each.LogSd, -2) : rows[row].Size / 4.0)
        );

    private static double LogOf(Observation row, double value, Draw draw, double effect) =>
        row.Estimate is Estimated estimate
            ? Normal.PDFLn(Math.Log(Shifted(row, value, 0)) + effect, estimate.LogSd, Math.Log(estimate.Value))
            : new CountDistribution(row.Size, Shifted(row, value, effect), draw.Overdispersion).LogMass(row.Positives);
}
