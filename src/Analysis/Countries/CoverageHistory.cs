using System.Globalization;
using HepBGpu.Core;
using HepBGpu.Tables.Files;

namespace HepBGpu.Analysis.Countries;

/// <summary>
/// A country's vaccination as lines of its scenario: WHO's estimates, and what is assumed for the years before them.
/// </summary>
internal sealed class CoverageHistory
{
    public const string VimcBaseline = CountryData.VimcCoverage + "/baseline.csv";

    /// <summary>
    /// A whole number of the model's time is the middle of that year, and coverage counts from January.
    /// </summary>
    public const string FromJanuary = "shift = -0.5";

    private const string Gambia = "GMB";

    /// <summary>Estimates that begin by this year may begin later than their programme did.</summary>
    private const int LastUnrecordedYear = 2001;
    private const int AssumedLeadYears = 3;

    /// <summary>A birth dose that is first estimated at this or more was probably given before.</summary>
    private const double Established = 0.75;

    /// <summary>The share of Gambian infants with a first dose by day 28 (Miyahara et al. 2016).</summary>
    private const double ByFirstMonth = 0.58;

    /// <summary>
    /// China's programme, and The Gambia's trial. Both gave the first dose at birth, where they could.
    /// </summary>
    private static readonly Dictionary<string, int> KnownStarts = new() { ["CHN"] = 1992, [Gambia] = 1986 };

    /// <summary>The Gambia's trial took in one area after another, until this year.</summary>
    private const int TrialEnd = 1990;

    private readonly Country country;

    public CoverageHistory(Country country, CountryData data)
    {
        this.country = country;
        SortedDictionary<int, double> series = Estimates(data, "HEPB3");
        AddSeries(series);
        AddDropout(series, Estimates(data, "DTP1"), Estimates(data, "DTP3"));
        AddBirthDose(Estimates(data, "HEPBB"), series);
        if (country.Iso3 == Gambia)
        {
            Note(
                "Doses are due at birth, 2 and 4 months, as in the trial. With 58% by day 28 (Miyahara et al. 2016), "
                    + "they come 32 days late on average."
            );
            Lines.AddRange(["first_dose_age = 0", "dose_interval = \"2 / 12\"", "dose_delay = \"32 / 365\""]);
            return;
        }

        // At a round age, cohorts reach the pulse and the edges of elements in the same steps.
        Note(
            "Doses are due at 6, 10 and 14 weeks, and are assumed to come so late that on average they protect from "
                + "three months of age."
        );
        Lines.Add("dose_delay = \"3.8 / 52\"");
    }

    /// <summary>They define <c>series_coverage</c> and <c>birth_coverage</c>.</summary>
    public List<string> Lines { get; } = [];

    /// <summary>What is assumed, or taken from another source.</summary>
    public List<string> Notes { get; } = [];

    public static bool NeedsVimc(Country country) => !country.HasHepB3 && country.HasVimcCoverage;

    /// <summary>The description of one vaccine's row in a file of VIMC's with the years across.</summary>
    public static string VimcRow(string file, Country country, string vaccine, string years = "") =>
        $"{{ file = \"{file}\", where = {{ country_code = \"{country.Iso3}\", vaccine = \"{vaccine}\" }}, "
        + $"year = \"columns\", before = 0, {years}{FromJanuary} }}";

    private static string Steps(IEnumerable<int> years, IEnumerable<double> values) =>
        $"{{ year = [{string.Join(", ", years)}], "
        + $"value = [{string.Join(", ", values.Select(value => Numbers.Show(Math.Round(value, 3))))}], "
        + $"before = 0, {FromJanuary} }}";

    private string Reported(string sheet) =>
        $"{{ file = \"{CountryData.Coverage}\", sheet = \"{sheet}\", where = {{ iso3 = \"{country.Iso3}\" }}, "
        + "year = \"columns\", unit = \"percent\", before = 0, after = \"hold\", missing = \"interpolate\", "
        + $"{FromJanuary} }}";

    private SortedDictionary<int, double> Estimates(CountryData data, string sheet)
    {
        DataTable table = data.Open(CountryData.Coverage, ["iso3"], sheet, isKept: true);
        SortedDictionary<int, double> estimates = [];
        if (table.Rows().Find(row => table.Text(row, "iso3") == country.Iso3) is TableRow own)
        {
            foreach (string column in table.Columns)
            {
                if (
                    int.TryParse(column, CultureInfo.InvariantCulture, out int year)
                    && table.Value(own, column) is double percent
                )
                {
                    estimates[year] = percent / 100;
                }
            }
        }
        return estimates;
    }

    private void AddSeries(SortedDictionary<int, double> estimates)
    {
        if (estimates.Count == 0)
        {
            Note(
                "WHO has no estimate of the infant series here, so "
                    + (NeedsVimc(country) ? "VIMC's baseline stands in, with its projection." : "it is taken as zero.")
            );
            Lines.Add($"series_coverage = {(NeedsVimc(country) ? VimcRow(VimcBaseline, country, "HepB") : "0")}");
            return;
        }
        (int first, double level) = estimates.First();
        Lines.Add($"reported_series = {Reported("HEPB3")}");
        bool isKnown = KnownStarts.TryGetValue(country.Iso3, out int start) && start < first;
        if (!isKnown && first >= LastUnrecordedYear)
        {
            Lines.Add("series_coverage = \"reported_series\"");
            return;
        }

        // A known programme starts at once; a trial does not, and a supposed one may not have been there at all.
        start = isKnown ? start : first - AssumedLeadYears;
        bool isTrial = isKnown && country.Iso3 == Gambia;
        int whole = isTrial ? Math.Min(first, TrialEnd) : first;
        double opening = isKnown && !isTrial ? 0.5 : 1.0 / (whole - start + 1);
        int[] years = [.. Enumerable.Range(start, first - start + 1)];
        Note(
            $"WHO's estimates of the infant series begin in {first}, at {level:0%}. "
                + (isKnown ? $"Vaccination began in {start}, and" : $"It may have begun earlier, so from {start} it")
                + $" is assumed to have risen evenly to that{(isTrial ? $" by {whole}" : "")}."
        );
        double Share(int year) => double.Lerp(opening, 1, Math.Min(1, (double)(year - start) / (whole - start)));
        Lines.Add($"early_series = {Steps(years, years.Select(year => year == first ? 0 : level * Share(year)))}");
        Lines.Add("series_coverage = \"early_series + reported_series\"");
    }

    /// <summary>WHO does not estimate first doses of this vaccine, which mostly goes with DTP.</summary>
    private void AddDropout(
        SortedDictionary<int, double> series,
        SortedDictionary<int, double> first,
        SortedDictionary<int, double> third
    )
    {
        int[] years = [.. series.Keys.Where(year => first.ContainsKey(year) && third.ContainsKey(year))];
        double ratio = Math.Round(years.Sum(year => first[year]) / years.Sum(year => third[year]) - 1, 3);
        if (ratio > 0 && double.IsFinite(ratio))
        {
            Note(
                $"For every 100 infants with three doses, {100 * ratio:0.#} are assumed to stop after one or two, "
                    + "as with DTP."
            );
            Lines.Add($"series_dropout = {Numbers.Show(ratio)}");
        }
    }

    private void AddBirthDose(SortedDictionary<int, double> estimates, SortedDictionary<int, double> series)
    {
        if (estimates.Count == 0)
        {
            Note("WHO has no estimate of a timely birth dose here, so it is taken as zero.");
            Lines.Add("birth_coverage = 0");
            return;
        }
        (int first, double level) = estimates.First();
        Lines.Add($"reported_birth_dose = {Reported("HEPBB")}");
        if (series.Count > 0 && estimates.Keys.Last() < series.Keys.Last())
        {
            Note($"Estimates of the birth dose end in {estimates.Keys.Last()}; the last is assumed to hold on.");
        }
        double ratio = Math.Min(1, level / Math.Max(series.GetValueOrDefault(first, 1), 0.01));
        double share =
            series.Count == 0 || series.Keys.First() >= Math.Max(first, LastUnrecordedYear) ? 0
            : first <= LastUnrecordedYear || country.Iso3 == "CHN" ? ratio
            : level >= Established ? ratio / 2
            : 0;
        if (share > 0)
        {
            Note(
                $"Estimates of the birth dose begin in {first}, at {level:0%}. "
                    + $"Before that, {share:0%} of those with the series are assumed to have had one."
            );
            Lines.Add($"early_birth_dose = {Steps([CountryScenario.Start, first], [share, 0])}");
        }
        Lines.Add(
            $"birth_coverage = \"{(share > 0 ? "early_birth_dose * series_coverage + " : "")}reported_birth_dose\""
        );

        if (country.Iso3 == Gambia)
        {
            Note(
                "The efficacy of a late birth dose is that of The Gambia's trial, whose first doses came at up to two "
                    + "months. So it holds for every vaccinated infant."
            );
            Lines.Add("first_month_dose = 1");
            return;
        }
        bool isFromStart = share > 0 || KnownStarts.ContainsKey(country.Iso3);
        Note(
            $"Of the vaccinated without a timely birth dose, {ByFirstMonth:0%} are assumed to get a late one: "
                + "the share with a first dose by day 28 in The Gambia (Miyahara et al. 2016)."
        );
        Lines.Add($"first_month_dose = {Steps([isFromStart ? CountryScenario.Start : first], [ByFirstMonth])}");
    }

    private void Note(string text)
    {
        Notes.Add(text);
        Lines.AddRange(CountryScenario.Comment(text));
    }
}
