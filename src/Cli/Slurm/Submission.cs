namespace HepBGpu.Cli.Slurm;

/// <summary>
/// A job array for the unfinished shards, and a merge that depends on it. Requests are arguments of sbatch and not
/// #SBATCH lines, whose quoting differs from the shell's.
/// </summary>
internal sealed class Submission(
    ShardFolder folder,
    List<int> unfinished,
    string[] runArguments,
    bool overwrite,
    string[] taskRequests,
    string[] mergeRequests
)
{
    private const string TaskFile = "task.sh";
    private const string MergeFile = "merge.sh";
    private const string JobsFile = "jobs";

    public List<int> Unfinished { get; } = unfinished;

    private string TaskScript => Scripts.Task(folder, runArguments);
    private string MergeScript => Scripts.Merge(folder, overwrite);

    /// <summary>What <see cref="Submit"/> would write and run.</summary>
    public string Describe() =>
        string.Concat(
            $"==> {folder[TaskFile]} <==\n{TaskScript}\n==> {folder[MergeFile]} <==\n{MergeScript}\n==> commands <==\n",
            Unfinished.Count == 0 ? "" : $"sbatch {Shell.Line(TaskArguments())}\n",
            $"sbatch {Shell.Line(MergeArguments(Unfinished.Count == 0 ? null : "ARRAY_JOB"))}\n"
        );

    /// <summary>Discards the given shards, submits the jobs, and gives their numbers.</summary>
    public (string? Array, string Merge) Submit(List<int> discarded)
    {
        Shell.Run("sbatch", "--version");
        RefuseLiveJobs();
        Directory.CreateDirectory(folder.Path);
        File.WriteAllText(folder[TaskFile], TaskScript);
        File.WriteAllText(folder[MergeFile], MergeScript);

        // Slurm judges both requests before anything is discarded or started.
        if (Unfinished.Count > 0)
        {
            Sbatch(["--test-only", .. TaskArguments()]);
        }
        Sbatch(["--test-only", .. MergeArguments(array: null)]);
        discarded.ForEach(folder.Discard);

        string? array = Unfinished.Count == 0 ? null : Sbatch(TaskArguments());
        try
        {
            string merge = Sbatch(MergeArguments(array));
            File.WriteAllText(folder[JobsFile], array is null ? merge : $"{array},{merge}");
            return (array, merge);
        }
        catch (InputException) when (array is not null)
        {
            Shell.Run("scancel", array);
            throw;
        }
    }

    private static string Sbatch(string[] arguments) =>
        Shell.Run("sbatch", arguments) switch
        {
            (0, string output, _) => output.Split('\n')[^1].Split(';')[0],
            (_, _, string error) => throw new InputException(
                $"Slurm refused the job, so nothing is queued:\n{error}\nMend the request; --dry-run shows it."
            ),
        };

    /// <summary>Runs of consecutive numbers, as in 0-3,7.</summary>
    private static string Ranges(List<int> numbers) =>
        string.Join(
            ',',
            numbers
                .Index()
                .GroupBy(pair => pair.Item - pair.Index, pair => pair.Item)
                .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}")
        );

    private string[] TaskArguments() =>
        [
            .. Common("hepb", LogPattern("shard-%a.log", "shards.log")),
            $"--signal=B:USR1@{TimeLimit.WarningSeconds(taskRequests)}",
            $"--array={Ranges(Unfinished)}",
            .. taskRequests,
            folder[TaskFile],
        ];

    private string[] MergeArguments(string? array) =>
        [
            .. Common("hepb-merge", LogPattern("merge.log", "merge.log")),
            .. array is null ? [] : new[] { $"--dependency=afterok:{array}", "--kill-on-invalid-dep=yes" },
            .. mergeRequests,
            folder[MergeFile],
        ];

    private string[] Common(string name, string log) =>
        [
            "--parsable",
            $"--job-name={name}",
            "--nodes=1",
            "--ntasks=1",
            "--requeue",
            $"--chdir={folder.Path}",
            $"--output={log}",
            "--open-mode=append",
        ];

    /// <summary>
    /// Slurm expands % in a log's whole path, unless the path has a backslash: then it expands nothing, and the tasks
    /// share a log.
    /// </summary>
    private string LogPattern(string name, string plainName) =>
        folder.Path.Contains('\\', StringComparison.Ordinal)
            ? folder[plainName].Replace(@"\", @"\\", StringComparison.Ordinal)
            : $"{folder.Path.Replace("%", "%%", StringComparison.Ordinal)}/{name}";

    private void RefuseLiveJobs()
    {
        if (
            File.Exists(folder[JobsFile])
            && File.ReadAllText(folder[JobsFile]).Trim() is string jobs
            && Shell.Run("squeue", "--noheader", "--format=%i", $"--jobs={jobs}") is (0, { Length: > 0 }, _)
        )
        {
            throw new InputException(
                $"{folder.Output.Given}: the jobs of an earlier submission are still in the queue. "
                    + $"Wait for them, or end them with `scancel {jobs.Replace(',', ' ')}`."
            );
        }
    }
}
