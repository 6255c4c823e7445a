using System.Globalization;
using HepBGpu.Analysis.Countries;
using HepBGpu.Core;
using HepBGpu.Tables.Files;

namespace HepBGpu.Analysis.Projections;

/// <summary>Reads VIMC's coverage: a file for each scenario with the years across, or its long form.</summary>
internal sealed class VimcCoverageReader(CountryData data, Action<string> log)
{
    private const string Series = "HEPB",
        BirthDose = "HEPB BD";

    private static readonly OrderedDictionary<string, string> Published = new()
    {
        ["baseline"] = "Coverage rises slowly",
        ["baseline_nbd"] = "Coverage rises slowly, without a birth dose",
        ["ia"] = "Coverage rises faster",
        ["ia_nbd"] = "Coverage rises faster, without a birth dose",
        ["bsky"] = "Coverage rises to 100%",
        ["bsky_nbd"] = "Coverage rises to 100%, without a birth dose",
    };

    private static readonly HashSet<string> Codes = new(
        CountryList.All.Select(country => country.Iso3),
        StringComparer.OrdinalIgnoreCase
    );

    private readonly List<VimcScenario> scenarios = [];

    /// <summary>The files that <c>data get</c> fetches.</summary>
    public static IEnumerable<string> PublishedFiles =>
        Published.Keys.Select(name => $"{CountryData.VimcCoverage}/{name}.csv");

    /// <summary>The files' scenarios, and one without vaccination if they have none.</summary>
    /// <param name="files">Full paths, or paths in the data folder.</param>
    public VimcScenario[] Read(IEnumerable<string> files)
    {
        foreach (string file in files)
        {
            DataTable table = data.Open(file, ["vaccine"]);
            if (table.Has("country_code") && !table.Has("year"))
            {
                ReadWide(table, file);
            }
            else
            {
                ReadLong(table, file);
            }
        }
        if (!scenarios.Exists(scenario => scenario.Type == VimcScenario.NoVaccination))
        {
            scenarios.Insert(
                0,
                new(VimcScenario.NoVaccination, "No vaccination", VimcScenario.NoVaccination, "No vaccination")
            );
        }
        if (
            scenarios
                .GroupBy(one => one.FileName, StringComparer.OrdinalIgnoreCase)
                .FirstOrDefault(same => same.Count() > 1) is
            { } twins
        )
        {
            throw new InputException($"--coverage: two scenarios would share the file name '{twins.Key}'. Rename one.");
        }
        foreach (
            IGrouping<string, string> alike in scenarios
                .GroupBy(one => string.Concat(TableFile.Plain(one.Name).Where(char.IsLetterOrDigit)), one => one.Name)
                .Where(same => same.Count() > 1)
        )
        {
            Warn(
                $"'{string.Join("' and '", alike)}' are taken as separate scenarios. If they are one, spell it alike."
            );
        }
        return scenarios.Count > 1
            ? [.. scenarios]
            : throw new InputException("--coverage: no scenario has vaccination. Add one.");
    }

    private static double Share(DataTable table, TableRow row, string column) =>
        table.Number(row, column) is >= 0 and <= 1 and double share
            ? share
            : throw table.Error(row, column, "coverage is a proportion, from 0 to 1", "Write 80% as 0.8.");

    private static int Whole(DataTable table, TableRow row, string column, int least, int most) =>
        table.Number(row, column) is double value && double.IsInteger(value) && value >= least && value <= most
            ? (int)value
            : throw table.Error(row, column, $"'{column}' is a whole number from {least} to {most}", "Check the row.");

    private static string VaccineOf(DataTable table, TableRow row) => TableFile.Plain(table.Text(row, "vaccine"));

    private static void Put(DataTable table, TableRow row, VimcCoverage own, int year, double share)
    {
        if (!(VaccineOf(table, row) == Series ? own.Series : own.BirthDose).TryAdd(year, share))
        {
            throw table.Error(
                row,
                "vaccine",
                $"this vaccine already has a coverage in {year}",
                "Remove one of the rows."
            );
        }
    }

    /// <summary>The rows of the two vaccines.</summary>
    private List<TableRow> Rows(DataTable table, string file)
    {
        ILookup<bool, TableRow> rows = table.Rows().ToLookup(row => VaccineOf(table, row) is Series or BirthDose);
        if (rows[false].FirstOrDefault() is TableRow other)
        {
            if (!rows[true].Any())
            {
                throw table.Error(other, "vaccine", "no row is of hepatitis B", "The vaccines are HepB and HepB_BD.");
            }
            Warn(
                $"{file}: {rows[false].Count()} rows are left out, as they are of neither HepB nor HepB_BD; the first "
                    + $"is line {other.Line}, of '{table.Text(other, "vaccine")}'."
            );
        }
        string codes = CodeColumn(table);
        if (
            !PublishedFiles.Contains(file)
            && rows[true].FirstOrDefault(row => !Codes.Contains(table.Text(row, codes))) is TableRow unknown
        )
        {
            Warn(
                $"{file}:{unknown.Line}: '{table.Text(unknown, codes)}' is no ISO3 code that is known here, so its "
                    + "rows are not used, nor are others like it."
            );
        }
        return [.. rows[true]];
    }

    private static string CodeColumn(DataTable table) => table.Has("country_code") ? "country_code" : "country";

    private void Warn(string text) => log(Location.Printable($"warning: {text}"));

    private void ReadWide(DataTable table, string file)
    {
        string name = Path.GetFileNameWithoutExtension(file);
        string description = Published.GetValueOrDefault(name, name);
        bool isNone = name is "no_vax" or VimcScenario.NoVaccination;
        var scenario = new VimcScenario(isNone ? VimcScenario.NoVaccination : name, description, name, description);
        scenarios.Add(scenario);

        // A heading with a digit may be a mistyped year, and is refused.
        ILookup<bool, string> headings = table
            .Columns.Where(column => TableFile.Plain(column) is not ("VACCINE" or "COUNTRY CODE" or ""))
            .ToLookup(column => column.Any(char.IsDigit));
        if (!headings[true].Any())
        {
            throw new InputException($"{file}: no column is a year. Give a column 'year', or the years as headings.");
        }
        if (headings[false].Any())
        {
            Warn($"{file}: these columns are not years, and are left out: {string.Join(", ", headings[false])}.");
        }
        foreach (TableRow row in Rows(table, file))
        {
            VimcCoverage own = scenario.Of(table.Text(row, "country_code").ToUpperInvariant());
            foreach (string column in headings[true])
            {
                int year =
                    int.TryParse(column.TrimStart('X'), CultureInfo.InvariantCulture, out int heading)
                    && heading is >= 1900 and <= 2200
                        ? heading
                        : throw table.Error(row, column, $"the heading '{column}' is no year", "Remove that column.");
                Put(table, row, own, year, Share(table, row, column));
            }
        }
        table.RefuseAmbiguity();
    }

    private void ReadLong(DataTable table, string file)
    {
        foreach (TableRow row in Rows(table, file))
        {
            string Words(string column, string otherwise) =>
                table.Has(column) && table.Text(row, column) is { Length: > 0 } text ? text : otherwise;
            string own = Words("scenario", Path.GetFileNameWithoutExtension(file));
            if (scenarios.Find(known => known.Name == own) is not VimcScenario scenario)
            {
                string type = Words("scenario_type", own);
                scenarios.Add(
                    scenario = new(
                        type,
                        Words("scenario_type_description", type),
                        own,
                        Words("scenario_description", own)
                    )
                );
            }
            VimcCoverage coverage = scenario.Of(table.Text(row, CodeColumn(table)).ToUpperInvariant());
            (int year, double share) = (Whole(table, row, "year", 1900, 2200), Share(table, row, "coverage"));
            if (TableFile.Plain(Words("gender", "both")) is not ("BOTH" or "NA"))
            {
                throw table.Error(row, "gender", "both sexes are vaccinated alike", "Give their coverage together.");
            }
            switch (TableFile.Plain(Words("activity_type", "routine")), VaccineOf(table, row))
            {
                case ("ROUTINE", _):
                    Put(table, row, coverage, year, share);
                    break;
                case ("CAMPAIGN", Series):
                    int youngest = Whole(table, row, "age_from", 0, 100);
                    coverage.Campaigns.Add(new(year, youngest, Whole(table, row, "age_to", youngest, 120), share));
                    break;
                case ("NONE", _) when share == 0:
                    break;
                default:
                    throw table.Error(
                        row,
                        "activity_type",
                        "this activity is not known for this vaccine",
                        "It is routine, or for HepB a campaign."
                    );
            }
        }
        table.RefuseAmbiguity();
    }
}
