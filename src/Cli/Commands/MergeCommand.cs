using System.CommandLine;
using HepBGpu.Cli.Terminal;
using HepBGpu.Core;

namespace HepBGpu.Cli.Commands;

internal static class MergeCommand
{
    public static Command Create(Session session)
    {
        var files = new Argument<string[]>("SHARD")
        {
            Description = "Every file that `hepb run --shard` wrote for the sweep, in any order.",
            Arity = ArgumentArity.OneOrMore,
        };
        var command = new Command(
            "merge",
            "Join a sweep's shards into the file that one run would have written.\nThe exit status is as for run."
        )
        {
            files,
        };
        Option<string> output = command.With(RunCommand.OutputOption());
        (Option<bool> force, Option<bool> json) = (command.WithForce(), command.WithJson());
        command.SetAction(parsed =>
        {
            string[] paths = Wildcards.Expand(parsed.GetRequiredValue(files));
            if (
                Array.Find(paths, word => word.StartsWith("--", StringComparison.Ordinal) && !File.Exists(word))
                is string stray
            )
            {
                throw new InputException($"unexpected '{Location.Printable(stray)}'. See `hepb merge --help`.");
            }
            string path = parsed.GetRequiredValue(output);
            ShardSet shards = ShardSet.Read(paths);
            using var meter = new ProgressMeter(session, shards.Members);
            RunSummary summary = shards.Merge(
                path,
                new RunOptions
                {
                    Overwrite = parsed.GetValue(force),
                    Progress = meter,
                    Log = meter.Log,
                },
                session.Cancellation
            );
            meter.Dispose();
            return RunOutcome.Report(
                session,
                summary,
                path,
                $" from {paths.Length} shard{(paths.Length == 1 ? "" : "s")}",
                meter.Seconds,
                parsed.GetValue(json)
            );
        });
        return command;
    }
}
