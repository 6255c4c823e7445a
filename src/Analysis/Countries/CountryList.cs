using System.Globalization;
using HepBGpu.Core;

namespace HepBGpu.Analysis.Countries;

/// <summary>The places that the program knows, by code or by name.</summary>
internal static class CountryList
{
    private const int MostSuggested = 6;

    // A land neighbour where there is one; for an island, the nearest place of a like age structure and income.
    private static readonly Dictionary<string, string> Lenders = new()
    {
        ["ABW"] = "TTO",
        ["ATG"] = "LCA",
        ["AUS"] = "NZL",
        ["CUW"] = "TTO",
        ["ESH"] = "MAR",
        ["FSM"] = "SLB",
        ["GLP"] = "BRB",
        ["GRD"] = "VCT",
        ["GUF"] = "SUR",
        ["GUM"] = "PHL",
        ["HTI"] = "DOM",
        ["JPN"] = "KOR",
        ["KIR"] = "WSM",
        ["LBN"] = "SYR",
        ["MTQ"] = "BRB",
        ["MYT"] = "COM",
        ["NCL"] = "FJI",
        ["PYF"] = "FJI",
        ["REU"] = "MUS",
        ["SOM"] = "ETH",
        ["SYC"] = "MUS",
        ["TWN"] = "CHN",
        ["VIR"] = "PRI",
    };

    /// <summary>In the order of their codes.</summary>
    public static IReadOnlyList<Country> All { get; } =
    [
        .. EmbeddedList
            .Read("countries.csv")
            .Select(row => new Country(
                row["iso3"],
                int.Parse(row["un_code"], CultureInfo.InvariantCulture),
                row["name"],
                row["un_subregion"],
                row["who_region"],
                row["gbd_region"],
                row["demography"] == "1",
                row["hepb3"] == "1",
                row["birth_dose"] == "1",
                row["vimc_coverage"] == "1",
                row["contacts_folder"] is { Length: > 0 } folder ? folder : null
            )),
    ];

    /// <summary>The place with this ISO3 code or whole name. Part of a name is never enough.</summary>
    public static Country Find(string codeOrName)
    {
        string key = CountryNames.Key(codeOrName);
        Country[] found = All.FirstOrDefault(country => country.Iso3 == key) is Country coded
            ? [coded]
            : [.. All.Where(country => KeysOf(country).Contains(key))];
        string given = Location.Printable(codeOrName);
        return found switch
        {
            [Country only] => only,
            [] => throw new InputException($"no country is called '{given}'. {Suggest(key)}"),
            _ => throw new InputException($"'{given}' could be {Listed(found)}. Give the code."),
        };
    }

    /// <summary>The place whose contact matrix stands for this one's: itself, or else a neighbour.</summary>
    public static Country ContactsFrom(Country country) =>
        country.ContactsFolder is not null ? country
        : Lenders.TryGetValue(country.Iso3, out string? lender) ? Find(lender)
        : throw new InputException(
            $"{Listed([country])} cannot be modelled from the public files: "
                + "they have neither its population by age nor its contacts. Leave it out."
        );

    private static IEnumerable<string> KeysOf(Country country) => CountryNames.Of(country).Select(CountryNames.Key);

    private static string Suggest(string key)
    {
        Country[] near =
        [
            .. All.Where(country =>
                key.Length >= 3 && KeysOf(country).Any(name => name.Contains(key, StringComparison.Ordinal))
            ),
        ];
        if (near.Length is 0 or > MostSuggested)
        {
            string? closest = Spelling.Closest(key, All.SelectMany(country => KeysOf(country).Append(country.Iso3)));
            near = [.. All.Where(country => country.Iso3 == closest || KeysOf(country).Contains(closest))];
        }
        return near.Length > 0
            ? $"Did you mean {Listed(near)}?"
            : "Give its ISO 3166 code of three letters, such as GMB, or its English name, in quotes if it has spaces.";
    }

    private static string Listed(Country[] countries) =>
        string.Join(" or ", countries.Select(country => $"{country.Name} ({country.Iso3})"));
}
