using HepBGpu.Core;
using HepBGpu.Tables.Cells;
using HepBGpu.Tables.Files;

namespace HepBGpu.Tables.Layouts;

/// <summary>
/// A table whose columns the user names: its header, found below any titles, and the rows that the filters keep.
/// </summary>
internal sealed class NamedTable
{
    private const int MostKeptCells = 5_000_000;
    private const int MostValuesSearched = 5000;

    private readonly TableBody body;
    private readonly bool? isMerged;
    private readonly Condition[] conditions;

    /// <param name="file">The file.</param>
    /// <param name="columns">The columns that will be asked for.</param>
    /// <param name="choice">The rows and columns to keep; by default all.</param>
    public NamedTable(TableFile file, IEnumerable<LocatedText> columns, TableChoice? choice = null)
    {
        choice ??= new TableChoice();
        (File, isMerged, Numbers) = (file, choice.IsMerged, new NumberCells(file));
        Header = new TableHeader(file, columns.Concat(choice.Filters.Select(filter => filter.Column)), choice.Headings);
        body = new TableBody(file, Header.Rows.FindAll(row => row.Line >= Header.Main.Line || row.Filled > 1));

        // A range refuses what it cannot read, so it sees only the rows that the other filters keep.
        conditions =
        [
            .. choice
                .Filters.OrderBy(filter => filter.HasRange)
                .Select(filter => new Condition(filter, Column(filter.Column), new NumberCells(file))),
        ];
    }

    public TableFile File { get; }

    /// <summary>Where the file is named.</summary>
    public Location Location => File.Name.Location;

    public TableHeader Header { get; }
    public NumberCells Numbers { get; private set; }
    public IEnumerable<int> FilteredColumns => conditions.Select(condition => condition.Column);

    public int Column(LocatedText column) => Header.Column(column);

    /// <summary>The number in a cell, or null where it is marked as missing.</summary>
    public double? Value(TableRow row, int column) =>
        NumberCells.IsMissing(row[column]) ? null : Numbers.Read(row, column, Header.NameOf(column));

    /// <summary>Says which columns count people. Call before the first number is read.</summary>
    public void ExpectCounts(List<TableRow> rows, int[] columns)
    {
        if (Counts.DecimalMark(File, Header.Main, rows, columns) is char mark)
        {
            Numbers = new NumberCells(File with { DecimalMark = mark });
        }
    }

    /// <param name="ifNone">What follows if no row is kept, for a warning. Without it, that is an error.</param>
    public List<TableRow> Rows(string? ifNone = null)
    {
        List<TableRow> kept = [];
        List<Unseen> unseen =
        [
            .. conditions.SelectMany(each => each.Filter.Optional.Select(value => new Unseen(each, [value]))),
        ];
        (long cells, TableRow? above) = (0, null);
        foreach (TableRow row in Body())
        {
            if (unseen.Count > 0)
            {
                See(unseen, row);
            }
            if (FirstFailed(row) is Condition failed)
            {
                if (kept is [TableRow only] && only == above && isMerged is null)
                {
                    RefuseMerged(row, failed);
                }
            }
            else
            {
                kept.Add(row.Width > Math.Max(1, Header.Width) ? throw TableBody.Unnamed(row, row.Width - 1) : row);
                cells += row.Cells.Length;
            }
            if (cells > MostKeptCells)
            {
                throw File.Name.Error(
                    $"more than {MostKeptCells} cells of {File.Path} are chosen",
                    "Choose one country with 'where', as in where = { name = \"Niger\" }."
                );
            }
            above = row;
        }
        Array.ForEach(conditions, condition => condition.Numbers.RefuseAmbiguity());
        if (kept.Count == 0)
        {
            ReportNoRows(ifNone);
            return kept;
        }
        foreach ((Condition condition, FilterValue[] value) in unseen)
        {
            Warn(
                value[0].Written,
                $"{NoRowWith(condition, value[0].Written)}.{Guess(condition, value[0].Written, Body())}"
            );
        }
        return kept;
    }

    private static void See(List<Unseen> unseen, TableRow row) =>
        unseen.RemoveAll(each => FilterValue.AnyMatches(each.Value, row[each.Condition.Column]));

    private Condition? FirstFailed(TableRow row)
    {
        foreach (Condition condition in conditions)
        {
            if (!condition.Accepts(row))
            {
                return condition;
            }
        }
        return null;
    }

    private static void RefuseMerged(TableRow row, Condition failed)
    {
        if (row.Cells.Take(failed.Column + 1).All(cell => cell.Length == 0))
        {
            throw row.Locate(failed.Column)
                .Error(
                    $"this row has no '{failed.Filter.Column.Text}', and may belong with the one above it",
                    "Add merged = true if blanks at the start of a row stand for the cells above, or merged = false."
                );
        }
    }

    private static IEnumerable<string> Values(Condition condition, IEnumerable<TableRow> rows) =>
        rows.Select(row => row[condition.Column]).Distinct().Take(MostValuesSearched);

    /// <summary>Codes such as GMB and GNB are all near one another, so a guess at one would mislead.</summary>
    private static string Guess(Condition condition, LocatedText wanted, IEnumerable<TableRow> rows) =>
        wanted.Text.Length > 3 && Spelling.Closest(wanted.Text, Values(condition, rows)) is string near
            ? $" Did you mean '{near}'?"
            : "";

    private IEnumerable<TableRow> Body()
    {
        TableRow? above = null;
        foreach (TableRow row in body.Rows())
        {
            int blanks = isMerged == true && above is not null ? Array.FindIndex(row.Cells, cell => cell != "") : 0;
            yield return above =
                blanks == 0
                    ? row
                    : row with
                    {
                        Cells = [.. row.Cells.Select((cell, column) => column < blanks ? above![column] : cell)],
                    };
        }
    }

    private void Warn(LocatedText place, string text) => File.Warn(Location.Printable($"{place.Location}: {text}"));

    private string NoRowWith(Condition condition, LocatedText wanted) =>
        $"{File.Path} has no row with "
        + (
            wanted.Text == ""
                ? $"this '{condition.Filter.Column.Text}'"
                : $"{condition.Filter.Column.Text} = '{wanted.Text}'"
        );

    private void ReportNoRows(string? consequence)
    {
        IEnumerable<TableRow> left = Body();
        foreach (Condition condition in left.Any() ? conditions : [])
        {
            LocatedText wanted = condition.Filter.Wanted;
            if (left.Any(condition.Accepts))
            {
                left = left.Where(condition.Accepts);
                continue;
            }
            string problem =
                NoRowWith(condition, wanted) + (condition == conditions[0] ? "" : " among those that 'where' keeps");
            if (consequence is null)
            {
                throw wanted.Error(
                    problem,
                    Spelling.Suggest(wanted.Text, Values(condition, left))
                        + " If a coefficient's table leaves it out on purpose, give the value to use, as in absent = 0."
                );
            }
            Warn(wanted, $"{problem}, so {consequence}.{Guess(condition, wanted, left)}");
            return;
        }
        throw Header.Main.Locate(0).Error("the table has no rows below this header", "Check the file.");
    }

    private sealed class Condition(RowFilter filter, int column, NumberCells numbers)
    {
        // One country's rows mostly stand together, so most cells repeat the one above.
        private (string? Cell, bool IsAccepted) last;

        public RowFilter Filter => filter;
        public int Column => column;
        public NumberCells Numbers => numbers;

        public bool Accepts(TableRow row) =>
            (last.Cell == row[column] ? last : last = (row[column], filter.Accepts(row, column, numbers))).IsAccepted;
    }

    private sealed record Unseen(Condition Condition, FilterValue[] Value);
}
