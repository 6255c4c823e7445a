using HepBGpu.Core;
using HepBGpu.Models.Syntax;
using HepBGpu.Scenarios.Toml;
using HepBGpu.Tables.Files;
using HepBGpu.Tables.Layouts;

namespace HepBGpu.Scenarios.Inputs;

/// <summary>Opens the table that a section describes, and notes it among the inputs.</summary>
internal static class TableInput
{
    /// <summary>The keys that every description of a file may have.</summary>
    public static readonly string[] Keys = ["sheet", "decimal", "where", "heading", "merged"];

    public static TableFile Open(Setting name, Section spec, InputFiles files)
    {
        TableFile file = files.Paths.TextOf(name.AsText()) is string text
            ? TableFile.FromText(name.AsLocatedText(), text)
            : OpenFile(name, spec["sheet"], files);
        files.Note(file.Name.Text, file.Path, file.Hash);
        return file with
        {
            DecimalMark = spec["decimal"]?.AsChoice(".", ",")[0] ?? file.DecimalMark,
            Warn = files.Warn,
        };
    }

    /// <summary>
    /// Finds the header by the columns that will be asked for, and keeps the rows that <c>where</c> chooses.
    /// </summary>
    public static NamedTable OpenNamed(
        Setting name,
        Section spec,
        InputFiles files,
        params IEnumerable<Setting?> columns
    ) =>
        new(
            Open(name, spec, files),
            columns.OfType<Setting>().Select(column => column.AsLocatedText()),
            new TableChoice
            {
                Filters = [.. spec.Child("where").Settings.Select(Filter)],
                Headings = Headings(spec["heading"]),
                IsMerged = spec["merged"]?.AsFlag(),
            }
        );

    /// <summary>One heading or a list of them. A year needs no quotes.</summary>
    public static LocatedText[] Headings(Setting? setting) => [.. (setting?.AsList() ?? []).Select(Written)];

    /// <summary>
    /// A path from the command line, which is relative to the current folder and not to the scenario.
    /// </summary>
    public static Setting FromOption(string option, string path, SearchPath paths)
    {
        Location place = new SourceText(option, path).At(0, path.Length);
        bool isPath = path.Length > 0 && paths.TextOf(path) is null;
        return new Setting(new NamePhrase("file", place), isPath ? Path.GetFullPath(path) : path, place);
    }

    /// <summary><c>book.xlsx#Sheet</c> names a sheet too.</summary>
    private static TableFile OpenFile(Setting name, Setting? sheet, InputFiles files)
    {
        if (name.AsText().Split('#', 2) is [string book, string part] && !File.Exists(files.Paths.Find(name)))
        {
            (name, sheet) = (name with { Value = book }, name with { Value = part });
        }
        string path = files.Paths.Require(name);
        return files.Cache?.Open(path, name.AsLocatedText(), sheet?.AsLocatedText())
            ?? TableFile.Open(path, name.AsLocatedText(), sheet?.AsLocatedText());
    }

    /// <summary>A value, a list of values, <c>{ not = … }</c> or <c>{ min = …, max = … }</c>.</summary>
    private static RowFilter Filter(Setting condition)
    {
        var column = new LocatedText(condition.Key, condition.Name.Location);
        if (condition.Value is not Section spec)
        {
            FilterValue[] values =
            [
                .. condition.AsList().Select(item => new FilterValue(Written(item), item.Value as double?)),
            ];
            string all = string.Join("' or '", values.Select(value => value.Written.Text));
            return new RowFilter(column, new LocatedText(all, condition.Location)) { OneOf = values };
        }
        spec.Allow("not", "min", "max");
        return new RowFilter(column, new LocatedText("", condition.Location))
        {
            Not = spec["not"] is Setting not ? Filter(not with { Name = condition.Name }) : null,
            Min = spec["min"]?.AsNumber(),
            Max = spec["max"]?.AsNumber(),
        };
    }

    private static LocatedText Written(Setting item) =>
        item.Value switch
        {
            double number => new LocatedText(Numbers.Show(number), item.Location),
            bool flag => new LocatedText(flag.ToString(), item.Location),
            _ => item.AsLocatedText(),
        };
}
