using System.Globalization;
using HepBGpu.Analysis.Summaries;
using HepBGpu.Cli.Pages;
using HepBGpu.Cli.Plotting;
using HepBGpu.Core;
using HepBGpu.Results;
using HepBGpu.Results.Hdf5;
using static HepBGpu.Cli.Pages.Readable;

namespace HepBGpu.Cli.Reports;

/// <summary>The parts of a report that say how far its results can be trusted, and where they come from.</summary>
internal sealed class DiagnosticSections(ResultSet results, HtmlPage page)
{
    private const int MostListed = 10;

    private static readonly Dictionary<string, string> Listings = new()
    {
        ["scenario"] = "Scenario",
        ["settings"] = "Settings from the command line",
        ["model_text"] = "Model",
        ["input_sha256"] = "SHA-256 of the input files",
    };

    private readonly ResultFile file = results.File;

    public void Failures()
    {
        page.Heading("Failed members");
        if (results.Solved == results.Members)
        {
            page.Paragraph("None.");
            return;
        }
        page.Table([
            ["status", "cause", "members", "share", "what happened, and what to do"],
            .. results
                .Counts.Where(count => count.Key != MemberStatus.Ok)
                .Select(count =>
                    new[]
                    {
                        $"{(int)count.Key}",
                        StatusText.Name(count.Key),
                        Count(count.Value),
                        Percent((double)count.Value / results.Members),
                        StatusText.Advice(count.Key),
                    }
                ),
        ]);

        ResultArray[] parameters = results.Contents.Parameters;
        (long Row, MemberStatus Status)[] failed =
        [
            .. results.Rows().Where(member => member.Status != MemberStatus.Ok).Take(MostListed),
        ];
        double[][] values =
        [
            .. parameters
                .Prepend(file[DatasetNames.Member])
                .Select(array => results.Gather(array, Array.ConvertAll(failed, member => member.Row))),
        ];
        page.Table([
            ["member", "cause", .. parameters.Select(parameter => parameter.Name)],
            .. failed.Select(
                (member, index) =>
                    (string[])
                        [
                            Numbers.Show(values[0][index]),
                            StatusText.Name(member.Status),
                            .. values.Skip(1).Select(column => Number(column[index], 6)),
                        ]
            ),
        ]);
        if (failed.Length < results.Members - results.Solved)
        {
            page.Paragraph(
                $"Those are the first {MostListed}. hepb export --by member lists every member with its status."
            );
        }
        if (results.Solved > 0 && parameters.Length > 0)
        {
            long[] rows = results.Sample(ResultCharts.MostForTrends, withFailed: true);
            double[] percent = Array.ConvertAll(results.Gather(file[DatasetNames.Status], rows), status =>
                status == 0 ? 0.0 : 100
            );
            page.Show(
                Report.Panels(
                    parameters.Select(parameter => FailuresBy(parameter, results.Gather(parameter, rows), percent))
                ),
                "failures",
                "Where members fail, in bins along each parameter, from "
                    + $"{(rows.Length < results.Members ? "a random sample of" : "all")} "
                    + $"{Count(rows.Length)} members."
            );
        }
    }

    public void Accuracy()
    {
        if (results.Solved == 0 || file.Find(DatasetNames.ErrorEstimate) is not ResultArray error)
        {
            return;
        }
        page.Heading("Accuracy");
        double? tolerance = results.Contents.IsAnalysis
            ? null
            : file.Attributes.GetValueOrDefault("tolerance") as double?;
        string control = tolerance switch
        {
            double allowed => $", and the tolerance is {Number(allowed)}. ",
            _ when results.Contents.IsAnalysis => ". ",
            _ => ". The step was fixed, so no tolerance was enforced. ",
        };
        page.Paragraph(
            $"The largest error estimate of any solved member is {Number(results.Largest(error), 2)}"
                + control
                + "This is the error of the numerical method, not of the model or its parameters."
        );
        page.Table([
            ["", "median", "least", "most", "meaning"],
            .. new[]
            {
                error,
                file.Find(DatasetNames.ProfileErrorEstimate),
                file.Find(DatasetNames.Step),
                file.Find(DatasetNames.FloatBits),
            }
                .OfType<ResultArray>()
                .Select(array =>
                {
                    Quantiles spread = Quantiles.Of(results, array, [0])[0];
                    return new[]
                    {
                        array.Name,
                        Number(spread.Median, 3),
                        Number(spread.Least, 3),
                        Number(results.Largest(array), 3),
                        array.Label.Description + (array.Label.Unit == "1" ? "" : $" ({array.Label.Unit})"),
                    };
                }),
        ]);
        if (results.Solved > 1)
        {
            Chart chart = new ResultCharts(results).Distribution(error, onLog: true);
            string which =
                results.Solved > ResultCharts.MostForTrends
                    ? $"a random sample of {Count(ResultCharts.MostForTrends)}"
                    : "all the";
            page.Show(
                Report.Panels([tolerance is double limit ? chart.Mark(limit, "tolerance") : chart]),
                "errors",
                "Error estimates of " + $"{which} " + "solved members."
            );
        }
    }

    public void Provenance()
    {
        page.Heading("Provenance");
        page.Table([
            ["attribute", "value"],
            .. file
                .Attributes.Where(attribute => !Listings.ContainsKey(attribute.Key) && attribute.Value is not Array)
                .Select(attribute =>
                    new[] { attribute.Key, Convert.ToString(attribute.Value, CultureInfo.InvariantCulture)! }
                ),
            ["this page", $"hepb {Product.Version}"],
        ]);
        foreach ((string attribute, string title) in Listings)
        {
            if (file.Text(attribute) is string text && !string.IsNullOrWhiteSpace(text))
            {
                page.Listing(title, text);
            }
        }
    }

    private static Chart FailuresBy(ResultArray parameter, double[] values, double[] percent)
    {
        List<(double X, double[] Y)> bins =
            values.Length < 32
                ?
                [
                    .. values
                        .Zip(percent)
                        .GroupBy(member => member.First, member => member.Second)
                        .OrderBy(bin => bin.Key)
                        .Select(bin => (bin.Key, bin.ToArray())),
                ]
                : Bins.Of(values, percent);
        (double[] x, double[] y) = ([.. bins.Select(bin => bin.X)], [.. bins.Select(bin => bin.Y.Average())]);
        return new Chart($"failures by {parameter.Name}", ResultCharts.ScaleFor(parameter, values), "% that failed")
            .Level(0)
            .Line(x, y, colour: 1)
            .Points(x, y, colour: 1);
    }
}
