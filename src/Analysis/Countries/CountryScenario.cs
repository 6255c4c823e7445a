using System.Globalization;
using HepBGpu.Core;

namespace HepBGpu.Analysis.Countries;

/// <summary>Writes a country's scenario: an ordinary one, with comments for whoever edits it.</summary>
internal sealed class CountryScenario
{
    public const int Start = 1950;
    public const int End = 2100;

    private const int CommentWidth = 118;

    private readonly Country country;
    private readonly CoverageHistory coverage;

    public CountryScenario(Country country, CountryData data)
    {
        (this.country, coverage) = (country, new CoverageHistory(country, data));
        Country lender = CountryList.ContactsFrom(country);
        Borrowing =
            lender == country ? null : $"There is no contact matrix for {country.Name}, so it borrows {lender.Name}'s.";
    }

    /// <summary>Says whose contacts stand in, if another country's do.</summary>
    public string? Borrowing { get; }

    /// <summary>What is assumed of its coverage.</summary>
    public IReadOnlyList<string> CoverageNotes => coverage.Notes;

    /// <summary>WHO's members, and other places that it has coverage for, where the UN gives rates by age.</summary>
    public static bool CanModel(Country country) =>
        country.HasDemography && country.GbdRegion != "" && (country.WhoRegion != "" || country.HasHepB3);

    public static IEnumerable<Country> Modelled => CountryList.All.Where(CanModel);

    /// <summary>The countries of these codes or names, each once. All must be ones that can be modelled.</summary>
    public static Country[] Find(IEnumerable<string> names)
    {
        Country[] found = [.. names.Select(CountryList.Find).Distinct()];
        Array.ForEach(found, RequireModel);
        return found;
    }

    public static string Basis(Country country, CountryFit fit) =>
        fit.Sources.Length > 0
            ? $"Fitted to the modelled estimates of {string.Join(", ", fit.Sources)}, and pooled with its region, "
                + $"{country.GbdRegion}."
            : $"No estimate for {country.Name} was fitted: its values are those of its region, {country.GbdRegion}, "
                + "and may be far off.";

    public static IEnumerable<string> Comment(string text)
    {
        string line = "#";
        foreach (string word in text.Split(' '))
        {
            if (line.Length + word.Length >= CommentWidth)
            {
                yield return line;
                line = "#";
            }
            line += " " + word;
        }
        yield return line;
    }

    /// <summary>A TOML string.</summary>
    public static string Quoted(string text) =>
        "\""
        + string.Concat(
            text.Select(letter =>
                letter is '"' or '\\' ? $"\\{letter}"
                : char.IsControl(letter) ? $"\\u{(int)letter:X4}"
                : letter.ToString()
            )
        )
        + "\"";

    /// <summary>With the model's defaults where a fit would be.</summary>
    public string Unfitted() => Join("model = \"country\"", Body());

    /// <param name="fit">Its values, and the prior for a survey.</param>
    /// <param name="dataFolder">As seen from the scenario's own folder.</param>
    /// <param name="settings">The user's own values of parameters.</param>
    public string Text(CountryFit fit, string dataFolder, IReadOnlyList<UserSetting> settings) =>
        UserSetting.WrittenInto(Fitted(fit, dataFolder), settings) + "\n" + Join(Priors(fit));

    private string Fitted(CountryFit fit, string dataFolder) =>
        Join(
            $"""
            # {country.Name} ({country.Iso3}), {Start} to {End}, as `hepb country` {Product.Version} wrote it.
            # Edit it, and give it to any command:
            #   hepb run {country.Iso3}.toml -o mine.h5
            #   hepb compare {country.Iso3}.toml policies/{country.Iso3}-birth-dose.toml --from 2026 --discount 0.03
            #   hepb vaccinate {country.Iso3}.toml --freeze 2026 --set budget=0.5
            # `hepb models country` lists what else can be set. A whole number of time is the middle of that year.
            model = "country"
            data = {Quoted(dataFolder)}  # where the files below are, unless --data is given
            """,
            Body(),
            "",
            string.Join('\n', Comment(Basis(country, fit))),
            string.Join(
                '\n',
                FittedParameter.All.Select(
                    (parameter, index) =>
                        $"{parameter.Name} = {Show(parameter.ValueAt(fit.Mean[index]))}  # {parameter.Meaning}"
                )
            )
        );

    private static string Join(params string[] parts) => string.Join('\n', parts) + "\n";

    private static void RequireModel(Country country)
    {
        if (!CanModel(country))
        {
            throw new InputException(
                $"{country.Name} ({country.Iso3}) cannot be modelled: the public files have "
                    + (country.HasDemography ? "neither its coverage nor its burden" : "no rates by age for it")
                    + ". Leave it out, or edit the scenario of a like country."
            );
        }
    }

    private static string Show(double value) => value.ToString("g5", CultureInfo.InvariantCulture);

    private string Body()
    {
        string Un(string table, string keys, string? projected = null)
        {
            string Path(string name) => $"\"{CountryData.Demography}/{name}.txt\"";
            string file = projected is null ? Path(table) : $"[{Path(table)}, {Path(projected)}]";
            return $"{{ file = {file}, where = {{ country_code = {country.UnCode} }}, year = \"columns\"{keys} }}";
        }
        static string Residual(string sex, string share) =>
            $"{{ residual = \"un_{sex}\", mortality = \"mortality_{sex}\", "
            + $"births = \"fertility * un_female * {share}\" }}";
        const string ByAge = ", age = \"age\"";
        const string Counts = ByAge + ", unit = \"thousands\", total_over = \"age\", interpolate = \"year\"";
        return $$"""

            [grid]
            start = {{Start}}
            years = {{End - Start}}
            tolerance = 1e-3

            [output]
            series = [
              "population", "hbsag_prevalence", "hbsag_under5", "new_chronic_infections", "new_cancers", "deaths",
              "dalys", "doses", "cost", "total_doses", "total_cost",
            ]
            age_every = 2

            [parameters]
            # Demography: UN World Population Prospects 2019, medium variant.
            mortality_female = {{Un("mxF", ByAge)}}
            mortality_male = {{Un("mxM", ByAge)}}
            total_fertility = {{Un("tfr", "", "tfrprojMed")}}
            fertility_pattern = {{Un("percentASFR", ByAge + ", unit = \"percent\", total_over = \"age\"")}}
            fertility = "total_fertility * fertility_pattern"
            sex_ratio = {{Un("sexRatio", "")}}
            female_share = "1 / (1 + sex_ratio)"
            un_female = {{Un("popF", Counts, "popFprojMed")}}
            un_male = {{Un("popM", Counts, "popMprojMed")}}
            initial_population_female = "un_female"
            initial_population_male = "un_male"

            # Net migration is whatever keeps the projection on the UN's population.
            migration_female = {{Residual("female", "female_share")}}
            migration_male = {{Residual("male", "(1 - female_share)")}}

            # Daily contacts: Prem et al. (2021).{{(Borrowing is null ? "" : " " + Borrowing)}}
            contacts = { matrix = "{{CountryData.ContactsOf(
                country
            )}}", bands = 5, rows = "participant", reciprocal = true }

            # Coverage: WHO/UNICEF estimates, each from January. The last one holds on.
            {{string.Join('\n', coverage.Lines)}}
            infant_series = "series_coverage"
            birth_dose = "birth_coverage"
            """;
    }

    private string Priors(CountryFit fit)
    {
        IEnumerable<int> indices = Enumerable.Range(0, FittedParameter.All.Length);
        string Prior(FittedParameter parameter, int index) =>
            $"{parameter.Name} = {{ distribution = "
            + (parameter.IsLog ? "\"lognormal\", meanlog = " : "\"normal\", mean = ")
            + $"{Show(fit.Mean[index])}, {(parameter.IsLog ? "sdlog" : "sd")} = {Show(fit.Deviation(index))}"
            + (double.IsFinite(parameter.Most) ? $", max = {Show(parameter.Most)} }}" : " }");
        string Correlations(int row) =>
            string.Join(
                ", ",
                indices.Select(column =>
                    Show(
                        Math.Round(fit.Covariance(row, column) / (fit.Deviation(row) * fit.Deviation(column)), 4) + 0.0
                    )
                )
            );
        return $$"""
            # To refit to a survey of your own, with the fit above as the prior, describe its file below and run
            #   hepb fit {{country.Iso3}}.toml -o posterior.csv
            # Then give `--draws posterior.csv` to `compare` or `predict`.
            #
            # [fit.surveys.mine]
            # file = "survey.csv"
            # year = "year"
            # age = "age"
            # positives = "positive"
            # size = "tested"
            # numerator = "hbsag_female + hbsag_male"
            # denominator = "people_female + people_male"

            [fit]
            particles = 256
            overdispersion = 0.001  # a survey's rows scatter more than chance alone would make them (assumed)

            [fit.priors]
            {{string.Join('\n', FittedParameter.All.Select(Prior))}}

            [fit.correlation]
            names = [{{string.Join(", ", FittedParameter.All.Select(parameter => $"\"{parameter.Name}\""))}}]
            matrix = [
            {{string.Join('\n', indices.Select(row => $"  [{Correlations(row)}],"))}}
            ]
            """;
    }
}
