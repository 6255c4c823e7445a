using HepBGpu.Analysis.Countries;
using HepBGpu.Analysis.Impact;
using HepBGpu.Analysis.Projections;

namespace HepBGpu;

/// <summary>
/// A country's burden under its present programme, and its policies. The figures are fitted to other models' estimates,
/// and every cost is assumed unless it was set.
/// </summary>
public sealed class CountryResult
{
    private readonly CountrySetup setup;
    private readonly Projection central;
    private readonly Transcript transcript;

    internal CountryResult(
        CountrySetup setup,
        Projection central,
        double[][] draws,
        Outlook outlook,
        Transcript transcript
    ) =>
        (this.setup, this.central, DrawnValues, Outlook, this.transcript) = (
            setup,
            central,
            draws,
            outlook,
            transcript
        );

    /// <summary>Its ISO 3166 code.</summary>
    public string Iso3 => setup.Country.Iso3;

    /// <summary>The UN's name for it.</summary>
    public string Name => setup.Country.Name;

    /// <summary>Whose estimates it was fitted to; none where it rests on its region alone.</summary>
    public IReadOnlyList<string> FittedTo => field ??= [.. setup.Fit.Sources];

    /// <summary>The code of the country whose contact matrix it has: its own, or a neighbour's.</summary>
    public string ContactsFrom => CountryList.ContactsFrom(setup.Country).Iso3;

    /// <summary>Its scenario, for <see cref="Scenario.Parse"/> or a file. It knows where its data are.</summary>
    public string ScenarioText => setup.Text;

    /// <summary>From 1950 to 2100. People are counted at mid-year, and events during the year.</summary>
    public IReadOnlyList<int> Years => field ??= [.. Projection.Years];

    /// <summary>Of the run behind <see cref="ByAge"/>, as a share of each series' peak.</summary>
    public double ErrorEstimate => central.ErrorEstimate;

    /// <summary>How many draws failed under some policy, and are left out.</summary>
    public long FailedDraws => Outlook.Draws.Length - Outlook.Sound.Length;

    /// <summary>
    /// The present programme and each policy, from 2026 with a discount of 3%, over the draws or else at the centre.
    /// </summary>
    public ComparisonResult Policies => field ??= Compared(PolicyRuns.MeasuresOf(setup.Study));

    /// <summary>What is assumed of its coverage and its contacts.</summary>
    public IReadOnlyList<string> Notes =>
        field ??= [.. setup.Scenario.CoverageNotes.Append(setup.Scenario.Borrowing).OfType<string>()];

    /// <summary>Every warning so far about the countries that were asked for together.</summary>
    public IReadOnlyList<string> Warnings => transcript.Warnings;

    /// <summary>By draw, then as <see cref="CountryDraws.Names"/>.</summary>
    internal double[][] DrawnValues { get; }
    internal Outlook Outlook { get; }

    /// <summary>The central estimate in each of <see cref="Years"/>, from the coarse run of the policies.</summary>
    /// <param name="name">
    /// <c>population</c>, <c>hbsag_prevalence</c>, <c>hbsag_under5</c>, <c>new_chronic_infections</c> or <c>deaths</c>.
    /// </param>
    public double[] Series(string name) => [.. Outlook.Central[0].Series(Yearly(name))];

    /// <summary>The same over the draws; NaN without any.</summary>
    /// <param name="name">As for <see cref="Series"/>.</param>
    public UncertaintyInterval[] Intervals(string name) =>
        Array.ConvertAll(Outlook.Spread(Yearly(name)), spread => new UncertaintyInterval(spread));

    /// <summary>The central estimate, by <see cref="Years"/> and then by completed age from 0 to 99.</summary>
    /// <param name="name">
    /// <c>people</c>, <c>hbsag</c>, <c>hbeag</c>, <c>cirrhosis</c>, <c>deaths</c>, <c>cirrhosis_deaths</c>,
    /// <c>cancer_deaths</c>, <c>new_cancers</c>, <c>yll</c> or <c>dalys</c>.
    /// </param>
    public double[][] ByAge(string name)
    {
        string column = Projection.Columns.GetAt(ResultNames.IndexOf(name, Projection.Columns.Keys)).Key;
        return [.. Years.Select(year => central[column, year].ToArray())];
    }

    private static string Yearly(string name) => Outlook.Yearly[ResultNames.IndexOf(name, Outlook.Yearly)];

    private ComparisonResult Compared(ImpactMeasures measures) =>
        new(measures, Outlook.AsScenarios(measures), discount: null, transcript);
}
