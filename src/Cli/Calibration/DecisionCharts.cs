using HepBGpu.Analysis;
using HepBGpu.Analysis.Impact;
using HepBGpu.Cli.Plotting;
using HepBGpu.Core;

namespace HepBGpu.Cli.Calibration;

/// <summary>Charts of a choice between options. The first is the baseline, and is grey.</summary>
internal static class DecisionCharts
{
    /// <summary>Each option against the baseline, and the line through those on the frontier.</summary>
    public static Chart Plane(
        IReadOnlyList<string> names,
        Frontier frontier,
        string title = "cost-effectiveness frontier"
    )
    {
        double Averted(int option) => frontier.Options[0].Dalys - frontier.Options[option].Dalys;
        double Added(int option) => frontier.Options[option].Cost - frontier.Options[0].Cost;
        var chart = new Chart(title, "DALYs averted", "cost added").Line(
            frontier.Path.Select(Averted),
            frontier.Path.Select(Added),
            colour: -1,
            width: 1.5
        );
        foreach ((int option, Placing placing) in frontier.Placings.Index())
        {
            bool isBeaten = placing.Standing is Standing.Dominated or Standing.ExtendedlyDominated;
            string note =
                isBeaten ? $" ({DecisionReport.Word(placing.Standing)})"
                : double.IsNaN(placing.CostPerDaly) ? ""
                : $" ({Estimates.Show(placing.CostPerDaly)} per DALY)";
            chart.Points([Averted(option)], [Added(option)], names[option] + note, option - 1, isBeaten ? 3.5 : 5.5);
        }
        return chart;
    }

    /// <summary>The share of members in which each option is best, with dots on the best on average.</summary>
    public static Chart Curves(IReadOnlyList<string> names, IReadOnlyList<Choice> curves, double? willingness = null)
    {
        var chart = new Chart(
            "acceptability (dots: best on average)",
            new Scale("willingness to pay per DALY", Log: true),
            new Scale("members in which it is best (%)", Min: -3, Max: 103)
        );
        foreach ((int option, string name) in names.Index())
        {
            double[] prices = [.. curves.Select(choice => choice.Willingness)];
            double Percent(Choice choice) => 100 * choice.Shares[option];
            chart
                .Line(prices, curves.Select(Percent), name, option - 1)
                .Points(
                    prices,
                    curves.Select(choice => choice.Best == option ? Percent(choice) : double.NaN),
                    colour: option - 1
                );
        }
        return willingness > 0 ? chart.Mark(willingness.Value) : chart;
    }

    /// <summary>The median year and its interval. What is never met stands past the end of the run.</summary>
    /// <param name="names">The options.</param>
    /// <param name="targets">What was judged.</param>
    /// <param name="years">By option, then by target.</param>
    public static Chart Targets(IReadOnlyList<string> names, WhoTargets targets, IReadOnlyList<TargetYears[]> years)
    {
        double[] shown =
        [
            .. years.SelectMany(option => option).SelectMany(met => new[] { met.Years.Low, met.Years.High }),
        ];
        double first = Math.Min(shown.Min(), targets.SpansDueYear ? WhoTargets.DueYear : targets.End);
        double margin = 0.1 * Math.Max(targets.End - first, 0.2 * (targets.End - targets.Start));
        double never = targets.End + margin;
        bool anyMissed = Array.Exists(shown, double.IsInfinity);
        var chart = new Chart(
            "WHO's targets for 2030",
            new Scale(
                anyMissed ? $"year met (far right: not by {Numbers.Show(targets.End)})" : "year met",
                Min: first - margin
            ),
            new Scale("") { Names = [.. targets.Targets.Select(target => target.Title)] }
        );
        foreach ((int option, string name) in names.Index())
        {
            double[] Each(Func<Interval, double> part) =>
                Array.ConvertAll(years[option], met => Math.Min(part(met.Years), never));
            double offset = 0.7 * ((option + 0.5) / names.Count - 0.5);
            chart.ErrorBars(
                Each(met => met.Median),
                [.. years[option].Select((_, target) => target + offset)],
                Each(met => met.Low),
                Each(met => met.High),
                name,
                option - 1,
                sideways: true
            );
        }
        chart = anyMissed ? chart.Mark(targets.End) : chart;
        return targets.SpansDueYear ? chart.Mark(WhoTargets.DueYear) : chart;
    }
}
