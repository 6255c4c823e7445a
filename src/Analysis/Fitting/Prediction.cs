using HepBGpu.Scenarios.Calibration;
using MathNet.Numerics.Distributions;

namespace HepBGpu.Analysis.Fitting;

/// <summary>What a posterior expects of one row of a survey.</summary>
/// <param name="Row">The row.</param>
/// <param name="Model">The model's proportion, over the draws.</param>
/// <param name="Fewest">The lower end of the central 95% of the positives that such a survey would find.</param>
/// <param name="Most">The upper end.</param>
/// <param name="LogScore">The log of the chance of the count that it found.</param>
internal sealed record Prediction(Observation Row, Interval Model, int Fewest, int Most, double LogScore)
{
    public bool IsCovered => Row.Positives >= Fewest && Row.Positives <= Most;

    /// <summary>For each of the model's rows, from the draws that can be solved.</summary>
    public static (Prediction[] Rows, int Failed) Make(SurveyModel model, Draw[] draws)
    {
        (double[] Proportions, Draw Draw)[] solved =
        [
            .. model
                .Proportions(draws)
                .Zip(draws)
                .Where(pair => pair.First is not null)
                .Select(pair => (pair.First!, pair.Second)),
        ];
        return solved.Length == 0
            ? throw new InputException($"Every draw of the posterior fails. In the last of them, {model.LastFailure}")
            : (
                [
                    .. model.Rows.Select(
                        (row, index) =>
                            Of(row, Array.ConvertAll(solved, one => (one.Proportions[index], one.Draw.Overdispersion)))
                    ),
                ],
                draws.Length - solved.Length
            );
    }

    /// <summary>The count follows the mixture of each draw's distribution, which is summed and not sampled.</summary>
    public static Prediction Of(Observation row, (double Proportion, double Overdispersion)[] draws)
    {
        CountDistribution[] distributions = Array.ConvertAll(draws, draw => new CountDistribution(
            row.Size,
            draw.Proportion,
            draw.Overdispersion
        ));
        double[] masses = new double[row.Size + 1];
        double[] logs = Array.ConvertAll(distributions, distribution => distribution.LogMass(row.Positives));
        Array.ForEach(distributions, distribution => distribution.AddTo(masses));
        double best = logs.Max();
        return new Prediction(
            row,
            Interval.Of(draws.Select(draw => draw.Proportion)),
            Quantile(Interval.Tail),
            Quantile(1 - Interval.Tail),
            best + Math.Log(logs.Average(value => Math.Exp(value - best)))
        );

        int Quantile(double share)
        {
            int count = 0;
            double reached = masses[0];
            while (reached < share * distributions.Length && count < row.Size)
            {
                reached += masses[++count];
            }
            return count;
        }
    }
}

/// <summary>
/// How well some rows were predicted. Each figure is a mean over the rows; an error is the model's mean proportion less
/// the observed one.
/// </summary>
internal sealed record Scores(int Rows, double Coverage, double MeanAbsoluteError, double MeanError, double LogScore)
{
    /// <summary>Fewer rows inside their intervals than chance allows this often is a poor fit.</summary>
    private const double Surprising = 0.01;

    /// <summary>Whether the rows scatter more than the likelihood allows.</summary>
    public static bool AreOverdispersed(IReadOnlyCollection<Prediction> rows) =>
        Binomial.CDF(1 - 2 * Interval.Tail, rows.Count, rows.Count(row => row.IsCovered)) < Surprising;

    public static Scores Of(IReadOnlyCollection<Prediction> rows) =>
        new(
            rows.Count,
            rows.Average(row => row.IsCovered ? 1.0 : 0),
            rows.Average(row => Math.Abs(row.Model.Mean - row.Row.Proportion)),
            rows.Average(row => row.Model.Mean - row.Row.Proportion),
            rows.Average(row => row.LogScore)
        );
}
