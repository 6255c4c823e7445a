using HepBGpu.Results;
using HepBGpu.Results.Hdf5;
using HepBGpu.Scenarios.Sweeps;

namespace HepBGpu.Analysis.Summaries;

/// <summary>
/// The chosen members of a results file. Memory is bounded by what a caller asks to gather, never by the file.
/// </summary>
internal sealed class ResultSet
{
    private const int BlockValues = 1 << 17;

    private readonly MemberFilter? filter;
    private readonly CancellationToken cancellation;
    private readonly Dictionary<(long, bool), long[]> samples = [];

    public ResultSet(ResultFile file, MemberFilter? filter = null, CancellationToken cancellation = default)
    {
        (File, Contents, this.filter, this.cancellation) = (file, new Contents(file), filter, cancellation);
        foreach ((_, MemberStatus status) in Rows())
        {
            Counts[status] = Counts.GetValueOrDefault(status) + 1;
        }
        if (Counts.Count == 0)
        {
            double[] ends = Gather(file[DatasetNames.Member], [0, file.Members - 1]);
            throw new InputException(
                $"{file.Path}: none of those members is in this file. It holds members {ends[0]} to {ends[1]}."
            );
        }
    }

    public ResultFile File { get; }
    public Contents Contents { get; }
    public SortedDictionary<MemberStatus, long> Counts { get; } = [];
    public long Members => Counts.Values.Sum();
    public long Solved => Counts.GetValueOrDefault(MemberStatus.Ok);

    /// <summary>Where each chosen member lies in the file, and how it ended.</summary>
    public IEnumerable<(long Row, MemberStatus Status)> Rows()
    {
        var statuses = new RowReader(File, File[DatasetNames.Status], BlockValues);
        var numbers = new RowReader(File, File[DatasetNames.Member], BlockValues);
        for (long row = 0, end = File.Members; row < end; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (filter is null || filter.Contains((long)numbers[row][0]))
            {
                yield return (row, (MemberStatus)statuses[row][0]);
            }
        }
    }

    public IEnumerable<long> SolvedRows() =>
        Rows().Where(member => member.Status == MemberStatus.Ok).Select(member => member.Row);

    /// <summary>
    /// All the solved members' rows or, if there are too many, a simple random sample that is the same each time
    /// (Knuth's selection sampling). Every nth member would not do: grids and Sobol points repeat with a period.
    /// </summary>
    public long[] Sample(long most, bool withFailed = false)
    {
        long left = withFailed ? Members : Solved;
        most = Math.Min(Math.Max(1, most), left);
        if (!samples.TryGetValue((most, withFailed), out long[]? rows))
        {
            samples[(most, withFailed)] = rows = new long[most];
            int taken = 0;
            foreach (long row in withFailed ? Rows().Select(member => member.Row) : SolvedRows())
            {
                if (UnitCube.Hash(0, (ulong)row) % (ulong)left-- < (ulong)(most - taken))
                {
                    rows[taken++] = row;
                }
            }
        }
        return rows;
    }

    /// <summary>One column of an array, at the given rising rows.</summary>
    public double[] Gather(ResultArray array, long[] rows, int column = 0) => Gather(array, rows, [column])[0];

    /// <summary>Several columns of an array, each at the given rising rows.</summary>
    public double[][] Gather(ResultArray array, long[] rows, int[] columns)
    {
        double[][] gathered = Array.ConvertAll(columns, _ => new double[rows.Length]);
        var reader = new RowReader(File, array, File.Members > 100L * rows.Length ? 1 : BlockValues);
        for (int index = 0; index < rows.Length; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            ReadOnlySpan<double> row = reader[rows[index]];
            for (int column = 0; column < columns.Length; column++)
            {
                gathered[column][index] = row[columns[column]];
            }
        }
        return gathered;
    }

    /// <summary>The mean of each column over every solved member.</summary>
    public double[] Mean(ResultArray array)
    {
        double[] sums = new double[array.RowLength];
        var reader = new RowReader(File, array, BlockValues);
        foreach (long row in SolvedRows())
        {
            ReadOnlySpan<double> values = reader[row];
            for (int column = 0; column < sums.Length; column++)
            {
                sums[column] += values[column];
            }
        }
        long solved = Solved;
        return Array.ConvertAll(sums, sum => sum / solved);
    }

    /// <summary>The largest value of a per-member array over every solved member.</summary>
    public double Largest(ResultArray array)
    {
        var reader = new RowReader(File, array, BlockValues);
        return SolvedRows().Aggregate(double.NaN, (largest, row) => double.MaxNumber(largest, reader[row][0]));
    }
}
