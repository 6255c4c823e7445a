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

    private readonly TableFile file;

    private readonly RowFilter[] filters;
    private readonly int[] filteredColumns;

    /// <param name="file">The file.</param>
    /// <param name="columns">
    /// The columns that will be asked for; the header is the first row with the most of them.
    /// </param>
    /// <param name="filters">What a row must meet.</param>
    public NamedTable(TableFile file, IEnumerable<LocatedText> columns, params RowFilter[] filters)
    {
        (this.file, this.filters, Numbers) = (file, filters, new NumberCells(file));
        Header = FindHeader([
            .. columns.Concat(filters.Select(filter => filter.Column)).Select(column => TableFile.Plain(column.Text)),
        ]);
        filteredColumns = Array.ConvertAll(filters, filter => Column(filter.Column));
    }

    /// <summary>Where the file is named.</summary>
    public Location Location => file.Name.Location;

    public TableRow Header { get; }
    public NumberCells Numbers { get; }

    public int Column(LocatedText column)
    {
        string wanted = column.Text;
        int[] Matching(Func<string, string> form) =>
            [.. Enumerable.Range(0, Header.Cells.Length).Where(index => form(Header[index]) == form(wanted))];
        return (Header.Cells.Contains(wanted) ? Matching(text => text) : Matching(TableFile.Plain)) switch
        {
            [int only] => only,
            [_, int second, ..] => throw Header
                .Locate(second)
                .Error($"there are two columns '{wanted}'", "Rename or remove one of them."),
            _ => throw column.Error(
                $"{file.Path} has no column '{wanted}' in its header, on line {Header.Line}",
                Spelling.Suggest(wanted, Header.Cells.Where(cell => cell.Length > 0))
            ),
        };
    }

    /// <summary>The number in a cell, or null where it is marked as missing.</summary>
    public double? Value(TableRow row, int column) =>
        NumberCells.IsMissing(row[column]) ? null : Numbers.Read(row, column, Header[column]);

    public List<TableRow> Rows(bool mayBeNone = false)
    {
        List<TableRow> kept = [];
        long cells = 0;
        foreach (TableRow row in Body().Where(MeetsFilters))
        {
            if (
                Array.FindLastIndex(row.Cells, cell => cell.Length > 0) is int last
                && last > 0
                && Header.Cells.Skip(last).All(cell => cell.Length == 0)
            )
            {
                throw row.Locate(last)
                    .Error(
                        "this value has no name in the header",
                        "Name its column. If commas are decimal marks here, separate the columns with semicolons."
                    );
            }
            kept.Add(row);
            if ((cells += row.Cells.Length) > MostKeptCells)
            {
                throw file.Name.Error(
                    $"more than {MostKeptCells} cells of {file.Path} are chosen",
                    "Choose one country with 'where', as in where = { name = \"Niger\" }."
                );
            }
        }
        return kept.Count > 0 || (mayBeNone && Body().Any()) ? kept : throw NoRows();
    }

    /// <summary>
    /// Leaves out notes, which are words alone on a row, and the header where files were pasted together.
    /// </summary>
    private IEnumerable<TableRow> Body() =>
        file.Rows()
            .Where(row =>
                row.Line > Header.Line
                && row.Text != Header.Text
                && !(
                    Filled(row) == 1
                    && Filled(Header) > 1
                    && row[0].Any(char.IsLetter)
                    && !NumberCells.LooksNumeric(row[0])
                    && Band.Parse(row[0]) is null
                )
            );

    private bool MeetsFilters(TableRow row)
    {
        for (int index = 0; index < filters.Length; index++)
        {
            if (!filters[index].Accepts(row[filteredColumns[index]]))
            {
                return false;
            }
        }
        return true;
    }

    private static int Filled(TableRow row) => row.Cells.Count(cell => cell.Length > 0);

    private TableRow FindHeader(HashSet<string> wanted)
    {
        List<TableRow> rows = [.. file.Rows().Take(TableFile.MostTitleRows)];
        int widest = rows.Select(Filled).DefaultIfEmpty().Max();

        // Where no name tells, titles are the rows that fill few cells.
        return rows.MaxBy(row =>
            (row.Cells.Select(TableFile.Plain).Distinct().Count(wanted.Contains), 2 * Filled(row) > widest)
        ) ?? throw file.Name.Error($"{file.Path} has no rows", "Check the file.");
    }

    private InputException NoRows()
    {
        IEnumerable<TableRow> left = Body();
        foreach ((RowFilter filter, int column) in left.Any() ? filters.Zip(filteredColumns) : [])
        {
            if (!left.Any(row => filter.Accepts(row[column])))
            {
                return filter.AcceptsNone(file.Path, left.Select(row => row[column]));
            }
            left = left.Where(row => filter.Accepts(row[column]));
        }
        return Header.Locate(0).Error("the table has no rows below this header", "Check the file.");
    }
}
