using HepBGpu.Analysis.Countries;
using HepBGpu.Analysis.Impact;

namespace HepBGpu.Analysis.Projections;

/// <summary>
/// One member under one option, in counts, which add up over countries. A member that failed has NaN.
/// </summary>
/// <param name="Counts">By <see cref="Outlook.Counted"/>, then by year.</param>
/// <param name="Totals">By <see cref="Measure"/>, over the years of the comparison.</param>
internal sealed record Course(double[][] Counts, double[] Totals)
{
    public bool IsSound => double.IsFinite(Totals[0]);

    public Course Plus(Course other)
    {
        static double[] Sum(double[] first, double[] second) => [.. first.Zip(second, (x, y) => x + y)];
        return new([.. Counts.Zip(other.Counts, Sum)], Sum(Totals, other.Totals));
    }

    /// <summary>A count, or one of the two prevalences.</summary>
    public double[] Series(string name) =>
        name switch
        {
            "hbsag_prevalence" => [.. Series("hbsag_positive").Zip(Series("population"), (x, y) => x / y)],
            "hbsag_under5" => [.. Series("children_positive").Zip(Series("children"), (x, y) => x / y)],
            _ => Counts[Array.IndexOf(Outlook.Counted, name)],
        };

    public double In(int year, string name) => Series(name)[year - CountryScenario.Start];
}

/// <summary>The future of a country, or of several together, under each policy.</summary>
/// <param name="Central">By option: the present programme, each policy, and no vaccination.</param>
/// <param name="Draws">The same for each draw.</param>
internal sealed record Outlook(Course[] Central, Course[][] Draws)
{
    public const double Discount = 0.03;

    public static readonly string[] Counted =
    [
        "population",
        "hbsag_positive",
        "new_chronic_infections",
        "deaths",
        "children",
        "children_positive",
    ];

    /// <summary>The options that can be chosen.</summary>
    public static string[] Titles { get; } = ["present programme", .. Policy.All.Select(policy => policy.Title)];

    /// <summary>What files call those options.</summary>
    public static string[] Names { get; } = ["present", .. Policy.All.Select(policy => policy.Name)];

    /// <summary>The series that tables give by year.</summary>
    public static string[] Yearly { get; } =
    ["population", "hbsag_prevalence", "hbsag_under5", "new_chronic_infections", "deaths"];

    public static int NoVaccination => Titles.Length;

    public static WhoTargets Targets { get; } = new(Projection.Years.Select(year => (double)year), _ => true);

    /// <summary>The draws that succeeded under every option.</summary>
    public Course[][] Sound => Array.FindAll(Draws, draw => draw.All(course => course.IsSound));

    /// <summary>What a decision rests on: the draws, or without any the central estimate.</summary>
    public Course[][] Members => Sound is [_, ..] sound ? sound : [Central];

    public Outlook Plus(Outlook other)
    {
        static Course[] Sum(Course[] first, Course[] second) => [.. first.Zip(second, (x, y) => x.Plus(y))];
        return new(Sum(Central, other.Central), [.. Draws.Zip(other.Draws, Sum)]);
    }

    public Acceptability Choices() =>
        new([
            .. Members.Select(member =>
                Array.ConvertAll(member[..NoVaccination], course =>
                    (course.Totals[(int)Measure.Cost], course.Totals[(int)Measure.Dalys])
                )
            ),
        ]);

    /// <summary>By option, then by target.</summary>
    public TargetYears[][] TargetYears() =>
        [
            .. Titles.Select(
                (_, option) => Targets.Summarise([.. Members.Select(member => Targets.YearsMet(member[option].Series))])
            ),
        ];

    /// <summary>The options that can be chosen, as the scenarios of a comparison.</summary>
    public ScenarioTotals[] AsScenarios(ImpactMeasures measures)
    {
        MemberTotals TotalsOf(Course course) =>
            new(
                course.Totals,
                measures.YearBelowTarget(course.Series(CompareOptions.UsualPrevalence)),
                measures.Targets.YearsMet(course.Series),
                Courses: null
            );
        return
        [
            .. Names.Select(
                (name, option) => new ScenarioTotals(name, [.. Members.Select(member => TotalsOf(member[option]))], [])
            ),
        ];
    }

    /// <summary>How much more of a measure one option has than another.</summary>
    public Interval Excess(int option, int other, Measure measure) =>
        Interval.Of(Members.Select(member => member[option].Totals[(int)measure] - member[other].Totals[(int)measure]));

    /// <summary>Of the present programme, over the draws, by year.</summary>
    public Interval[] Spread(string series)
    {
        double[][] draws = Array.ConvertAll(Sound, draw => draw[0].Series(series));
        return [.. Projection.Years.Select((_, year) => Interval.Of(draws.Select(draw => draw[year])))];
    }
}
