using HepBGpu.Analysis.Summaries;
using HepBGpu.Cli.Pages;
using HepBGpu.Cli.Plotting;
using HepBGpu.Core;
using HepBGpu.Results;
using HepBGpu.Results.Hdf5;
using static HepBGpu.Cli.Pages.Readable;

namespace HepBGpu.Cli.Reports;

/// <summary>The page that <c>report</c> writes: what came out, then how far to trust it.</summary>
/// <param name="results">The members.</param>
/// <param name="chosen">The arrays to show, or none for all that fit.</param>
/// <param name="year">When outcomes are taken; by default at the end.</param>
/// <param name="log">Whether outcomes go on a log scale.</param>
internal sealed class Report(ResultSet results, ResultArray[] chosen, double? year, bool log)
{
    private const int MostCharts = 48;
    private const int MostProfiles = 32;

    private readonly HtmlPage page = new(Path.GetFileName(results.File.Path));
    private readonly ResultCharts charts = new(results, log);
    private readonly Contents contents = results.Contents;

    public static Figure Panels(IEnumerable<Chart> charts) => new([.. charts]) { Panel = (400, 300) };

    public string Write()
    {
        Introduce();
        if (results.Solved > 0)
        {
            Tabulate();
            ShowSeries();
            ShowProfiles();
            ShowParameters();
        }
        var diagnostics = new DiagnosticSections(results, page);
        diagnostics.Failures();
        diagnostics.Accuracy();
        diagnostics.Provenance();
        return page.ToString();
    }

    private void Introduce()
    {
        string[] varied = Array.ConvertAll(contents.Parameters, parameter => parameter.Name);
        string span =
            results.File.Find(DatasetNames.Time) is not null
            && results.File.Numbers(DatasetNames.Time) is [double first, .., double last]
                ? $", from year {Numbers.Show(first)} to {Numbers.Show(last)}"
                : "";
        string among = results.Members < results.File.Members ? $" chosen from {Count(results.File.Members)}" : "";
        page.Paragraph(
            $"{(contents.IsAnalysis ? "Thresholds and steady states" : "A simulation")} of the model "
                + $"{results.File.Text("model")}{span}: "
                + $"{Count(results.Members)} "
                + $"member{(results.Members == 1 ? "" : "s")}{among}"
                + (varied.Length == 0 ? "." : $", varying {string.Join(", ", varied)}.")
        );
        if (results.File.Text("shard") is string shard)
        {
            page.Warning(
                $"This file is shard {shard} of a sweep. For the whole sweep, join the shards with hepb merge."
            );
        }
        if (results.Solved < results.Members)
        {
            page.Warning(
                results.Solved == 0
                    ? "No member was solved, so there are no results to show. The causes follow."
                    : $"{Count(results.Members - results.Solved)} of {Count(results.Members)} members failed. "
                        + "The results leave them out, "
                        + "which biases them if the failures lie in one part of the sweep: see Failed members."
            );
        }
    }

    private void Tabulate()
    {
        List<string[]> rows = [];
        foreach (ResultArray outcome in Chosen(contents.Outcomes))
        {
            bool byState = outcome.Dimensions is [_, Contents.State];
            Quantiles[] spreads = Quantiles.Of(
                results,
                outcome,
                byState ? ResultCharts.Thin(outcome.Shape[1], int.MaxValue) : [contents.IndexAt(outcome, year)]
            );
            rows.AddRange(
                spreads
                    .Index()
                    .Where(state => !byState || state.Item.Count > 0)
                    .Select(state => Row(outcome, byState ? $", state {state.Index + 1}" : "", state.Item))
            );
        }
        if (rows.Count > 0)
        {
            page.Heading(
                contents.Series is [ResultArray series, ..]
                    ? $"In year {Numbers.Show(results.File.Numbers(DatasetNames.Time)[contents.IndexAt(series, year)])}"
                    : "Outcomes"
            );
            page.Table([Header("outcome"), .. rows]);
            if (results.Solved > 1)
            {
                page.Paragraph(
                    "Quantiles are over "
                        + $"{Basis(contents.IsAnalysis ? results.File.Find(Contents.State)?.Rows ?? 1 : 1)}. "
                        + "They show how members differ, and are not confidence intervals."
                        + (
                            results.File.Find(Contents.State) is null
                                ? ""
                                : " Endemic states are numbered by rising infection, "
                                    + "and a state's row counts only the members that have it."
                        )
                );
            }
        }
    }

    private void ShowSeries()
    {
        if (Fitting(contents.Series, "Over time", MostCharts) is [ResultArray first, ..] series)
        {
            page.Show(
                Panels(series.Select(charts.OverTime)),
                "series",
                (
                    results.Solved == 1
                        ? ""
                        : "At each time, the median and the middle 50% and 95% of "
                            + $"{Basis(Math.Min(first.Shape[1], ResultCharts.MostAlongLines))}. "
                )
                    + "A compartment's series is its total over its axis."
                    + Thinned(first.Shape[1], ResultCharts.MostAlongLines)
            );
        }
    }

    private void ShowProfiles()
    {
        if (contents.Profiles.Length == 0 && !contents.IsAnalysis)
        {
            page.Heading("By age");
            page.Paragraph(
                "This file keeps no profiles. "
                    + "To see them, list their times under [output], as in profiles = [0, 50, 100], and run again."
            );
        }
        if (Fitting(contents.Profiles, "By age", MostProfiles) is [ResultArray first, ..] profiles)
        {
            if (first.Dimensions[1] == DatasetNames.ProfileTime && first.Shape[1] > 1)
            {
                page.Show(
                    Panels(profiles.Select(charts.HeatMap)),
                    "maps",
                    (
                        results.Solved == 1
                            ? "Each compartment's density"
                            : $"Each compartment's mean density over all {Count(results.Solved)} solved members"
                    )
                        + $", kept at {first.Shape[1]} times. A cell reaches halfway to the next time."
                        + Thinned(Math.Max(first.Shape[1], first.Shape[2]), ResultCharts.MostAlongMaps)
                );
            }
            long columns =
                Math.Min(first.Shape[1], ResultCharts.MostSlices)
                * Math.Min(first.Shape[2], ResultCharts.MostAlongLines);
            page.Show(
                Panels(profiles.Select(profile => charts.Slices(profile))),
                "profiles",
                $"Profiles {(contents.IsAnalysis ? "in each endemic state" : "by year")}"
                    + (
                        results.Solved == 1
                            ? "."
                            : $": medians of {Basis(columns)}, "
                                + $"with the middle 50% shaded{(contents.IsAnalysis ? "" : " for the last year")}."
                    )
                    + Thinned(first.Shape[2], ResultCharts.MostAlongLines)
            );
        }
    }

    private void ShowParameters()
    {
        ResultArray[] parameters = contents.Parameters;
        if (parameters.Length == 0)
        {
            return;
        }
        page.Heading("Parameters");
        page.Table([
            Header("parameter"),
            .. parameters.Select(parameter => Row(parameter, "", Quantiles.Of(results, parameter, [0])[0])),
        ]);
        if (
            results.Solved > 1
            && Fitting(contents.Outcomes, "Outcomes by parameter", Math.Max(1, MostCharts / parameters.Length))
                is { Length: > 0 } outcomes
        )
        {
            page.Show(
                Panels(
                    outcomes.SelectMany(outcome =>
                        parameters.Select(parameter =>
                            charts.Against(outcome, contents.IndexAt(outcome, year), parameter)
                        )
                    )
                ),
                "parameters",
                $"Points are {Sampled(ResultCharts.MostPoints)}."
                    + (
                        parameters.Length == 1
                            ? ""
                            : " The line joins medians in bins along the parameter, "
                                + $"from {Sampled(ResultCharts.MostForTrends)}."
                                + " The other parameters vary too, and cause the scatter; "
                                + "hepb sensitivity gives each one's share."
                    )
            );
        }
    }

    private string[] Header(string subject) =>
        results.Solved == 1
            ? [subject, "value", "unit", "meaning"]
            :
            [
                subject,
                "median",
                "2.5%",
                "97.5%",
                "least",
                "most",
                .. contents.IsAnalysis ? ["members"] : Array.Empty<string>(),
                "unit",
                "meaning",
            ];

    private string[] Row(ResultArray array, string suffix, Quantiles spread) =>
        [
            array.Name + suffix,
            .. (
                results.Solved == 1
                    ? [spread.Median]
                    : new[] { spread.Median, spread.Low, spread.High, spread.Least, spread.Most }
            ).Select(value => Number(value)),
            .. contents.IsAnalysis && results.Solved > 1 ? [Count(spread.Count)] : Array.Empty<string>(),
            array.Label.Unit == "1" ? "" : array.Label.Unit,
            array.Label.Description == array.Name ? "" : array.Label.Description,
        ];

    private ResultArray[] Chosen(ResultArray[] arrays) => chosen.Length == 0 ? arrays : [.. chosen.Intersect(arrays)];

    /// <summary>Opens a section, if it has anything to show, and says what it has no room for.</summary>
    private ResultArray[] Fitting(ResultArray[] arrays, string heading, int most)
    {
        arrays = Chosen(arrays);
        if (arrays.Length > 0)
        {
            page.Heading(heading);
        }
        if (arrays.Length <= most || chosen.Length > 0)
        {
            return arrays;
        }
        page.Paragraph($"The first {most} of {arrays.Length} are drawn. Choose others with --series.");
        return arrays[..most];
    }

    private string Basis(long columns) => Sampled(Quantiles.SampleSize(results, (int)columns));

    private string Sampled(long size) =>
        size >= results.Solved
            ? $"all {Count(results.Solved)} solved members"
            : $"a random sample of {Count(size)} of the {Count(results.Solved)} solved members";

    private static string Thinned(long length, int most) =>
        length <= most
            ? ""
            : $" Of the {Count(length)} points along an axis, {Count(most)} evenly spaced ones are drawn.";
}
