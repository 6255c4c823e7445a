using HepBGpu.Core;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Reading;
using HepBGpu.Tables.Files;
using HepBGpu.Tables.Layouts;

namespace HepBGpu.Analysis.Countries;

/// <summary>The folder of public files, each parsed once for all countries. Safe to share between threads.</summary>
/// <param name="folder">What <c>--data</c> gives.</param>
/// <param name="log">Given warnings.</param>
internal sealed class CountryData(string folder, Action<string> log)
{
    public const string Demography = "demography/wpp2019";
    public const string Coverage = "coverage/wuenic2024/data_wuenic.xlsx";
    public const string VimcCoverage = "coverage/vimc_burnet";

    private static readonly string[] UnTables =
    [
        "mxF",
        "mxM",
        "tfr",
        "tfrprojMed",
        "percentASFR",
        "sexRatio",
        "popF",
        "popFprojMed",
        "popM",
        "popMprojMed",
    ];

    private readonly TableCache cache = new();

    public string Folder { get; } =
        Directory.Exists(folder)
            ? folder
            : throw new InputException(
                $"{folder}: there is no such folder. Check the path given to --data, or fill it with `hepb data get`."
            );

    public static string ContactsOf(Country country) =>
        $"contacts/{CountryList.ContactsFrom(country).ContactsFolder}/prem_2021/contacts_matrix_all.csv";

    public bool Has(string name) => File.Exists(Path.Combine(Folder, name));

    /// <summary>Refuses before any work is done, if a file that these countries need is not there.</summary>
    public void Require(IReadOnlyList<Country> countries, params IEnumerable<string> further)
    {
        string[] missing =
        [
            .. UnTables
                .Select(table => $"{Demography}/{table}.txt")
                .Append(Coverage)
                .Concat(countries.Any(CoverageHistory.NeedsVimc) ? [CoverageHistory.VimcBaseline] : [])
                .Concat(countries.Select(ContactsOf))
                .Concat(further)
                .Distinct()
                .Where(name => !Has(name)),
        ];
        if (missing.Length > 0)
        {
            throw new InputException(
                $"{Folder}: {missing[0]} is not there"
                    + (missing.Length > 1 ? $", nor are {missing.Length - 1} more files" : "")
                    + $". `hepb data get -o {Folder}` fetches the public files."
            );
        }
    }

    /// <summary>Reads a scenario's text as if it were the file at a path.</summary>
    public Study Read(string path, string text, params IReadOnlyList<string> assignments) =>
        ScenarioReader.ParseAs(path, text, assignments, Folder, cache, log);

    /// <summary>One of the files, by the names of its columns.</summary>
    /// <param name="name">Its path in the folder, or a full path.</param>
    /// <param name="columns">Those that it must have.</param>
    /// <param name="sheet">Of a workbook.</param>
    /// <param name="isKept">Whether it will be read again, and so is held in memory.</param>
    public DataTable Open(string name, string[] columns, string? sheet = null, bool isKept = false)
    {
        string path = Path.Combine(Folder, name);
        Location place = new SourceText("--data", path).At(0, path.Length);
        LocatedText Named(string text) => new(text, place);
        LocatedText? part = sheet is null ? null : Named(sheet);
        TableFile file = isKept ? cache.Open(path, Named(name), part) : TableFile.Open(path, Named(name), part);
        return new DataTable(
            new NamedTable(file with { Warn = warning => log($"warning: {warning}") }, columns.Select(Named))
        );
    }
}
