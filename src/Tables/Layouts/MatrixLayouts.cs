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

    public static (double[][] Cells, double[]? Starts) Square(TableFile file) => SquareMatrix.Read(file);

    /// <summary>One pair of bands a row.</summary>
    public static (double[][] Cells, double[] Starts) Long(
        NamedTable table,
        LocatedText participant,
        LocatedText contact,
        LocatedText value
    )
    {
        int[] columns = [table.Column(participant), table.Column(contact), table.Column(value)];
        List<TableRow> rows = table.Rows();
        var bands = new BandAxis(
            rows.SelectMany(row => new[] { Band.Read(row, columns[0]), Band.Read(row, columns[1]) })
        );
        Dictionary<(double Participant, double Contact), double> pairs = [];
        foreach (TableRow row in rows)
        {
            if (
                !pairs.TryAdd(
                    (bands.Start(Band.Read(row, columns[0])), bands.Start(Band.Read(row, columns[1]))),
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
