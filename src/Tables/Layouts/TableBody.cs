using HepBGpu.Core;
using HepBGpu.Tables.Cells;
using HepBGpu.Tables.Files;

namespace HepBGpu.Tables.Layouts;

/// <summary>
/// The rows of values below a header. It leaves out comments, notes, and the header where files were pasted together,
/// and says so where one of those could be a row of values.
/// </summary>
internal sealed class TableBody(TableFile file, IReadOnlyList<TableRow> header)
{
    private const int MostLinesListed = 8;

    private readonly int width = header[^1].Filled > 1 ? header[^1].Width : header.Max(row => row.Width);
    private bool hasWarned;

    public IEnumerable<TableRow> Rows()
    {
        List<long> doubtful = [];
        TableRow? label = null;
        foreach (TableRow row in file.RowsAndComments())
        {
            if (row.Line <= header[^1].Line || Repeats(row))
            {
                continue;
            }
            if (row.IsComment)
            {
                if (doubtful.Count <= MostLinesListed && LooksLikeValues(row))
                {
                    doubtful.Add(row.Line);
                }
                continue;
            }
            RefuseMisshapen(row);
            if (IsNote(row))
            {
                label ??= row[0] is [(>= '0' and <= '9') or '<' or '>' or '≤' or '≥', ..] ? row : null;
                continue;
            }

            // Footnotes start with a number too, but no values follow them.
            if (label is not null)
            {
                yield return label;
                label = null;
            }
            yield return row;
        }
        WarnOfComments(doubtful);
    }

    public static InputException Unnamed(TableRow row, int column) =>
        row.Locate(column)
            .Error(
                "this value has no name in the header",
                "Name its column. If commas are decimal marks here, separate the columns with semicolons."
            );

    private bool Repeats(TableRow row)
    {
        for (int index = 0; index < header.Count; index++)
        {
            if (row.Text == header[index].Text)
            {
                return true;
            }
        }
        return false;
    }

    private bool LooksLikeValues(TableRow comment) =>
        comment.Width == width && comment.Uncommented().Cells.Any(NumberCells.LooksNumeric);

    /// <summary>Words alone on a row. In a table of one column, only the like of "Source: WHO".</summary>
    private bool IsNote(TableRow row) =>
        row.Width == 1
        && (width > 1 || row[0].Contains(": ", StringComparison.Ordinal))
        && row[0].Any(char.IsLetter)
        && !NumberCells.LooksNumeric(row[0])
        && !NumberCells.IsMissing(row[0])
        && Band.Parse(row[0], isTime: true) is null;

    private void RefuseMisshapen(TableRow row)
    {
        if (row.IsRagged || header[^1].IsRagged)
        {
            throw row.Locate(0)
                .Error(
                    $"this row has {row.Width} cells and the header has {header[^1].Width}, "
                        + "with only spaces to part them",
                    "Write NA in an empty cell, and keep columns two spaces apart. Or save the table as CSV."
                );
        }
        if (width > 1 && row.Width == 1 && row[0].Split(',', ';', '\t', '|') is var cells && cells.Length >= width)
        {
            if (
                file.Separator != ' '
                && !row.Text.StartsWith('"')
                && cells.Any(cell => cell is [not ' ', ..] && NumberCells.LooksNumeric(cell))
            )
            {
                throw row.Locate(0)
                    .Error("this row has another separator than the header", "Part the cells of every row alike.");
            }
        }
    }

    private void WarnOfComments(List<long> lines)
    {
        if (lines.Count > 0 && !hasWarned)
        {
            hasWarned = true;
            file.Warn(
                Location.Printable(
                    $"{file.Path}: rows that start with # are left out as comments, though they hold values: "
                        + $"line{(lines.Count > 1 ? "s" : "")} {string.Join(", ", lines.Take(MostLinesListed))}"
                        + $"{(lines.Count > MostLinesListed ? ", ..." : ".")} Remove the # to read one."
                )
            );
        }
    }
}
