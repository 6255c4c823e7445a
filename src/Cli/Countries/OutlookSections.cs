using HepBGpu.Analysis;
using HepBGpu.Analysis.Countries;
using HepBGpu.Analysis.Impact;
using HepBGpu.Analysis.Projections;
using HepBGpu.Cli.Calibration;
using HepBGpu.Cli.Pages;
using HepBGpu.Cli.Plotting;

namespace HepBGpu.Cli.Countries;

/// <summary>The parts that a country's page and the world's share.</summary>
internal sealed class OutlookSections(HtmlPage page, Outlook outlook)
{
    public const int Now = Policy.LastYearWithout;

    private const int FirstShown = 1980;

    private static readonly (string Series, string Title, bool IsShare)[] Shown =
    [
        ("hbsag_prevalence", "HBsAg, all ages", true),
        ("hbsag_under5", "HBsAg under five", true),
        ("new_chronic_infections", "new chronic infections a year", false),
        ("deaths", "deaths a year", false),
    ];

    private bool HasDraws => outlook.Sound.Length > 1;

    /// <summary>To three figures, which is more than is known.</summary>
    public static string Count(double value)
    {
        double unit = value == 0 ? 1 : Math.Pow(10, Math.Floor(Math.Log10(Math.Abs(value))) - 2);
        return Math.Abs(value) switch
        {
            >= 1e9 => $"{Readable.Number(value / 1e9, 3)} billion",
            >= 1e6 => $"{Readable.Number(value / 1e6, 3)} million",
            < 0.05 => "0",
            _ => Readable.Number(Math.Round(value / unit) * unit, 3),
        };
    }

    public void Burden()
    {
        page.Heading("Burden");
        int[] years = [2000, 2015, Now, 2030, 2050];
        page.Table([
            ["with the present programme", .. years.Select(year => $"{year}")],
            .. Shown.Select(row =>
            {
                Func<double, string> show = row.IsShare ? share => Readable.Percent(share, 2) : Count;
                Interval[] spread = outlook.Spread(row.Series);
                return (string[])
                    [
                        row.Title,
                        .. years.Select(year =>
                            show(outlook.Central[0].In(year, row.Series))
                            + Range(spread[year - CountryScenario.Start], show)
                        ),
                    ];
            }),
        ]);
        page.Show(
            new Figure([.. Shown.Select(row => Course(row.Series, row.Title, row.IsShare))]) { Panel = (560, 320) },
            "burden",
            HasDraws
                ? $"Lines are central estimates. Bands and brackets hold 95% of {outlook.Sound.Length} draws of "
                    + "the fit and the natural history."
                : "Central estimates only, which hide a wide uncertainty. --draws 200 gives intervals."
        );
        if (outlook.Draws.Length - outlook.Sound.Length is > 0 and int failed)
        {
            page.Warning($"{failed} of {outlook.Draws.Length} draws failed, and are left out.");
        }
    }

    public void Policies(UnitCost[] costs)
    {
        page.Heading("Policies");
        Acceptability choices = outlook.Choices();
        page.Warning(
            $"{(costs.All(cost => cost.IsAssumed) ? "Every cost is" : "The costs marked below are")} assumed, and "
                + "the same in every country. "
                + "Each cost per DALY, and the order of the policies, rests on them. Put in local costs before "
                + "advising anyone."
        );
        page.Paragraph(
            $"Each is set against the present programme from {Now} to {CountryScenario.End}, with costs and DALYs "
                + "discounted by "
                + $"{Outlook.Discount:0%} a year. {(HasDraws ? "Figures are means, with 95% of the draws." : "")}"
        );
        string Cell(Interval excess) => Count(excess.Mean) + Range(excess, Count);
        page.Table([
            ["", "deaths averted", "DALYs averted", "USD added (assumed)", "standing, in USD (assumed)"],
            .. choices.Frontier.Placings.Select(
                (placing, option) =>
                    (string[])
                        [
                            Outlook.Titles[option],
                            option == 0 ? "" : Cell(outlook.Excess(0, option, Measure.Deaths)),
                            option == 0 ? "" : Cell(outlook.Excess(0, option, Measure.Dalys)),
                            option == 0 ? "" : Cell(outlook.Excess(option, 0, Measure.Cost)),
                            DecisionReport.Describe(placing, Outlook.Titles),
                        ]
            ),
        ]);

        // Treatment is on so much larger a scale that the policies before it need a chart of their own.
        int preventive = 1 + Policy.All.TakeWhile(policy => !policy.Treats).Count();
        Chart[] planes =
        [
            DecisionCharts.Plane(Outlook.Titles, choices.Frontier),
            DecisionCharts.Plane(
                Outlook.Titles,
                Frontier.Of([.. choices.Frontier.Options.Take(preventive)]),
                "the frontier of prevention alone"
            ),
        ];
        page.Show(
            new Figure(HasDraws ? [.. planes, DecisionCharts.Curves(Outlook.Titles, choices.Curves())] : planes)
            {
                Panel = (560, 460),
            },
            "frontier",
            "The best policy is the last on the frontier whose cost per DALY one is willing to pay. Costs are assumed."
                + (HasDraws ? "" : " Acceptability curves need --draws.")
        );
        page.Subheading("When WHO's targets for 2030 are met");
        TargetYears[][] years = outlook.TargetYears();
        page.Table([
            ["", .. Outlook.Targets.Targets.Select(target => target.Title)],
            .. Outlook.Titles.Select(
                (title, option) =>
                    (string[])
                        [title, .. years[option].Select(met => DecisionReport.Describe(met.Years, Outlook.Targets))]
            ),
        ]);
        page.Subheading("What the policies are");
        page.Table([
            ["", "what it adds"],
            .. Policy.All.Select(policy =>
                (string[])
                    [
                        policy.Title,
                        policy.Goals == Policy.AllGoals
                            ? "All of the above."
                            : string.Join(' ', policy.Goals.Select(goal => goal.Description)),
                    ]
            ),
        ]);
        page.Subheading("Costs");
        page.Table([
            ["parameter", "for", "value", "source"],
            .. costs.Select(cost =>
                (string[])[cost.Name, cost.Meaning, cost.Value, cost.IsAssumed ? "assumed" : "given with --set"]
            ),
        ]);
    }

    private string Range(Interval interval, Func<double, string> show) =>
        HasDraws ? $" ({show(interval.Low)} to {show(interval.High)})" : "";

    private Chart Course(string series, string title, bool isShare)
    {
        double[] years = [.. Projection.Years.Where(year => year >= FirstShown).Select(year => (double)year)];
        IEnumerable<double> Drawn(IEnumerable<double> values) =>
            values.TakeLast(years.Length).Select(value => isShare ? 100 * value : value);
        var chart = new Chart(title, "year", new Scale(isShare ? "%" : "people", Min: 0));
        if (HasDraws)
        {
            Interval[] spread = outlook.Spread(series);
            chart.Band(
                years,
                Drawn(spread.Select(year => year.Low)),
                Drawn(spread.Select(year => year.High)),
                colour: 0
            );
        }
        return chart
            .Line(
                years,
                Drawn(outlook.Central[Outlook.NoVaccination].Series(series)),
                "never vaccinated",
                -1,
                dashed: true
            )
            .Line(years, Drawn(outlook.Central[Outlook.NoVaccination - 1].Series(series)), "every policy", 2)
            .Line(years, Drawn(outlook.Central[0].Series(series)), Outlook.Titles[0], 0);
    }
}
