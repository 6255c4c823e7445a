using System.CommandLine;
using HepBGpu.Core;

namespace HepBGpu.Cli.Commands;

/// <summary>The options of <c>submit</c> that go to <c>sbatch</c> as they are. Slurm judges their values.</summary>
internal sealed class SlurmArguments
{
    private static readonly string[] Reserved =
    [
        "--array",
        "--dependency",
        "--wrap",
        "--chdir",
        "--test-only",
        "--quiet",
    ];

    private readonly Option<string?>[] shared;
    private readonly Option<string?>[] tasksOnly;
    private readonly Option<string[]> moreForTasks;
    private readonly Option<string[]> moreForMerge;

    public SlurmArguments(Command command)
    {
        Option<string?> Add(string name, string value, string description) =>
            command.With(new Option<string?>(name) { Description = description, HelpName = value });
        Option<string[]> AddMore(string name, string whom) =>
            command.With(
                new Option<string[]>(name)
                {
                    Description = $"Another sbatch option for {whom}, as in {name}=--qos=long. May be repeated.",
                    HelpName = "OPTION",
                }
            );

        shared =
        [
            Add("--partition", "NAME", "The partition."),
            Add("--account", "NAME", "The account to charge."),
            Add("--time", "LIMIT", "The time limit of each job, such as 4:00:00. A task near it requeues itself."),
        ];
        tasksOnly =
        [
            Add("--cpus-per-task", "N", "Cores for each task, which runs a thread on each."),
            Add("--mem", "SIZE", "Memory for each task, such as 2G."),
            Add("--gpus", "[TYPE:]N", "GPUs for each task."),
            Add("--gres", "LIST", "Generic resources for each task, such as gpu:1."),
        ];
        (moreForTasks, moreForMerge) = (AddMore("--sbatch", "the tasks"), AddMore("--merge-sbatch", "the merge"));
    }

    public string[] ForTasks(ParseResult parsed) =>
        [.. Given(parsed, [.. shared, .. tasksOnly]), .. More(parsed, moreForTasks)];

    public static bool StarvesCard(string[] forTasks)
    {
        bool Has(params string[] starts) =>
            forTasks.Any(word => starts.Any(start => word.StartsWith(start, StringComparison.Ordinal)));
        return Has("--gpus", "--gres=gpu") && !Has("--cpus-per-", "--exclusive", "--mincpus");
    }

    public string[] ForMerge(ParseResult parsed) => [.. Given(parsed, shared), .. More(parsed, moreForMerge)];

    private static IEnumerable<string> Given(ParseResult parsed, Option<string?>[] options) =>
        options
            .Where(option => parsed.GetValue(option) is not null)
            .Select(option => $"{option.Name}={parsed.GetValue(option)}");

    /// <summary>sbatch would take a word without dashes for the script.</summary>
    private static string[] More(ParseResult parsed, Option<string[]> option)
    {
        string[] words = parsed.GetValue(option) ?? [];
        foreach (string word in words)
        {
            string given = $"{option.Name} '{Location.Printable(word)}'";
            if (!word.StartsWith("--", StringComparison.Ordinal) || word.Length == 2)
            {
                throw new InputException(
                    $"{given}: give one long option with its value, as in {option.Name}=--qos=long."
                );
            }
            if (Reserved.Contains(word.Split('=')[0]))
            {
                throw new InputException(
                    $"{given}: this would break the link between the tasks and the merge. "
                        + "Leave it out; --dry-run prints commands that you can change."
                );
            }
        }
        return words;
    }
}
