using HepBGpu.Analysis.Countries;
using HepBGpu.Analysis.Projections;
using HepBGpu.Cli.Pages;
using HepBGpu.Cli.Plotting;
using HepBGpu.Core;

namespace HepBGpu.Cli.Countries;

/// <summary>The countries of a run together, with a link to each one's page.</summary>
internal static class WorldPage
{
    private const int Now = OutlookSections.Now;

    public static string Write(WorldSummary world, bool isAll)
    {
        (Outlook total, List<CountryLine> lines) = (world.Total!, world.Lines);
        string counted = lines.Count == 1 ? "1 country" : $"{lines.Count} countries";
        var page = new HtmlPage(isAll ? "Hepatitis B in the world" : $"Hepatitis B in {counted}");
        Course present = total.Central[0];
        page.Paragraph(
            $"In {Now}, in {counted} with {OutlookSections.Count(present.In(Now, "population"))} people, about "
                + $"{OutlookSections.Count(present.In(Now, "hbsag_positive"))} are HBsAg-positive, and about "
                + $"{OutlookSections.Count(present.In(Now, "deaths"))} die of hepatitis B. These are a model's "
                + "figures, "
                + $"fitted to other models' estimates and to no survey. Written by hepb {Product.Version}."
        );
        var sections = new OutlookSections(page, total);
        sections.Burden();
        if (total.Draws.Length > 0 && lines.Count > 1)
        {
            page.Paragraph(
                "A draw has one natural history for all countries, but their fits vary independently, so these "
                    + "intervals are too narrow."
            );
        }
        Regions(page, lines);
        sections.Policies(lines[0].Result.Costs);
        Fit(page, lines);

        page.Heading("Countries");
        page.LinkedTable(
            [.. lines.Select(line => CountryFolder.Own(line.Result.Country, ".html"))],
            [
                [.. WorldSummary.Headings, "note"],
                .. lines.Select(line => (string[])[.. line.Cells, Note(line.Result)]),
            ]
        );
        page.Links(CountryFolder.Summary);
        return page.ToString();
    }

    private static string Note(CountryFindings result) =>
        string.Join(
            "; ",
            new[]
            {
                result.Fit.Sources.Length == 0 ? "its region's values" : null,
                CountryList.ContactsFrom(result.Country) is var lender && lender != result.Country
                    ? $"contacts of {lender.Iso3}"
                    : null,
            }.OfType<string>()
        );

    private static void Regions(HtmlPage page, List<CountryLine> lines)
    {
        page.Subheading($"By WHO region, in {Now}");
        page.Table([
            ["region", "countries", "HBsAg-positive", "of all", "under five", "deaths a year"],
            .. lines
                .GroupBy(
                    line => line.Result.Country.WhoRegion is { Length: > 0 } region ? region : "other",
                    line => line.Result.Outlook.Central[0]
                )
                .OrderBy(region => region.Key, StringComparer.Ordinal)
                .Select(region =>
                {
                    Course sum = region.Aggregate((first, second) => first.Plus(second));
                    return (string[])
                        [
                            region.Key,
                            $"{region.Count()}",
                            OutlookSections.Count(sum.In(Now, "hbsag_positive")),
                            Readable.Percent(sum.In(Now, "hbsag_prevalence"), 2),
                            Readable.Percent(sum.In(Now, "hbsag_under5"), 2),
                            OutlookSections.Count(sum.In(Now, "deaths")),
                        ];
                }),
        ]);
    }

    private static void Fit(HtmlPage page, List<CountryLine> lines)
    {
        page.Heading("Fit");
        Compared[] recent = [.. lines.SelectMany(line => line.Result.Views).Where(one => one.View.Year >= 2015)];
        Chart[] charts =
        [
            .. new (string Title, double Unit, Func<View, bool> Shows)[]
            {
                ("HBsAg up to age five (%)", 100, view => view is { Burden: Burden.Prevalence, To: <= 6 }),
                ("HBsAg in older ages (%)", 100, view => view is { Burden: Burden.Prevalence, To: > 6 }),
                ("deaths, by cause and age", 1, view => view.Source == ViewSet.Deaths),
            }
                .Where(kind => recent.Any(one => kind.Shows(one.View)))
                .Select(kind => Scatter(kind.Title, kind.Unit, Array.FindAll(recent, one => kind.Shows(one.View)))),
        ];
        if (charts.Length == 0)
        {
            page.Paragraph("The data folder has no other estimate for these countries to set the fit against.");
            return;
        }
        page.Show(
            new Figure(charts) { Panel = (400, 400) },
            "fit",
            "This model against the estimates for 2015 to 2019 that are in the data folder. They were fitted, so "
                + "this is no validation."
        );
    }

    private static Chart Scatter(string title, double unit, Compared[] views)
    {
        double[] all =
        [
            .. views.SelectMany(one => new[] { unit * one.Source, unit * one.Model }).Where(value => value > 0),
        ];
        double[] ends = [all.Min() / 1.5, all.Max() * 1.5];
        Chart chart = new Chart(title, new Scale("theirs", Log: true), new Scale("ours", Log: true)).Line(
            ends,
            ends,
            colour: -1,
            width: 1
        );
        foreach (IGrouping<string, Compared> source in views.GroupBy(one => one.View.Source))
        {
            chart.Points(
                source.Select(one => unit * one.Source),
                source.Select(one => unit * one.Model),
                ViewSet.Sources[source.Key].Title,
                1 + ViewSet.Sources.IndexOf(source.Key),
                radius: 2.5,
                opacity: 0.6
            );
        }
        return chart;
    }
}
