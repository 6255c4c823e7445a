using HepBGpu.Core;
using HepBGpu.Scenarios.Inputs;
using HepBGpu.Scenarios.Toml;
using HepBGpu.Tables.Cells;
using HepBGpu.Tables.Files;
using HepBGpu.Tables.Layouts;

namespace HepBGpu.Scenarios.Calibration;

/// <summary>A survey's file, with the cells of a row known by the keys that name their columns.</summary>
internal sealed class SurveyColumns
{
    public static readonly string[] Keys =
    [
        "year",
        "age",
        "age_min",
        "age_max",
        "stratum",
        "positives",
        "proportion",
        "size",
        "estimate",
        "factor",
        "low",
        "high",
        "study",
    ];

    private readonly Section spec;
    private readonly NamedTable table;
    private readonly Dictionary<string, int[]> columns;

    public SurveyColumns(Section spec, InputFiles files)
    {
        this.spec = spec;
        Setting[] named =
        [
            .. spec.Settings.Where(setting =>
                Keys.Contains(setting.Key) && setting is not { Key: "year" or "factor", Value: double }
            ),
        ];
        table = TableInput.OpenNamed(spec.Require("file", "\"surveys.csv\""), spec, files, named.SelectMany(Choices));
        columns = named.ToDictionary(
            setting => setting.Key,
            setting => Choices(setting).Select(column => table.Column(column.AsLocatedText())).ToArray()
        );

        static IReadOnlyList<Setting> Choices(Setting setting) =>
            setting.Key is not ("age" or "study") ? [setting]
            : setting.Key == "age" || setting.AsList().Count > 0 ? setting.AsList()
            : throw setting.Error("the list of columns is empty", "Name one, or remove 'study'.");
    }

    /// <summary>The decimal mark is settled first, or a size of 1,200 would be blamed on the positives.</summary>
    public List<TableRow> Rows()
    {
        List<TableRow> rows = table.Rows();
        table.ExpectCounts(
            rows,
            [.. columns.GetValueOrDefault("size", []), .. columns.GetValueOrDefault("positives", [])]
        );
        foreach (TableRow row in rows)
        {
            Array.ForEach(["size", "positives", "proportion", "estimate", "factor", "low", "high"], key =>
                Number(row, key)
            );
            AgeRange(row);
        }
        table.Numbers.RefuseAmbiguity();
        return rows;
    }

    public string Text(TableRow row, string key) => columns.TryGetValue(key, out int[]? column) ? row[column[0]] : "";

    public string[] Texts(TableRow row, string key) =>
        Array.ConvertAll(columns.GetValueOrDefault(key, []), column => row[column]);

    public Location Locate(TableRow row, string key) => row.Locate(columns[key][0]);

    /// <summary>The middle of the row's period, or NaN.</summary>
    public double Time(TableRow row)
    {
        Band? period = spec["year"]!.Value is double year ? Band.At(year) : Period(row, columns["year"][0]);
        return (period?.From + period?.To) / 2 ?? double.NaN;
    }

    /// <summary>The first of a key's cells that is meant as a value.</summary>
    public string? Stated(TableRow row, string key) =>
        columns
            .GetValueOrDefault(key, [])
            .Select(column => row[column])
            .FirstOrDefault(cell =>
                Band.Parse(cell) is not null || (NumberCells.HasDigit(cell) && !NumberCells.IsMissing(cell))
            );

    /// <summary>The range if the row has one; failing that, the first column of <c>age</c> with a value.</summary>
    public (double From, double To)? Ages(TableRow row)
    {
        // No neighbour tells whether "over 15" starts at 15 or at 16.
        Band? band = AgeRange(row) ?? Band.Parse(Stated(row, "age") ?? "");
        if (band is not { Kind: not BandKind.Above } ages)
        {
            return null;
        }

        // Ages 30 to 39 in completed years end on the fortieth birthday.
        bool isCompleted =
            ages.Kind == BandKind.Range
            && spec["completed_years"]?.AsFlag() != false
            && ages.StartsWhole
            && ages.EndsWhole;
        return (ages.From, isCompleted ? ages.CompletedEnd : ages.To);
    }

    /// <summary>Null for a word such as NR or DUPLICATE. What has digits in it must be a number.</summary>
    public double? Number(TableRow row, string key) =>
        columns.TryGetValue(key, out int[]? column) && row[column[0]].Any(char.IsAsciiDigit)
            ? table.Value(row, column[0])
            : null;

    /// <summary>Leaving out the dates that could be read both ways would keep only the ends of months.</summary>
    private static Band? Period(TableRow row, int column) =>
        Dates.Years(row[column]).Length > 1
            ? Band.Read(row, column, isTime: true)
            : Band.Parse(row[column], isTime: true);

    private Band? AgeRange(TableRow row)
    {
        if (Number(row, "age_min") is not double from || Number(row, "age_max") is not double to)
        {
            return null;
        }
        return from >= 0 && to >= from
            ? new Band(from, to, BandKind.Range)
            : throw row.Locate(columns["age_min"][0])
                .Error("this range of ages is negative, or runs backwards", "Correct it.");
    }
}
