using System.Text;

namespace HepBGpu.Analysis.Countries;

/// <summary>What people call a place, and when two spellings are the same.</summary>
internal static class CountryNames
{
    // The program runs without the culture data that would strip accents.
    private const string Accented = "ÀÁÂÃÄÅÇÈÉÊËÌÍÎÏÑÒÓÔÕÖÙÚÛÜÝ";
    private const string Plain = "AAAAAACEEEEIIIINOOOOOUUUUY";

    // A name that several places share is listed for each, and so is refused as ambiguous.
    private static readonly Dictionary<string, string[]> Common = new()
    {
        ["ARE"] = ["UAE"],
        ["BIH"] = ["Bosnia"],
        ["BOL"] = ["Bolivia"],
        ["BRN"] = ["Brunei"],
        ["CAF"] = ["CAR"],
        ["CHN"] = ["People's Republic of China"],
        ["CIV"] = ["Ivory Coast"],
        ["COD"] = ["DR Congo", "DRC", "Congo-Kinshasa", "Congo, Dem. Rep.", "Congo, Democratic Republic of the"],
        ["COG"] = ["Republic of the Congo", "Congo-Brazzaville", "Congo, Rep."],
        ["CPV"] = ["Cape Verde"],
        ["CZE"] = ["Czech Republic"],
        ["FLK"] = ["Falkland Islands"],
        ["FSM"] = ["Micronesia", "Federated States of Micronesia", "Micronesia (Federated States of)"],
        ["GBR"] = ["UK", "Britain", "Great Britain", "United Kingdom of Great Britain and Northern Ireland"],
        ["HKG"] = ["Hong Kong"],
        ["IRN"] = ["Iran", "Islamic Republic of Iran"],
        ["KGZ"] = ["Kyrgyz Republic"],
        ["KOR"] = ["South Korea", "Korea, Republic of", "Korea, Rep.", "Korea"],
        ["LAO"] = ["Laos", "Lao PDR"],
        ["MAC"] = ["Macao", "Macau"],
        ["MAF"] = ["Saint Martin"],
        ["MDA"] = ["Moldova", "Moldova, Republic of"],
        ["MKD"] = ["Macedonia"],
        ["MMR"] = ["Burma"],
        ["NLD"] = ["Netherlands (Kingdom of the)"],
        ["PRK"] = ["North Korea", "DPRK", "DPR Korea", "Democratic People's Republic of Korea", "Korea"],
        ["PSE"] = ["Palestine", "Palestine, State of", "West Bank and Gaza", "occupied Palestinian territory"],
        ["RUS"] = ["Russia"],
        ["SVK"] = ["Slovak Republic"],
        ["SWZ"] = ["Swaziland"],
        ["SXM"] = ["Sint Maarten"],
        ["SYR"] = ["Syria"],
        ["TLS"] = ["East Timor"],
        ["TUR"] = ["Türkiye"],
        ["TWN"] = ["Taiwan"],
        ["TZA"] = ["Tanzania", "Tanzania, United Republic of"],
        ["USA"] = ["US", "United States"],
        ["VAT"] = ["Vatican", "Vatican City"],
        ["VEN"] = ["Venezuela"],
        ["VGB"] = ["Virgin Islands"],
        ["VIR"] = ["US Virgin Islands", "Virgin Islands"],
        ["WLF"] = ["Wallis and Futuna"],
    };

    public static string[] Of(Country country) => [country.Name, .. Common.GetValueOrDefault(country.Iso3, [])];

    /// <summary>A name without its case, accents, punctuation, spaces, "the" and "and".</summary>
    public static string Key(string name)
    {
        var letters = new StringBuilder();
        foreach (char letter in name.ToUpperInvariant())
        {
            int accent = Accented.IndexOf(letter, StringComparison.Ordinal);
            if (letter is < '\u0300' or > '\u036f')
            {
                letters.Append(
                    accent >= 0 ? Plain[accent]
                    : char.IsLetterOrDigit(letter) ? letter
                    : ' '
                );
            }
        }
        string[] words = letters.ToString().Split(' ', StringSplitOptions.RemoveEmptyEntries);

        // AND alone is Andorra.
        return string.Concat(
            words
                .Where(word => words.Length == 1 || word is not ("THE" or "AND"))
                .Select(word => word == "ST" ? "SAINT" : word)
        );
    }
}
