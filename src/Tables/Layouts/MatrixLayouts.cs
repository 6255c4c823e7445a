using HepBGpu.Core;
using HepBGpu.Tables.Cells;
using HepBGpu.Tables.Files;

namespace HepBGpu.Tables.Layouts;

/// <summary>
/// The ways in which a file holds a number for each pair of age bands. Each gives the bands' starts if the file does.
/// </summary>
internal static class MatrixLayouts
{
    public const int MostBands = 128;

    /// <summary>The matrix is the square at the foot of the file; labels may stand above it and to its left.</summary>
    public static (double[][] Cells, double[]? Starts) Square(TableFile file)
    {
        static int Width(TableRow row) => Array.FindLastIndex(row.Cells, cell => cell.Length > 0) + 1;
        static bool IsNumber(string cell) => NumberCells.LooksNumeric(cell);
        List<TableRow> rows = [.. file.Rows().Take(MostBands + TableFile.MostTitleRows).Where(row => Width(row) > 1)];
        int width = rows.Count == 0 ? 0 : Width(rows[^1]);
        int skipped =
            width > 0 && (!IsNumber(rows[^1][0]) || (rows.Count >= width && !IsNumber(rows[^width][0]))) ? 1 : 0;
        int count = width - skipped;
        if (count == 0 || rows.Count < count)
        {
            throw NotSquare(file.Name.Location);
        }
        List<TableRow> body = rows[^count..];
        string[] above =
            rows.Count > count ? [.. rows[^(count + 1)].Cells.Take(Width(rows[^(count + 1)])).TakeLast(count)] : [];
        string[] beside = skipped == 0 ? [] : [.. body.Select(row => row[0])];

        // Numbers that do not rise are no labels, but a row or a column too many.
        static double[]? Starts(string[] labels) =>
            labels.Length > 0 && labels.All(label => Band.Parse(label) is not null)
                ? [.. labels.Select(label => Band.Parse(label)!.Value.From)]
                : null;
        if (
            body.Exists(row => Width(row) > width)
            || new[] { above, beside }.Any(labels =>
                labels.Length > 0 && labels.All(IsNumber) && !(Starts(labels) is double[] starts && Rises(starts))
            )
        )
        {
            throw NotSquare(file.Name.Location);
        }
        double[][] labelled =
        [
            .. new[] { above, beside }
                .Where(labels => labels.Length == count && labels.Any(label => Band.Parse(label)?.IsClosed == true))
                .Select(Starts)
                .OfType<double[]>(),
        ];
        if (labelled is [double[] across, double[] down] && !across.SequenceEqual(down))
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
        return (cells, labelled.FirstOrDefault());
    }

    /// <summary>One pair of bands a row.</summary>
    public static (double[][] Cells, double[] Starts) Long(
        NamedTable table,
        LocatedText participant,
        LocatedText contact,
        LocatedText value
    )
    {
        int[] columns = [table.Column(participant), table.Column(contact), table.Column(value)];
        Dictionary<(double Participant, double Contact), double> pairs = [];
        foreach (TableRow row in table.Rows())
        {
            if (
                !pairs.TryAdd(
                    (Band.Read(row, columns[0]).From, Band.Read(row, columns[1]).From),
                    table.Numbers.Read(row, columns[2], value.Text)
                )
            )
            {
                throw row.Locate(columns[0])
                    .Error("an earlier row has this pair of bands", "Choose one country and one setting with 'where'.");
            }
        }
        table.Numbers.RefuseAmbiguity();
        double[] starts =
        [
            .. pairs.Keys.SelectMany(pair => new[] { pair.Participant, pair.Contact }).Distinct().Order(),
        ];
        return pairs.Count == (long)starts.Length * starts.Length
            ? ([.. starts.Select(i => Array.ConvertAll(starts, j => pairs[(i, j)]))], starts)
            : throw NotSquare(table.Location);
    }

    public static bool Rises(double[] values) => values.Zip(values.Skip(1)).All(pair => pair.First < pair.Second);

    public static InputException NotSquare(Location matrix) =>
        matrix.Error(
            $"this is not a square matrix of at most {MostBands} bands",
            "Give a number for every pair of bands, with as many rows as columns."
        );
}
