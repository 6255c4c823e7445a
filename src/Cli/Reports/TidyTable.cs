using HepBGpu.Analysis.Summaries;
using HepBGpu.Core;
using HepBGpu.Results;
using HepBGpu.Results.Hdf5;

namespace HepBGpu.Cli.Reports;

/// <summary>
/// Arrays that share their dimensions, as a table with a row for each combination of coordinates and a column for each
/// array.
/// </summary>
internal sealed class TidyTable
{
    private const int ValuesReadAhead = 1 << 21;

    private readonly ResultSet results;
    private readonly ResultArray[] arrays;
    private readonly string[] dimensions;
    private readonly double[][] coordinates;
    private readonly int[] cells;

    /// <param name="results">The members.</param>
    /// <param name="names">The arrays; or none, for all that end in <paramref name="by"/>.</param>
    /// <param name="by">The last dimension. By default that of the named arrays, or else time, or else member.</param>
    /// <param name="year">The only time to keep, if any.</param>
    public TidyTable(ResultSet results, string[] names, string? by, double? year)
    {
        this.results = results;
        ResultArray[] all =
        [
            .. results.File.Arrays.Where(array => array.IsByMember && !array.IsCoordinate && array.Type is not null),
        ];
        ResultArray[] named = [.. names.Select(name => results.Contents.Named(name, all, "array"))];
        by ??= named.MaxBy(array => array.Dimensions.Length)?.Dimensions[^1]
            ?? (results.Contents.Series.Length > 0 ? DatasetNames.Time : DatasetNames.Member);
        arrays = named.Length > 0 ? named : [.. all.Where(array => array.Dimensions[^1] == by)];
        IEnumerable<string> endings = (named.Length > 0 ? named : all).Select(array => array.Dimensions[^1]);
        ResultArray widest = arrays.FirstOrDefault(array => array.Dimensions[^1] == by)
            ?? throw new InputException(
                Location.Printable(
                    $"{results.File.Path}: "
                        + $"{(named.Length > 0 ? "none of those arrays" : "nothing in the file")} runs over '{by}'. "
                        + $"{Spelling.Suggest(by, endings)}"
                        + (
                            by is DatasetNames.Age or DatasetNames.Tau && results.Contents.Profiles.Length == 0
                                ? " To keep profiles, list their times in 'profiles' under [output]."
                                : ""
                        )
                )
            );
        if (
            arrays.FirstOrDefault(array =>
                array.Dimensions.Length > 1 && !array.Dimensions.SequenceEqual(widest.Dimensions)
            )
            is ResultArray other
        )
        {
            throw new InputException(
                Location.Printable(
                    $"{results.File.Path}: '{other.Name}' runs over {other.Dimensions[^1]} and '{widest.Name}' "
                        + $"over {by}, so they cannot share a table. Export them one at a time."
                )
            );
        }
        dimensions = widest.Dimensions[1..];
        coordinates = Array.ConvertAll(dimensions, results.File.Numbers);
        int slice = widest.RowLength / (int)(year is null || dimensions.Length == 0 ? 1 : widest.Shape[1]);
        cells = [.. Enumerable.Range(year is null ? 0 : results.Contents.IndexAt(widest, year) * slice, slice)];
    }

    /// <summary>Every member, with its status and parameters on each of its rows.</summary>
    public void WriteMembers(CsvWriter csv)
    {
        ResultArray[] columns =
        [
            .. new[] { results.File[DatasetNames.Status] }.Concat(results.Contents.Parameters).Union(arrays),
        ];
        RowReader[] readers = Array.ConvertAll(columns, array => new RowReader(
            results.File,
            array,
            Math.Min(1 << 16, ValuesReadAhead / columns.Length)
        ));
        var numbers = new RowReader(results.File, results.File[DatasetNames.Member], 1 << 16);
        csv.Header([DatasetNames.Member, .. dimensions, .. columns.Select(array => array.Name)]);
        foreach ((long row, _) in results.Rows())
        {
            foreach (int cell in cells)
            {
                csv.Number(numbers[row][0]);
                WriteCoordinates(csv, cell);
                for (int column = 0; column < columns.Length; column++)
                {
                    csv.Number(readers[column][row][columns[column].Dimensions.Length == 1 ? 0 : cell]);
                }
                csv.EndRow();
            }
        }
    }

    /// <summary>
    /// Quantiles over the solved members. The column <c>members</c> says from how many they were taken.
    /// </summary>
    public void WriteSummary(CsvWriter csv)
    {
        csv.Header(["name", .. dimensions, "members", "min", "q025", "q25", "median", "q75", "q975", "max"]);
        foreach (
            ResultArray array in arrays.Where(array =>
                array.Dimensions.Length == dimensions.Length + 1 && array.Name != DatasetNames.Status
            )
        )
        {
            // Columns go in groups, so that each is taken from some thousands of members however many there are.
            foreach (int[] group in cells.Chunk(1024))
            {
                foreach ((int cell, Quantiles spread) in group.Zip(Quantiles.Of(results, array, group)))
                {
                    csv.Text(array.Name);
                    WriteCoordinates(csv, cell);
                    Array.ForEach(
                        [
                            spread.Count,
                            spread.Least,
                            spread.Low,
                            spread.LowerQuartile,
                            spread.Median,
                            spread.UpperQuartile,
                            spread.High,
                            spread.Most,
                        ],
                        csv.Number
                    );
                    csv.EndRow();
                }
            }
        }
    }

    private void WriteCoordinates(CsvWriter csv, int cell)
    {
        for (int dimension = 0; dimension < coordinates.Length; dimension++)
        {
            int stride = 1;
            for (int later = dimension + 1; later < coordinates.Length; later++)
            {
                stride *= coordinates[later].Length;
            }
            csv.Number(coordinates[dimension][cell / stride % coordinates[dimension].Length]);
        }
    }
}
