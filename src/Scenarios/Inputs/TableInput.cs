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
    public static readonly string[] Keys = ["sheet", "decimal", "where"];

    /// <summary><c>book.xlsx#Sheet</c> names a sheet too.</summary>
    public static TableFile Open(Setting name, Section spec, InputFiles files)
    {
        Setting? sheet = spec["sheet"];
        if (name.AsText().Split('#', 2) is [string book, string part] && !File.Exists(files.Paths.Find(name)))
        {
            (name, sheet) = (name with { Value = book }, name with { Value = part });
        }
        TableFile file = TableFile.Open(files.Paths.Require(name), name.AsLocatedText(), sheet?.AsLocatedText());
        files.Note(name.AsText(), file.Path, file.Hash);
        return file with { DecimalMark = spec["decimal"]?.AsChoice(".", ",")[0] };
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
            [.. spec.Child("where").Settings.Select(Filter)]
        );

    /// <summary>
    /// A path from the command line, which is relative to the current folder and not to the scenario.
    /// </summary>
    public static Setting FromOption(string option, string path)
    {
        Location place = new SourceText(option, path).At(0, path.Length);
        return new Setting(new NamePhrase("file", place), path.Length == 0 ? path : Path.GetFullPath(path), place);
    }

    private static RowFilter Filter(Setting condition) =>
        new(
            new LocatedText(condition.Key, condition.Name.Location),
            new LocatedText(condition.Value as string ?? "", condition.Location),
            Test(condition)
        );

    /// <summary>A value, a list of values, <c>{ not = … }</c> or <c>{ min = …, max = … }</c>.</summary>
    private static Func<string, bool> Test(Setting condition)
    {
        if (condition.Value is not Section spec)
        {
            IReadOnlyList<Setting> items = condition.AsList();
            return RowFilter.OneOf(
                items
                    .Where(item => item.Value is not double)
                    .Select(item => item.Value is bool flag ? flag.ToString() : item.AsText()),
                items.Select(item => item.Value).OfType<double>()
            );
        }
        spec.Allow("not", "min", "max");
        Func<string, bool>? excluded = spec["not"] is Setting not ? Test(not) : null;
        Func<string, bool> inRange = RowFilter.Within(spec["min"]?.AsNumber(), spec["max"]?.AsNumber());
        return cell => excluded?.Invoke(cell) != true && inRange(cell);
    }
}
