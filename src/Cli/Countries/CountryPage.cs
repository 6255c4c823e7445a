using HepBGpu.Analysis.Countries;
using HepBGpu.Analysis.Projections;
using HepBGpu.Cli.Pages;
using HepBGpu.Cli.Plotting;
using HepBGpu.Core;

namespace HepBGpu.Cli.Countries;

/// <summary>One country's burden, policies and fit.</summary>
internal static class CountryPage
{
    private const int OldestShown = 80;
    private const double Z95 = 1.96;

    public static string Write(
        CountryFindings result,
        CountryScenario scenario,
        Projection central,
        UserSetting[] settings
    )
    {
        (Country country, Course present) = (result.Country, result.Outlook.Central[0]);
        const int Now = OutlookSections.Now;
        var page = new HtmlPage($"Hepatitis B: {country.Name}");
        page.Paragraph(
            $"In {Now}, about {OutlookSections.Count(present.In(Now, "hbsag_positive"))} people, or "
                + $"{Readable.Percent(present.In(Now, "hbsag_prevalence"), 2)}, are HBsAg-positive, and about "
                + $"{OutlookSections.Count(present.In(Now, "deaths"))} die of hepatitis B. These are a model's "
                + "figures, fitted to other models' estimates and to no survey."
        );
        if (result.Fit.Sources.Length == 0)
        {
            page.Warning(CountryScenario.Basis(country, result.Fit));
        }
        if (scenario.Borrowing is string borrowing)
        {
            page.Warning(borrowing);
        }
        if (settings.Length > 0)
        {
            page.Warning(
                "Set after the fit: "
                    + $"{string.Join("; ", settings.Select(setting => $"{setting.Name} = {setting.Value}"))}."
            );
        }
        var sections = new OutlookSections(page, result.Outlook);
        sections.Burden();
        sections.Policies(result.Costs);
        Fit(page, result, central);

        page.Heading("Data and files");
        page.Paragraph(
            "Demography is the UN's World Population Prospects 2019, contacts are those of Prem et al. (2021), and "
                + "coverage is WHO and UNICEF's. The present programme holds the last estimate of coverage, and has no "
                + $"testing or treatment. {string.Join(' ', scenario.CoverageNotes)}"
        );
        page.Links([
            .. CountryFolder.Endings.Select(ending => CountryFolder.Own(country, ending)),
            CountryFolder.Index,
        ]);
        page.Paragraph(
            $"Written by hepb {Product.Version}. The numerical error of the results file is estimated at "
                + $"{Readable.Percent(result.ErrorEstimate, 1)} of each series' peak. This page's courses come "
                + "from one coarser "
                + "run; `hepb compare` on the scenarios in the folder policies solves them to the tolerance."
        );
        return page.ToString();
    }

    private static void Fit(HtmlPage page, CountryFindings result, Projection central)
    {
        page.Heading("Fit");
        page.Paragraph(
            CountryScenario.Basis(result.Country, result.Fit)
                + " Each is taken as a noisy view, so the model need not pass through any."
        );
        Compared[] prevalence = [.. result.Views.Where(one => one.View.Burden == Burden.Prevalence)];
        string[] absent =
        [
            .. result.Fit.Sources.Except(result.Views.Select(one => ViewSet.Sources[one.View.Source].Title)),
        ];
        page.Show(
            new Figure(ByAge(central, prevalence, 1990, 1990), ByAge(central, prevalence, 2015, 2019))
            {
                Panel = (560, 340),
            },
            "fit",
            "The model by age, and other estimates for the ages that their bars span."
                + (
                    absent.Length == 0
                        ? ""
                        : $" These were fitted too, and are not in the data folder: {string.Join(", ", absent)}."
                )
        );
        Compared[] latest = [.. result.Views.Where(one => one.View.Year >= 2015)];
        if (latest.Length > 0)
        {
            static string Show(View view, double value) =>
                view.Burden == Burden.Prevalence ? Readable.Percent(value, 2) : OutlookSections.Count(value);
            page.Table([
                ["source", "of", "year", "ages", "theirs", "ours"],
                .. latest.Select(one =>
                    (string[])
                        [
                            ViewSet.Sources[one.View.Source].Title,
                            one.View.Burden switch
                            {
                                Burden.Prevalence => "HBsAg",
                                Burden.OtherDeaths => "deaths, cirrhosis and acute",
                                Burden.CancerDeaths => "deaths, cancer",
                                _ => "new cancers",
                            },
                            $"{one.View.Year}",
                            one.View.To - one.View.From == 1
                                ? $"{one.View.From}"
                                : $"{one.View.From} to {one.View.To - 1}",
                            Show(one.View, one.Source),
                            Show(one.View, one.Model),
                        ]
                ),
            ]);
        }
        page.Table([
            ["fitted parameter", "meaning", "value", "95% from", "to"],
            .. FittedParameter.All.Select(
                (parameter, index) =>
                    (string[])
                        [
                            parameter.Name,
                            parameter.Meaning,
                            .. new[] { 0, -Z95, Z95 }.Select(z =>
                                Readable.Number(
                                    parameter.ValueAt(result.Fit.Mean[index] + (z * result.Fit.Deviation(index))),
                                    2
                                )
                            ),
                        ]
            ),
        ]);
    }

    private static Chart ByAge(Projection central, Compared[] views, int from, int year)
    {
        var chart = new Chart(
            $"HBsAg by age, {year}",
            new Scale("age", Min: 0, Max: OldestShown),
            new Scale("%", Min: 0)
        ).Line(
            Enumerable.Range(0, OldestShown).Select(age => age + 0.5),
            central["hbsag", year].Zip(central["people", year], (positive, all) => 100 * positive / all),
            "this model",
            colour: 0
        );
        foreach (
            IGrouping<string, Compared> source in views
                .Where(one => one.View.Year >= from && one.View.Year <= year)
                .GroupBy(one => one.View.Source)
        )
        {
            double[] Each(Func<Compared, double> part) => [.. source.Select(part)];
            static double End(Compared one) => Math.Min(one.View.To, OldestShown);
            chart.ErrorBars(
                Each(one => (one.View.From + End(one)) / 2),
                Each(one => 100 * one.Source),
                Each(one => one.View.From),
                Each(End),
                ViewSet.Sources[source.Key].Title,
                1 + ViewSet.Sources.IndexOf(source.Key),
                sideways: true
            );
        }
        return chart;
    }
}
