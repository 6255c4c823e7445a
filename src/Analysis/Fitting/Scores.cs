using MathNet.Numerics.Distributions;

namespace HepBGpu.Analysis.Fitting;

/// <summary>How well some rows were predicted. A figure is NaN if no row is of its kind.</summary>
/// <param name="Rows">How many there are.</param>
/// <param name="Coverage">The share within their intervals.</param>
/// <param name="MeanAbsoluteError">Over counts, of the model's mean proportion less the observed one.</param>
/// <param name="MeanError">The same, with its sign.</param>
/// <param name="TypicalFactor">Over estimates, the geometric mean of the factor by which the model is off.</param>
/// <param name="MeanRatio">The geometric mean of the model over the estimate.</param>
/// <param name="LogScore">The mean over all rows.</param>
internal sealed record Scores(
    int Rows,
    double Coverage,
    double MeanAbsoluteError,
    double MeanError,
    double TypicalFactor,
    double MeanRatio,
    double LogScore
)
{
    /// <summary>Fewer rows inside their intervals than chance allows this often is a poor fit.</summary>
    private const double Surprising = 0.01;

    /// <summary>
    /// Whether the rows scatter more than the likelihood allows. The rows of a study are independent only about its
    /// own effect.
    /// </summary>
    public static bool AreOverdispersed(IReadOnlyCollection<Prediction> rows) =>
        rows.Count > 0
        && Binomial.CDF(1 - 2 * Interval.Tail, rows.Count, rows.Count(row => row.InStudy?.IsCovered ?? row.IsCovered))
            < Surprising;

    public static Scores Of(IReadOnlyCollection<Prediction> rows)
    {
        IEnumerable<double> errors = rows.Where(row => row.Row.Estimate is null)
            .Select(row => row.Model.Mean - row.Row.Value)
            .DefaultIfEmpty(double.NaN);
        IEnumerable<double> logRatios = rows.Where(row => row.Row.Estimate is not null)
            .Select(row => Math.Log(Likelihood.Shifted(row.Row, row.Model.Mean, 0) / row.Row.Value))
            .DefaultIfEmpty(double.NaN);
        return new(
            rows.Count,
            rows.Average(row => row.IsCovered ? 1.0 : 0),
            errors.Average(Math.Abs),
            errors.Average(),
            Math.Exp(logRatios.Average(Math.Abs)),
            Math.Exp(logRatios.Average()),
            rows.Average(row => row.LogScore)
        );
    }
}
