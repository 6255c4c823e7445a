using HepBGpu.Tables.Cells;
using HepBGpu.Tables.Files;

namespace HepBGpu.Tables.Layouts;

/// <summary>The square of numbers at the foot of a file. Labels may stand above it and to its left.</summary>
internal static class SquareMatrix
{
    public static (double[][] Cells, double[]? Starts) Read(TableFile file)
    {
        List<TableRow> rows = WithoutNotes([
            .. file.Rows().Take(MatrixLayouts.MostBands + 2 * TableFile.MostTitleRows),
        ]);
        int width = rows.Count == 0 ? 0 : rows[^1].Width;
        int skipped =
            width > 0
            && (IsLabel(rows[^1][0]) || (rows.Count >= width && !IsNumber(rows[^width][0]) && IsCorner(rows[^width])))
                ? 1
                : 0;
        int count = width - skipped;
        if (count == 0 || rows.Count < count || rows[^count..].Exists(row => row.Width > width))
        {
            throw MatrixLayouts.NotSquare(file.Name.Location);
        }
        List<TableRow> body = rows[^count..];
        TableRow? top = rows.Count > count && rows[^(count + 1)].Width >= count ? rows[^(count + 1)] : null;
        if (
            rows[..^(top is null ? count : count + 1)].Find(row => row.Cells.Count(IsNumber) >= Math.Max(2, count))
            is TableRow extra
        )
        {
            throw Surplus(extra, 0);
        }

        // Numbers on one side alone could be a row or a column too many.
        bool isFramed = top is not null && skipped == 1;
        double[]? across = top is null
            ? null
            : Starts(
                [.. Enumerable.Range(top.Width - count, count).Select(column => new Label(top, column))],
                isFramed
            );
        double[]? down = skipped == 0 ? null : Starts([.. body.Select(row => new Label(row, 0))], isFramed);
        if (across is not null && down is not null && !across.SequenceEqual(down))
        {
            throw body[0]
                .Locate(0)
                .Error(
                    "the rows and the columns of this matrix have different bands",
                    "Give both the same bands, in the same order."
                );
        }

        var numbers = new NumberCells(file);
        double[][] cells =
        [
            .. body.Select(row =>
                Enumerable.Range(skipped, count).Select(column => numbers.Read(row, column, $"{column + 1}")).ToArray()
            ),
        ];
        numbers.RefuseAmbiguity();
        return (cells, across ?? down);

        // A first row of numbers that starts with a gap is one of values.
        static bool IsCorner(TableRow row) => row[0] == "" || !NumberCells.IsMissing(row[0]);
    }

    private static bool IsNumber(string cell) => NumberCells.LooksNumeric(cell);

    private static bool IsLabel(string cell) => !IsNumber(cell) && (cell == "" || !NumberCells.IsMissing(cell));

    /// <summary>Leaves out words alone on a row, and a note at the foot that its commas have cut up.</summary>
    private static List<TableRow> WithoutNotes(List<TableRow> rows)
    {
        bool StartsWithWords(TableRow row) =>
            row[0].Any(char.IsLetter) && IsLabel(row[0]) && Band.Parse(row[0]) is null;
        rows.RemoveAll(row => row.Width == 1 && !IsNumber(row[0]) && Band.Parse(row[0]) is null);
        int most = rows.Select(row => row.Cells.Count(IsNumber)).DefaultIfEmpty().Max();
        while (
            rows is [.., TableRow last]
            && StartsWithWords(last)
            && 2 * last.Cells.Count(IsNumber) <= most
            && last[0].Contains(' ', StringComparison.Ordinal)
        )
        {
            rows.RemoveAt(rows.Count - 1);
        }
        return rows;
    }

    /// <summary>The bands' starts, or null if the labels only name or number the rows.</summary>
    private static double[]? Starts(Label[] labels, bool isFramed)
    {
        Band?[] read = Array.ConvertAll(labels, label => Band.Parse(label.Text));
        Band[] bands = [.. read.OfType<Band>()];
        bool areNumbers = Array.TrueForAll(labels, label => IsNumber(label.Text));
        if (bands.Length < labels.Length)
        {
            Label odd = labels[Array.FindIndex(read, band => band is null)];
            if (areNumbers)
            {
                throw Surplus(odd.Row, odd.Column);
            }
            return
                Array.Find(labels, label => TableFile.Plain(label.Text).Split(' ')[0] is "TOTAL" or "ALL" or "SUM")
                    is Label sum
                ? throw sum
                    .Row.Locate(sum.Column)
                    .Error($"'{sum.Text}' is no band of ages", "Remove its row and its column.")
                : null;
        }
        double[] starts = Array.ConvertAll(bands, new BandAxis(bands).Start);
        bool isEven =
            starts.Length > 2 && starts.Zip(starts.Skip(1), (low, high) => high - low).Distinct().Count() == 1;
        if (
            areNumbers
            && !(MatrixLayouts.Rises(starts) && (isFramed || isEven || Array.TrueForAll(starts, double.IsInteger)))
        )
        {
            throw Surplus(labels[0].Row, labels[0].Column);
        }
        bool areAges = starts[0] == 0 && starts[^1] != starts.Length - 1;
        return areAges || Array.Exists(bands, band => band.IsClosed) ? starts : null;
    }

    private static InputException Surplus(TableRow row, int column) =>
        row.Locate(column)
            .Error(
                "this is not a square matrix: these numbers are one row or column too many, and are no labels",
                "Give a number for every pair of bands, with as many rows as columns."
            );

    private sealed record Label(TableRow Row, int Column)
    {
        public string Text => Row[Column];
    }
}
