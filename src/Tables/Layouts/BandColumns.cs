using System.Text.RegularExpressions;
using HepBGpu.Core;
using HepBGpu.Tables.Cells;
using HepBGpu.Tables.Files;

namespace HepBGpu.Tables.Layouts;

/// <summary>A column whose heading is an age or a year.</summary>
internal sealed record BandColumn(int Column, Band Band);

/// <summary>Finds the ages or years that run across a header, and accounts for every other column.</summary>
internal sealed partial class BandColumns
{
    private const double EarliestCalendarYear = 1000;

    private readonly NamedTable table;
    private readonly bool isTime;
    private readonly TableRow headings;
    private readonly int[] others;

    /// <param name="table">The file.</param>
    /// <param name="across">The name of the variable in the header: year, or one for age.</param>
    /// <param name="down">The column of the other.</param>
    /// <param name="ignored">The headings of columns that the user leaves out.</param>
    public BandColumns(NamedTable table, string across, int? down, IReadOnlyList<LocatedText> ignored)
    {
        (this.table, isTime) = (table, across == "year");
        TableHeader header = table.Header;
        HashSet<int> taken = [.. table.FilteredColumns, down ?? -1, .. ignored.SelectMany(Ignored)];
        int[] free = [.. header.Columns.Where(column => !taken.Contains(column) && header.IsChosen(column))];

        // Years may stand above ages.
        List<TableRow> rows = [.. header.Rows.OrderBy(row => row != header.Main).Where(row => In(row, free).Count > 0)];
        headings = rows.Find(row => In(row, free)[0].Band.From >= EarliestCalendarYear == isTime)
            ?? rows.FirstOrDefault()
            ?? throw NoBands(across, free);
        All = In(headings, free);
        others = [.. free.Except(All.Select(each => each.Column))];

        IEnumerable<int> Ignored(LocatedText name) =>
            header.Columns.Where(column => header.Has(column, name.Text)).ToArray() is [_, ..] found
                ? found
                : [header.Column(name)];
    }

    public List<BandColumn> All { get; }

    /// <summary>Refuses a column that may be one of the bands, and warns of other numbers beside them.</summary>
    public void AccountForOthers(List<TableRow> rows)
    {
        foreach (int column in rows.Count == 0 ? [] : others)
        {
            TableRow? valued = rows.Find(row => NumberCells.HasDigit(row[column]) && !char.IsLetter(row[column][0]));
            bool holdsWords =
                !rows.Exists(row => NumberCells.LooksNumeric(row[column]))
                && rows.Exists(row =>
                    row[column] is [char first, ..] cell && char.IsLetter(first) && !NumberCells.IsMissing(cell)
                );
            (TableRow header, int origin) = HeadingOf(column);
            string heading = header[origin];
            bool resemblesBand = BandText.Resembles(heading);
            if (
                holdsWords
                || Label().IsMatch(heading)
                || (Summary().IsMatch(heading) && !resemblesBand)
                || (heading == "" && column == 0)
            )
            {
                continue;
            }
            if (resemblesBand || (valued is not null && CouldFillGap(column)))
            {
                throw heading == ""
                    ? TableBody.Unnamed(valued!, column)
                    : Band.Unreadable(header, origin, isTime, $"leave the column out with ignore = [\"{heading}\"]");
            }
            if (valued is not null && column > All[0].Column)
            {
                table.File.Warn(
                    Location.Printable(
                        $"{header.Locate(origin)}: the column '{heading}' is not read, since it names no "
                            + $"{(isTime ? "year" : "age")}. If that is right, add ignore = [\"{heading}\"]."
                    )
                );
            }
        }
    }

    /// <summary>The cell where its band would be, or failing that its lowest heading.</summary>
    private (TableRow Row, int Column) HeadingOf(int column) =>
        table.Header.Origin(headings, column) is int origin && headings[origin] != ""
            ? (headings, origin)
            : (table.Header.Rows.FindLast(row => row[column] != "") ?? headings, column);

    /// <summary>Among the bands, or beside an end of them where some ages are left.</summary>
    private bool CouldFillGap(int column) =>
        (column > All[0].Column && column < All[^1].Column)
        || (!isTime && column == All[^1].Column + 1 && !All.Exists(each => each.Band.IsOpen))
        || (!isTime && column == All[0].Column - 1 && column > 0 && All.TrueForAll(each => each.Band.From > 0));

    private List<BandColumn> In(TableRow row, int[] columns)
    {
        List<BandColumn> found = [];
        foreach (int column in columns)
        {
            if (Band.Parse(row[table.Header.Origin(row, column)], isTime) is Band band)
            {
                found.Add(new BandColumn(column, band));
            }
        }
        return found;
    }

    private InputException NoBands(string across, int[] free)
    {
        TableRow main = table.Header.Main;
        string mend = $"if they run down a column, give its name: {across} = \"NAME\"";
        return Array.FindIndex(free, column => BandText.Resembles(main[column])) is >= 0 and int near
            ? Band.Unreadable(main, free[near], isTime, mend)
            : main.Locate(0).Error("no heading here is an age, a year or a range of them", $"I{mend[1..]}.");
    }

    /// <summary>Codes and notes; and what pandas and R call a column without a name.</summary>
    [GeneratedRegex(
        @"(?<!\p{L})(?:code|id|index|notes?|footnotes?|flags?|source|unnamed)(?!\p{L})|^\.\.\.[0-9]+$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Label();

    /// <summary>The UN's projections end with a column "last.observed".</summary>
    [GeneratedRegex(
        @"(?<!\p{L})(?:total|all|overall|sum|mean|average|standardi[sz]ed|observed)(?!\p{L})",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Summary();
}
