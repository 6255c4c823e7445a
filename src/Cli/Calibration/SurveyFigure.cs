using HepBGpu.Analysis.Fitting;
using HepBGpu.Cli.Plotting;
using HepBGpu.Scenarios.Calibration;

namespace HepBGpu.Cli.Calibration;

/// <summary>The surveys beside the model, and each posterior beside its prior.</summary>
internal static class SurveyFigure
{
    private const int Observed = 1;
    private const int Modelled = 0;
    private const int Grey = -1;
    private const int Bins = 24;
    private const int PriorDraws = 4096;

    /// <summary>For each survey: by age, by year, and observed against modelled.</summary>
    public static IEnumerable<Chart> Charts(Prediction[] predictions)
    {
        foreach (Prediction[] rows in predictions.GroupBy(row => row.Row.Survey).Select(survey => survey.ToArray()))
        {
            string name = rows[0].Row.Survey + (Array.TrueForAll(rows, row => row.Row.IsHeldOut) ? ", held out" : "");
            if (rows[0].Row.Ages is not null)
            {
                yield return Along($"{name}: by age", "age (middle of the group)", rows, row =>
                    (row.Ages!.Value.From + row.Ages.Value.To) / 2
                );
            }
            yield return Along($"{name}: by year", "year", rows, row => row.Time);

            bool isLog = rows[0].Row.Estimate is not null;
            double unit = UnitOf(rows);
            double most = unit * rows.Max(row => Math.Max(row.Model.Mean, row.Row.Value));
            double least = isLog ? rows.Min(row => row.Row.Value) : 0;
            var chart = new Chart(
                $"{name}: {rows.Count(row => row.IsCovered)} of {rows.Length} within the interval",
                isLog ? new Scale("model", Log: true) : new Scale("model (%)", Min: 0),
                isLog ? new Scale("estimate", Log: true) : new Scale("observed (%)")
            ).Line([least, most], [least, most], colour: Grey, dashed: true, width: 1);
            foreach (
                IGrouping<bool, Prediction> side in rows.GroupBy(row => row.IsCovered)
                    .OrderByDescending(side => side.Key)
            )
            {
                chart.Points(
                    side.Select(row => unit * row.Model.Mean),
                    side.Select(row => unit * row.Row.Value),
                    side.Key ? "within" : "outside",
                    side.Key ? 2 : 6,
                    radius: 3
                );
            }
            yield return chart;
        }
    }

    public static IEnumerable<Chart> Marginals(FitPlan plan, Posterior posterior)
    {
        double[][] prior = posterior.DrawFromPrior(PriorDraws);
        foreach ((int column, string name) in plan.Columns.Index())
        {
            double least = posterior.Values.Min(values => values[column]);
            double most = posterior.Values.Max(values => values[column]);

            // A margin shows the prior around the posterior, but not past its ends.
            double from = Math.Max(least - (most - least) / 4, Math.Min(least, prior.Min(values => values[column])));
            double to = Math.Min(most + (most - least) / 4, Math.Max(most, prior.Max(values => values[column])));
            double width = (to > from ? (to - from) * (1 + 1e-9) : Math.Max(Math.Abs(from), 1) / 10) / Bins;
            IEnumerable<double> edges = Enumerable.Range(0, 2 * Bins).Select(corner => from + (corner + 1) / 2 * width);
            IEnumerable<double> Heights(double[][] draws) =>
                Enumerable
                    .Range(0, 2 * Bins)
                    .Select(corner =>
                        draws.Count(values => Math.Floor((values[column] - from) / width) == corner / 2)
                        / width
                        / draws.Length
                    );
            yield return new Chart(name, new Scale(name), new Scale("density", Min: 0))
                .Line(edges, Heights(prior), "prior", Grey, width: 1.5)
                .Line(edges, Heights(posterior.Values), "posterior", Modelled);
        }
    }

    /// <summary>Counts are drawn in percent, and estimates as they are, on a log scale.</summary>
    private static double UnitOf(Prediction[] rows) => rows[0].Row.Estimate is null ? 100 : 1;

    /// <summary>Rows at one place are fanned out a little, so that each keeps its own bar.</summary>
    private static Chart Along(string title, string axis, Prediction[] rows, Func<Observation, double> place)
    {
        double span = rows.Max(row => place(row.Row)) - rows.Min(row => place(row.Row));
        (Prediction Row, double X)[] placed =
        [
            .. rows.GroupBy(row => place(row.Row))
                .SelectMany(same =>
                    same.Select(
                        (row, index) =>
                            (
                                row,
                                same.Key
                                    + (index - (same.Count() - 1) / 2.0)
                                        * (span > 0 ? span : 1)
                                        * Math.Min(0.008, 0.05 / same.Count())
                            )
                    )
                ),
        ];
        bool isLog = rows[0].Row.Estimate is not null;
        double unit = UnitOf(rows);
        double End(Prediction row, double end) => isLog ? end : unit * end / row.Row.Size;
        return new Chart(title, new Scale(axis), new Scale(isLog ? "estimate" : "positive (%)", isLog))
            .Line(
                placed.SelectMany(each => new[] { each.X, each.X, double.NaN }),
                placed.SelectMany(each =>
                    new[] { End(each.Row, each.Row.Low), End(each.Row, each.Row.High), double.NaN }
                ),
                "95% predictive",
                colour: 5,
                width: 1.5
            )
            .Points(
                placed.Select(each => each.X),
                placed.Select(each => unit * each.Row.Model.Mean),
                "model",
                Modelled,
                radius: 2
            )
            .Points(
                placed.Select(each => each.X),
                placed.Select(each => unit * each.Row.Row.Value),
                isLog ? "estimate" : "observed",
                Observed,
                radius: 2.5
            );
    }
}
