using HepBGpu.Scenarios.Inputs;
using HepBGpu.Scenarios.Toml;
using HepBGpu.Tables.Cells;
using HepBGpu.Tables.Layouts;

namespace HepBGpu.Scenarios.Coefficients;

/// <summary>Lists the values of a long, wide or inline table.</summary>
internal sealed class EntryReader(Section spec, Setting? age, Setting? year)
{
    private const string Across = "columns";

    private readonly double scale = spec["scale"]?.AsNumber() ?? 1;
    private readonly string? unit = spec["unit"]
        ?.AsChoice("percent", "per thousand", "per 100000", "thousands", "millions");

    public List<TableEntry> Read(InputFiles files) =>
        spec["file"] is Setting file
            ? [.. file.AsList().SelectMany((name, part) => FromFile(name, part, files))]
            : Inline(spec.Require("value", "[0.2, 0.1], or file = \"rates.csv\""));

    private static bool IsAcross(Setting? variable) => variable?.AsText() == Across;

    private IEnumerable<TableEntry> FromFile(Setting name, int part, InputFiles files)
    {
        string taken = spec["file"]!.AsList().Count > 1 ? "nothing from this file" : "the value of 'absent'";
        string? ifNoRows = spec["absent"] is null ? null : $"[{spec.Title}] takes {taken}";
        List<TableEntry> entries =
            IsAcross(age) || IsAcross(year) ? Wide(name, files, ifNoRows) : Long(name, files, ifNoRows);
        return entries.Select(entry =>
            entry with
            {
                Part = part,
                Value = entry.Value is double number ? Scaled(number, entry.HasPercentSign) : null,
            }
        );
    }

    private List<TableEntry> Long(Setting name, InputFiles files, string? ifNoRows)
    {
        Setting value = spec.Require(
            "value",
            $"\"rate\", the column of values; or year = \"{Across}\" where the years run across"
        );
        if (spec["ignore"] is Setting ignore)
        {
            throw ignore.Name.Location.Error(
                "'ignore' has no meaning unless ages or years run across",
                "Remove it. Only the columns that are named are read."
            );
        }
        NamedTable table = TableInput.OpenNamed(name, spec, files, age, year, value);
        return AgeYearLayouts.Long(table, age?.AsLocatedText(), year?.AsLocatedText(), value.AsLocatedText(), ifNoRows);
    }

    private List<TableEntry> Wide(Setting name, InputFiles files, string? ifNoRows)
    {
        (Setting across, Setting? down) = IsAcross(age) ? (age!, year) : (year!, age);
        string problem = $"the columns already stand for '{across.Key}'";
        if (spec["value"] is Setting value)
        {
            throw value.Error(problem, "Remove 'value'.");
        }
        if (IsAcross(down))
        {
            throw down!.Error(problem, "Name the column that holds the years.");
        }
        return AgeYearLayouts.Wide(
            TableInput.OpenNamed(name, spec, files, down),
            across.Key,
            down?.AsLocatedText(),
            TableInput.Headings(spec["ignore"]),
            ifNoRows
        );
    }

    private List<TableEntry> Inline(Setting values)
    {
        if (
            spec.Settings.FirstOrDefault(setting =>
                TableInput.Keys.Contains(setting.Key) || setting.Key is "absent" or "ignore"
            )
            is Setting stray
        )
        {
            throw stray.Name.Location.Error(
                $"'{stray.Key}' has no meaning without 'file'",
                "Name the file, or remove this key."
            );
        }
        (Band[] ages, Band[] years) = (Bands(age), Bands(year));
        IReadOnlyList<Setting> rows = year is null ? [values] : Counted(values, years.Length, year);
        return
        [
            .. rows.SelectMany(
                (row, down) =>
                    (age is null ? [row] : Counted(row, ages.Length, age)).Select(
                        (cell, across) =>
                            new TableEntry(
                                ages[across],
                                years[down],
                                cell.Value is string text && NumberCells.IsMissing(text)
                                    ? null
                                    : Scaled(cell.AsNumber(), false),
                                null,
                                () => cell.Location
                            )
                    )
            ),
        ];

        static Band[] Bands(Setting? variable) =>
            variable is null
                ? [Band.At(0)]
                :
                [
                    .. variable
                        .AsList()
                        .Select(item =>
                            item.Value is double
                                ? Band.At(item.AsNumber(-1e9, 1e9))
                                : Band.Parse(item.AsText(), isTime: variable.Key == "year")
                                    ?? throw item.Error(
                                        $"'{item.AsText()}' is not an age, a year or a range of them",
                                        "Write it like 5, \"0-4\" or \"100+\". If it names a column, add 'file'."
                                    )
                        ),
                ];

        static IReadOnlyList<Setting> Counted(Setting list, int count, Setting variable) =>
            list.AsList() is IReadOnlyList<Setting> items && items.Count == count && count > 0
                ? items
                : throw list.Error(
                    $"this list has {list.AsList().Count} items, and '{variable.Key}' has {count}",
                    "Give one for each. With both variables, give a list over age for each year."
                );
    }

    /// <summary>A cell with a percent sign has been divided already.</summary>
    private double Scaled(double number, bool hasSign) =>
        scale
        * unit switch
        {
            "percent" when !hasSign => number / 100,
            "per thousand" => number / 1e3,
            "per 100000" => number / 1e5,
            "thousands" => number * 1e3,
            "millions" => number * 1e6,
            _ => number,
        };
}
