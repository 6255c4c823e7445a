using HepBGpu.Core;
using HepBGpu.Models.Syntax;
using HepBGpu.Scenarios.Inputs;
using HepBGpu.Scenarios.Toml;
using HepBGpu.Tables.Cells;
using HepBGpu.Tables.Files;

namespace HepBGpu.Scenarios.Calibration;

/// <summary>
/// Reads one table under [fit.surveys]. Reviews of the literature have gaps, so a row that lacks something is counted
/// and left out.
/// </summary>
internal sealed class SurveyReader
{
    private const int LargestSample = 10_000_000;
    private const int MostRows = 5000;

    private readonly Section spec;
    private readonly Grid grid;
    private readonly SurveyColumns columns;
    private readonly EstimateReader? estimates;
    private readonly Dictionary<string, Stratum> strata;
    private readonly Dictionary<string, RowGroup> groups = [];
    private readonly (double From, double To) fitted;

    private SurveyReader(Section spec, Setting? years, Grid grid, InputFiles files)
    {
        this.spec = spec.Allow([
            "file",
            .. TableInput.Keys,
            .. SurveyColumns.Keys,
            "unit",
            "completed_years",
            "numerator",
            "denominator",
            "years",
            "held_out",
        ]);
        this.grid = grid;
        spec.Require("year", "\"year\", the column that holds it");
        if (spec["estimate"] is null)
        {
            CheckKeysOfCounts(spec);
        }
        else
        {
            EstimateReader.CheckKeys(spec);
        }
        if (spec["age_min"] is null != spec["age_max"] is null)
        {
            throw spec.Location.Error(
                $"[{spec.Title}] needs both or neither of 'age_min' and 'age_max'",
                "Each names a column."
            );
        }
        columns = new SurveyColumns(spec, files);
        estimates = spec["estimate"] is null ? null : new EstimateReader(spec, columns);
        strata = Strata(spec);
        fitted = FittedYears(spec["years"] ?? years);
    }

    private string CountKey => spec["positives"] is null ? "proportion" : "positives";

    public static Survey Read(Setting setting, Setting? years, Grid grid, InputFiles files)
    {
        var reader = new SurveyReader(setting.AsSection(), years, grid, files);
        var survey = new Survey(setting.Key, [], []);
        foreach (TableRow row in reader.columns.Rows())
        {
            if (reader.Add(survey, row) is string reason)
            {
                survey.Unusable.TryAdd(reason, []);
                survey.Unusable[reason].Add(row.Line);
            }
        }
        if (survey.Rows.Count <= MostRows && Overlap(survey.Rows) is [Observation one, Observation other])
        {
            files.Warn(
                Location.Printable(
                    $"{setting.Name.Location}: lines {one.Line} and {other.Line} of the survey '{survey.Name}' are "
                        + "totals for the same year and overlapping ages, and each is set beside the whole numerator. "
                        + "If they count different people, use 'stratum', 'where' or completed_years = false."
                )
            );
        }
        return survey.Rows.Count switch
        {
            0 => throw setting.Name.Location.Error(
                $"no row of the survey '{survey.Name}' can be used: "
                    + $"{string.Join("; ", survey.Unusable.Select(rows => $"{rows.Value.Count} with {rows.Key}"))}",
                "Check its columns, and the grid's years."
            ),
            > MostRows => throw setting.Name.Location.Error(
                $"a survey may have at most {MostRows} rows",
                "Add up the counts by age group, or choose rows with 'where'."
            ),
            _ => survey,
        };
    }

    /// <summary>Two totals of one study that seem to cover the same people.</summary>
    private static Observation[]? Overlap(List<Observation> rows) =>
        rows.Where(row => row.Stratum.IsTotal)
            .GroupBy(row => new
            {
                row.Time,
                row.Stratum.Name,
                row.Group,
            })
            .Select(alike => alike.OrderBy(row => row.Ages?.From).ToArray())
            .SelectMany(byAge => byAge.Zip(byAge.Skip(1), (one, next) => new[] { one, next }))
            .FirstOrDefault(pair => !(pair[0].Ages?.To <= pair[1].Ages?.From));

    private static void CheckKeysOfCounts(Section spec)
    {
        if ((spec["factor"] ?? spec["low"] ?? spec["high"]) is Setting error)
        {
            throw error.Name.Location.Error(
                $"'{error.Key}' gives the error of an 'estimate', and this survey has none",
                "Name the column of values with 'estimate', or remove this key."
            );
        }
        spec.Require("size", "\"sample_size\". For values with no sample size, give 'estimate' and 'factor'");
        if (spec["positives"] is null == spec["proportion"] is null)
        {
            throw spec.Location.Error(
                $"[{spec.Title}] needs either 'positives' or 'proportion'",
                "Each names a column."
            );
        }
    }

    private static (double From, double To) FittedYears(Setting? range) =>
        range?.AsList() switch
        {
            null => (double.NegativeInfinity, double.PositiveInfinity),
            [Setting from, Setting to] when from.AsNumber() <= to.AsNumber() => (from.AsNumber(), to.AsNumber()),
            _ => throw range.Error(
                "'years' is the first and the last year to fit",
                "For example years = [1980, 1990]."
            ),
        };

    private static Dictionary<string, Stratum> Strata(Section spec)
    {
        Setting numerator = spec.Require("numerator", "\"C\", the people who test positive");
        bool isTotal = spec["estimate"] is not null && spec["denominator"] is null;
        Setting denominator = isTotal
            ? numerator with
            {
                Value = 1.0,
            }
            : spec.Require("denominator", "\"S + C\", or 1 if the compartments are proportions");
        Section? listed = numerator.Value as Section ?? denominator.Value as Section;
        if (listed is null != spec["stratum"] is null)
        {
            throw (spec["stratum"]?.Location ?? listed!.Location).Error(
                "'stratum' names a column, and 'numerator' then gives an expression for each of its values",
                "For example stratum = \"sex\" and numerator = { F = \"C_female\", M = \"C_male\" }."
            );
        }
        string[] names = listed is null
            ? [""]
            : [.. listed.Settings.Select(setting => setting.Key).DistinctBy(TableFile.Plain)];
        Phrase For(Setting part, string name) =>
            (part.Value is Section each ? each.Require(name, "\"S + C\"") : part).AsPhrase();
        return names.ToDictionary(TableFile.Plain, name => new Stratum(
            name,
            For(numerator, name),
            For(denominator, name)
        )
        {
            IsTotal = isTotal,
        });
    }

    /// <summary>Gives the reason if the row cannot be used.</summary>
    private string? Add(Survey survey, TableRow row)
    {
        string label = columns.Text(row, "stratum");
        string[] study = columns.Texts(row, "study");
        double time = columns.Time(row);
        (double From, double To)? ages = columns.Ages(row);
        string? whyNoValue = estimates is null ? WhyNoCount(row) : estimates.WhyNot(row);
        if ((whyNoValue ?? WhyNoTime(row, time) ?? WhyNoAges(row, ages)) is string reason)
        {
            return reason;
        }
        if (!strata.TryGetValue(TableFile.Plain(label), out Stratum? stratum))
        {
            return $"no expression for the stratum {Quoted(label)}";
        }
        if (study.Length > 0 && Array.TrueForAll(study, NumberCells.IsMissing))
        {
            return "no study";
        }

        // A total needs a range, and a table of totals by single age has them in completed years.
        if (stratum.IsTotal && ages?.From is double age && age == ages?.To && IsCompletedYear(age))
        {
            ages = (age, age + 1);
        }
        (double From, double To)? within = ages is (double from, double to) ? (from, Math.Min(to, grid.AgeMax)) : null;
        if (stratum.IsTotal && within?.From >= within?.To)
        {
            return "no range of ages within the grid to sum over";
        }

        int tested = estimates is null ? Tested(row) : 0;
        int positives = estimates is null ? Positives(row, CountKey, columns.Number(row, CountKey)!.Value, tested) : 0;
        bool heldOut = spec["held_out"]?.AsFlag() == true || time < fitted.From || time > fitted.To;
        survey.Rows.Add(
            new Observation(survey.Name, row.Line, stratum, time, within, positives, tested, heldOut)
            {
                Estimate = estimates?.Read(row),
                Group = study.Length > 0 ? GroupOf(study) : null,
            }
        );
        return null;
    }

    private bool IsCompletedYear(double age) => double.IsInteger(age) && spec["completed_years"]?.AsFlag() != false;

    private RowGroup GroupOf(string[] cells)
    {
        string key = string.Join('\0', cells.Select(TableFile.Plain));
        return groups.GetValueOrDefault(key) ?? (groups[key] = new RowGroup(string.Join(", ", cells)));
    }

    private string? WhyNoCount(TableRow row) =>
        columns.Number(row, CountKey) is null ? $"no number for '{CountKey}'"
        : columns.Number(row, "size") is null or 0 ? "no sample size"
        : null;

    private int Tested(TableRow row) =>
        columns.Number(row, "size") is >= 1 and <= LargestSample and double size
            ? (int)Math.Round(size)
            : throw columns
                .Locate(row, "size")
                .Error($"a sample size is from 1 to {LargestSample}", "Correct it, or leave the row out with 'where'.");

    private static string Quoted(string cell) => $"'{cell[..Math.Min(cell.Length, 40)]}'";

    private string? WhyNoTime(TableRow row, double time)
    {
        if (!double.IsFinite(time))
        {
            return columns.Stated(row, "year") is string cell
                ? $"a year that cannot be read, {Quoted(cell)}"
                : "no year";
        }
        return time < grid.Start || time > grid.End
            ? $"a year outside the grid ({Numbers.Show(grid.Start)} to {Numbers.Show(grid.End)})"
            : null;
    }

    private string? WhyNoAges(TableRow row, (double From, double To)? ages)
    {
        if (ages is null && (spec["age"] ?? spec["age_min"]) is not null)
        {
            return columns.Stated(row, "age") is string cell ? $"an age that cannot be read, {Quoted(cell)}" : "no age";
        }
        return ages?.From > grid.AgeMax ? "an age above age_max" : null;
    }

    private int Positives(TableRow row, string key, double value, int tested)
    {
        bool isPercent =
            spec["unit"]?.AsChoice("percent") is not null && !NumberCells.HasPercentSign(columns.Text(row, key));
        if (key == "positives")
        {
            return value >= 0 && value <= tested && double.IsInteger(value)
                ? (int)value
                : throw columns
                    .Locate(row, key)
                    .Error(
                        "the positives must be a whole number from 0 to the sample size, "
                            + $"and {Quoted(columns.Text(row, "size"))} is read as {tested}",
                        "If the column holds shares, name it with 'proportion'."
                    );
        }
        double positives = (isPercent ? value / 100 : value) * tested;
        return positives >= 0 && positives <= tested
            ? (int)Math.Round(positives)
            : throw columns
                .Locate(row, key)
                .Error("a proportion is from 0 to 1", "If the column holds percentages, add unit = \"percent\".");
    }
}
