using HepBGpu.Analysis;
using HepBGpu.Analysis.Impact;
using HepBGpu.Cli.Plotting;

namespace HepBGpu.Cli.Calibration;

/// <summary>
/// The prevalence in each scenario, and what each policy has changed so far, as medians with 95% bands; then the
/// choice between them.
/// </summary>
internal static class CompareFigure
{
    public static Figure Draw(
        ImpactMeasures measures,
        ScenarioTotals baseline,
        PolicyImpact[] impacts,
        Decision decision
    )
    {
        List<Chart> charts = [];
        ScenarioTotals[] runs = [baseline, .. impacts.Select(impact => impact.Policy)];
        string[] names = DecisionReport.ShortNames(decision.Names);
        if (measures.Prevalence is not null)
        {
            double target = 100 * measures.Options.Target;
            double[][][] courses = Array.ConvertAll(runs, run =>
                run.Members.Select(member => member?.Courses?[^1])
                    .OfType<double[]>()
                    .Select(course => Array.ConvertAll(course, share => 100 * share))
                    .ToArray()
            );

            // A prevalence that dies out would squeeze the part that matters to the top of a log axis.
            bool diesOut = courses.Any(run => run.Any(course => course.Min() < target / 100));
            var chart = new Chart(
                measures.Prevalence,
                new Scale("year"),
                new Scale("prevalence (%)", Log: true, Min: diesOut ? target / 100 : double.NaN)
            ).Level(target, "target");
            for (int run = 0; run < runs.Length; run++)
            {
                Add(chart, measures, 0, courses[run], names[run], run - 1);
            }
            charts.Add(chart);
        }
        foreach ((int index, MeasuredSeries measured) in measures.Measured.Index())
        {
            string title =
                $"{CompareReport.Title(measures, measured.Measure)} {CompareReport.Change(measured.Measure)}";
            var chart = new Chart(title, new Scale("year"), new Scale("total so far"));
            foreach ((int policy, PolicyImpact impact) in impacts.Index())
            {
                double[][] courses =
                [
                    .. impact
                        .Pairs.Where(pair => pair.Baseline.Courses is not null)
                        .Select(pair =>
                            pair.Baseline.Courses![index]
                                .Zip(pair.Policy.Courses![index], (before, after) =>
                                    PolicyImpact.Difference(measured.Measure, before, after)
                                )
                                .ToArray()
                        ),
                ];
                Add(chart, measures, measures.First, courses, names[policy + 1], policy);
            }
            charts.Add(chart);
        }
        if (decision.Acceptability is Acceptability acceptability)
        {
            charts.Add(DecisionCharts.Plane(names, acceptability.Frontier));
            if (acceptability.HasUncertainty)
            {
                charts.Add(DecisionCharts.Curves(names, decision.Curves, measures.Options.Willingness));
            }
        }
        if (decision.Members > 0 && measures.Targets.Targets.Count > 0)
        {
            charts.Add(DecisionCharts.Targets(names, measures.Targets, decision.Targets));
        }
        return new Figure(charts);
    }

    private static void Add(
        Chart chart,
        ImpactMeasures measures,
        int first,
        double[][] courses,
        string name,
        int colour
    )
    {
        Interval[] spread =
        [
            .. Enumerable
                .Range(0, courses.FirstOrDefault()?.Length ?? 0)
                .Select(output => Interval.Of(courses.Select(course => course[output]))),
        ];
        double[] times = [.. spread.Select((_, output) => measures.Grid.TimeOf(first + output))];
        chart
            .Band(times, spread.Select(each => each.Low), spread.Select(each => each.High), colour: colour)
            .Line(times, spread.Select(each => each.Median), name, colour);
    }
}
