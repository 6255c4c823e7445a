using HepBGpu.Results.Hdf5;

namespace HepBGpu.Results.Files;

/// <summary>What a run needs to know of a results file that is already there.</summary>
internal static class FinishedFile
{
    /// <summary>Between the devices of the runs or shards that made one file.</summary>
    public const string DeviceSeparator = "; ";

    private const int BlockRows = 1 << 16;

    public static Origin OriginOf(ResultFile file) => Origin.Of(name => file.Text(name) ?? "");

    public static Origin ReadOrigin(string path)
    {
        using var file = ResultFile.Open(path);
        return OriginOf(file);
    }

    /// <summary>
    /// Whether the output already holds these results. Any other file there is an error, unless it may be replaced.
    /// </summary>
    public static bool Holds(OutputPath output, Origin wanted, bool overwrite)
    {
        if (!File.Exists(output.Full))
        {
            return false;
        }
        string? problem;
        try
        {
            problem = ReadOrigin(output.Full).Difference(wanted) is string difference ? $"was made {difference}" : null;
        }
        catch (InputException)
        {
            problem = "cannot be read as results";
        }
        if (problem is not null && !overwrite)
        {
            throw new InputException(
                $"{output.Given}: the file exists, and {problem}. Choose another name, or pass --force to replace it."
            );
        }
        return problem is null;
    }

    /// <summary>Goes through a file's members, and gives the first one's number. They must be consecutive.</summary>
    /// <param name="file">The results.</param>
    /// <param name="visit">Given each member's number, status and error estimate.</param>
    public static long Scan(ResultFile file, Action<long, MemberStatus, double> visit)
    {
        int block = (int)Math.Min(BlockRows, file.Members);
        (long[] members, int[] statuses, double[] estimates) = (new long[block], new int[block], new double[block]);
        long first = 0;
        for (long row = 0; row < file.Members; row += block)
        {
            int count = (int)Math.Min(block, file.Members - row);
            file.Read(file[DatasetNames.Member], row, members.AsMemory(0, count));
            file.Read(file[DatasetNames.Status], row, statuses.AsMemory(0, count));
            file.Read(file[DatasetNames.ErrorEstimate], row, estimates.AsMemory(0, count));
            first = row == 0 ? members[0] : first;
            for (int index = 0; index < count; index++)
            {
                visit(members[index], (MemberStatus)statuses[index], estimates[index]);
                if (members[index] != first + row + index)
                {
                    throw new InputException(
                        $"{file.Path}: the file is damaged: row {row + index} should hold member "
                            + $"{first + row + index}. Copy it again, or repeat its run with --force."
                    );
                }
            }
        }
        return first;
    }
}
