using HepBGpu.Core;
using HepBGpu.Scenarios;

namespace HepBGpu.Analysis.Impact;

/// <summary>A measure, and the series that holds it: a rate per year, or a running total.</summary>
internal sealed record MeasuredSeries(Measure Measure, string Series, bool IsRunningTotal);

/// <summary>Which series the scenarios share, and how each is added up over the chosen years.</summary>
internal sealed class ImpactMeasures
{
    private const string TotalPrefix = "total_";
    private const double MostWillingness = 1e15;

    public ImpactMeasures(IReadOnlyList<Study> studies, CompareOptions options)
    {
        (Options, Grid) = (options, studies[0].Grid);
        (First, Last) = (OutputAt(options.From, "--from") ?? 0, OutputAt(options.To, "--to") ?? Grid.Intervals);
        if (First >= Last || options.Discount is not (>= 0 and < 1) || options.Target is not (> 0 and < 1))
        {
            throw new InputException(
                First >= Last
                    ? "--from must be before --to, and before the end of the run."
                    : "--discount and --target are shares below 1: 3% is 0.03."
            );
        }

        Study? Lacking(string name) => studies.FirstOrDefault(study => study.Model.FindSeries(name) is null);
        foreach (Measure measure in Enum.GetValues<Measure>())
        {
            string? given = options.Names.GetValueOrDefault(measure);
            string name = given ?? CompareOptions.UsualName(measure);
            name = Lacking(TotalPrefix + name) is null ? TotalPrefix + name : name;
            if (Has(name, given, CompareOptions.Word(measure)))
            {
                Measured.Add(new MeasuredSeries(measure, name, name.StartsWith(TotalPrefix, StringComparison.Ordinal)));
            }
        }
        Prevalence = options.Prevalence ?? CompareOptions.UsualPrevalence;
        Prevalence = Has(Prevalence, options.Prevalence, "prevalence") ? Prevalence : null;
        if (Measured.Count == 0 && Prevalence is null)
        {
            throw new InputException(
                "The scenarios share no series with a usual name, so there is nothing to compare. "
                    + "Name one with --infections, --deaths, --dalys, --cost or --prevalence. "
                    + Spelling.Suggest("", studies[0].Model.Series.Select(series => series.Name))
            );
        }
        if (options.Willingness is double price)
        {
            RefuseUnfit(price);
        }
        Targets = new WhoTargets(Grid.Times, name => Lacking(name) is null);

        bool Has(string name, string? given, string word)
        {
            if (Lacking(name) is not Study study)
            {
                return true;
            }
            Skipped.Add(
                given is null
                    ? $"Skipped {word}: {study.Source.Name} has no series '{name}'. --{word} names another."
                    : throw new InputException(
                        $"--{word}: {study.Source.Name} has no series '{Location.Printable(name)}'. "
                            + $"{Spelling.Suggest(name, study.Model.Series.Select(series => series.Name))}"
                    )
            );
            return false;
        }
    }

    public CompareOptions Options { get; }
    public Grid Grid { get; }

    /// <summary>The outputs between which totals are taken.</summary>
    public int First { get; }
    public int Last { get; }
    public List<MeasuredSeries> Measured { get; } = [];
    public string? Prevalence { get; }
    public List<string> Skipped { get; } = [];
    public WhoTargets Targets { get; }
    public bool HasCostAndDalys => IndexOf(Measure.Cost) >= 0 && IndexOf(Measure.Dalys) >= 0;

    /// <summary>The measures' series, then the prevalence.</summary>
    public string[] Series => [.. Measured.Select(measured => measured.Series).Append(Prevalence).OfType<string>()];

    /// <summary>Its place among the measured, or -1.</summary>
    public int IndexOf(Measure measure) => Measured.FindIndex(measured => measured.Measure == measure);

    public bool IsDiscounted(Measure measure) => Options.Discount > 0 && measure is Measure.Dalys or Measure.Cost;

    /// <summary>Throws unless the scenarios can be ranked at this worth of a DALY.</summary>
    public void RefuseUnfit(double willingness)
    {
        if (!(HasCostAndDalys && willingness is >= 0 and <= MostWillingness))
        {
            throw new InputException(
                HasCostAndDalys
                    ? "--willingness is what a DALY is worth in the unit of the cost, from 0 to 1e15: such as 500."
                    : "--willingness needs a cost and DALYs in every scenario. "
                        + "Name their series with --cost and --dalys."
            );
        }
    }

    /// <summary>
    /// The total so far at each output from the first to the last: by the trapezoid rule, or from a running total's
    /// increments.
    /// </summary>
    public double[] Accumulate(MeasuredSeries measured, double[] series)
    {
        double Worth(double output) =>
            IsDiscounted(measured.Measure) ? Math.Pow(1 + Options.Discount, (First - output) * Grid.Every) : 1;
        double[] totals = new double[Last - First + 1];
        for (int output = First; output < Last; output++)
        {
            totals[output - First + 1] =
                totals[output - First]
                + (
                    measured.IsRunningTotal
                        ? (series[output + 1] - series[output]) * Worth(output + 0.5)
                        : (series[output] * Worth(output) + series[output + 1] * Worth(output + 1)) * Grid.Every / 2
                );
        }
        return totals;
    }

    /// <summary>
    /// The first output time from which the prevalence stays below the target to the end of the run, or infinity.
    /// </summary>
    public double YearBelowTarget(double[] prevalence) =>
        Array.FindLastIndex(prevalence, value => value >= Options.Target) is int last && last < Grid.Intervals
            ? Grid.TimeOf(last + 1)
            : double.PositiveInfinity;

    private int? OutputAt(double? time, string option)
    {
        if (time is not double year)
        {
            return null;
        }
        return Numbers.Multiple(year - Grid.Start, Grid.Every) is long output && output >= 0 && output <= Grid.Intervals
            ? (int)output
            : throw new InputException(
                $"{option} {Numbers.Show(year)} is not an output time. Outputs are every "
                    + $"{Numbers.Show(Grid.Every)} years from {Numbers.Show(Grid.Start)} to {Numbers.Show(Grid.End)}."
            );
    }
}
