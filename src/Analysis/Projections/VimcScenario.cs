using System.Globalization;
using HepBGpu.Analysis.Countries;
using HepBGpu.Core;

namespace HepBGpu.Analysis.Projections;

/// <summary>A campaign with the whole series, for the completed ages from one to another.</summary>
internal sealed record Campaign(int Year, int Youngest, int Oldest, double Coverage);

/// <summary>One country's vaccination in a scenario. A year that is not listed has none.</summary>
internal sealed record VimcCoverage(
    SortedDictionary<int, double> Series,
    SortedDictionary<int, double> BirthDose,
    List<Campaign> Campaigns
);

/// <summary>A scenario of the Vaccine Impact Modelling Consortium's, with the words of its file dictionary.</summary>
internal sealed record VimcScenario(string Type, string TypeDescription, string Name, string Description)
{
    public const string NoVaccination = "novac";

    private const int LongestFileName = 100;

    /// <summary>By ISO3 code.</summary>
    public Dictionary<string, VimcCoverage> Countries { get; } = [];

    /// <summary>The name, as far as it is safe in that of a file.</summary>
    public string FileName =>
        string.Concat(
            Name.Take(LongestFileName)
                .Select(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-' ? letter : '_')
        );

    public bool Covers(Country country) => Type == NoVaccination || Countries.ContainsKey(country.Iso3);

    /// <summary>Whether a routine vaccine, once begun, lacks a year before the end of the run.</summary>
    public bool HasGap(Country country) =>
        Countries.TryGetValue(country.Iso3, out VimcCoverage? own)
        && new[] { own.Series, own.BirthDose }.Any(shares =>
            shares.Values.Any(share => share > 0)
            && Projection.Years.Any(year => year > shares.Keys.First() && !shares.ContainsKey(year))
        );

    public VimcCoverage Of(string iso3) => Countries.GetValueOrDefault(iso3) ?? (Countries[iso3] = new([], [], []));

    /// <summary>A scenario two folders below the country's own.</summary>
    public string Text(Country country)
    {
        VimcCoverage own = Countries.GetValueOrDefault(country.Iso3) ?? new([], [], []);
        IEnumerable<string> pulses = own.Campaigns.Select(campaign =>
            $"  {{ time = {campaign.Year}, coverage = \"if(a >= {campaign.Youngest} and a < {campaign.Oldest + 1}, "
            + $"{Show(campaign.Coverage)}, 0)\" }},\n"
        );
        return $"""
                # {country.Name} under VIMC's scenario {Location.Printable(Name)}. Its template has the age of 100.
                base = "../../{country.Iso3}.toml"

                [grid]
                age_max = 101

                [output.define]
                {VimcBurden.InInfants} = "infected_births + integral(infected, 0, 1)"

                [parameters]
                infant_series = {Steps(own.Series)}
                birth_dose = {Steps(own.BirthDose)}

                """
            + (own.BirthDose.Values.Any(share => share > 0) ? "" : "first_month_dose = 0\n")
            + (
                own.Campaigns.Count == 0
                    ? ""
                    : "\n# A pulse protects as the series does, and counts as one dose.\n[vaccination]\nefficacy "
                        + $"= \"vaccine_efficacy\"\npulses = [\n{string.Concat(pulses)}]\n"
            );
    }

    private static string Show(double share) => share.ToString("0.######", CultureInfo.InvariantCulture);

    private static string Steps(SortedDictionary<int, double> shares)
    {
        if (!shares.Values.Any(share => share > 0))
        {
            return "0";
        }
        int[] years = [.. Enumerable.Range(shares.Keys.First(), shares.Keys.Last() - shares.Keys.First() + 2)];
        return $"{{ year = [{string.Join(", ", years)}], "
            + $"value = [{string.Join(", ", years.Select(year => Show(shares.GetValueOrDefault(year))))}], "
            + $"before = 0, {CoverageHistory.FromJanuary} }}";
    }
}
