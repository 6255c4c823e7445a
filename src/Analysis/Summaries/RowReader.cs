using HepBGpu.Results.Hdf5;

namespace HepBGpu.Analysis.Summaries;

/// <summary>Rows of one array, read ahead in blocks of about <paramref name="blockValues"/> numbers.</summary>
internal sealed class RowReader(ResultFile file, ResultArray array, int blockValues)
{
    private readonly double[] block = new double[
        Math.Clamp(blockValues / array.RowLength, 1, array.Rows) * array.RowLength
    ];
    private long first;
    private long end;

    /// <summary>The row, which lasts until the next is asked for.</summary>
    public ReadOnlySpan<double> this[long row]
    {
        get
        {
            if (row < first || row >= end)
            {
                (first, end) = (row, Math.Min(array.Rows, row + block.Length / array.RowLength));
                file.ReadNumbers(array, first, block.AsMemory(0, (int)(end - first) * array.RowLength));
            }
            return block.AsSpan((int)(row - first) * array.RowLength, array.RowLength);
        }
    }
}
