namespace HepBGpu.Analysis.Impact;

/// <summary>What a target's limit is a share of.</summary>
internal enum TargetBasis
{
    One,
    Population,
    BaseYear,
}

/// <summary>A target, which is met where its series is at most the limit times the basis.</summary>
internal sealed record WhoTarget(string Key, string Title, string Series, double Limit, TargetBasis Basis)
{
    public string[] Needs => Basis == TargetBasis.Population ? [Series, WhoTargets.Population] : [Series];
}

/// <summary>When the members of one scenario meet one target.</summary>
/// <param name="Years">Infinity is "not by the end of the run".</param>
/// <param name="ShareReached">Of members that meet it by then.</param>
/// <param name="ShareOnTime">Of those that meet it by 2030; NaN if that year is outside the run.</param>
internal sealed record TargetYears(Interval Years, double ShareReached, double ShareOnTime);

/// <summary>WHO's impact targets for hepatitis B in 2030; docs/compare.md has their sources.</summary>
internal sealed class WhoTargets
{
    public const double BaseYear = 2015;
    public const double DueYear = 2030;
    public const string Population = "population";

    /// <summary>In years: the rounding in an output time.</summary>
    private const double Slack = 1e-9;

    public static readonly IReadOnlyList<WhoTarget> All =
    [
        new("prevalence", "HBsAg under five at most 0.1%", "hbsag_under5", 0.001, TargetBasis.One),
        new("incidence", "infections at most 2 per 100,000", "new_chronic_infections", 2e-5, TargetBasis.Population),
        new("mortality", "deaths at most 4 per 100,000", "deaths", 4e-5, TargetBasis.Population),
        new("incidence_reduction", "infections 95% below 2015", "new_chronic_infections", 0.05, TargetBasis.BaseYear),
        new("mortality_reduction", "deaths 65% below 2015", "deaths", 0.35, TargetBasis.BaseYear),
    ];

    private readonly double[] times;
    private readonly int baseOutput;

    /// <param name="times">The output times, rising.</param>
    /// <param name="hasSeries">Whether the run has a series of this name.</param>
    public WhoTargets(IEnumerable<double> times, Func<string, bool> hasSeries)
    {
        this.times = [.. times];
        baseOutput = Array.FindIndex(this.times, time => Math.Abs(time - BaseYear) < Slack);
        Targets = [.. All.Where(target => Obstacle(target) is null)];
        Skipped =
        [
            .. All.Except(Targets)
                .GroupBy(Obstacle, target => $"'{target.Title}'")
                .Select(group => $"Skipped WHO's {string.Join(" and ", group)}: {group.Key}."),
        ];

        string? Obstacle(WhoTarget target) =>
            Array.Find(target.Needs, name => !hasSeries(name)) is string lacking ? $"a run has no series '{lacking}'"
            : target.Basis == TargetBasis.BaseYear && baseOutput < 0 ? "2015 is not an output time"
            : null;
    }

    /// <summary>Those that the run can judge.</summary>
    public IReadOnlyList<WhoTarget> Targets { get; }

    /// <summary>Why it cannot judge the others, in sentences.</summary>
    public IReadOnlyList<string> Skipped { get; }

    /// <summary>The series that a run must keep.</summary>
    public IEnumerable<string> Series => Targets.SelectMany(target => target.Needs).Distinct();

    public double Start => times[0];
    public double End => times[^1];
    public bool SpansDueYear => Start - Slack <= DueYear && DueYear <= End + Slack;

    /// <summary>
    /// For each of <see cref="Targets"/>, the first time from which one member meets it to the end of the run, or
    /// infinity. A reduction is not met before 2015.
    /// </summary>
    public double[] YearsMet(Func<string, double[]> series) => [.. Targets.Select(target => YearMet(target, series))];

    /// <summary>For each of <see cref="Targets"/>, from what <see cref="YearsMet"/> gave for each member.</summary>
    public TargetYears[] Summarise(IReadOnlyList<double[]> members) =>
        [
            .. Targets.Select(
                (_, target) =>
                {
                    double[] years = [.. members.Select(member => member[target])];
                    double By(double year) => (double)years.Count(met => met <= year + Slack) / years.Length;
                    return new TargetYears(Interval.Of(years), By(End), SpansDueYear ? By(DueYear) : double.NaN);
                }
            ),
        ];

    private double YearMet(WhoTarget target, Func<string, double[]> series)
    {
        double[] values = series(target.Series);
        double[]? people = target.Basis == TargetBasis.Population ? series(Population) : null;
        (int earliest, double basis) = target.Basis == TargetBasis.BaseYear ? (baseOutput, values[baseOutput]) : (0, 1);
        int from = times.Length;
        while (from > earliest && values[from - 1] <= target.Limit * (people?[from - 1] ?? basis))
        {
            from--;
        }
        return from < times.Length ? times[from] : double.PositiveInfinity;
    }
}
