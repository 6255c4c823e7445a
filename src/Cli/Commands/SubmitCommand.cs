using System.CommandLine;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using HepBGpu.Cli.Slurm;
using HepBGpu.Cli.Terminal;
using HepBGpu.Core;
using HepBGpu.Host.Storage;
using HepBGpu.Results;
using HepBGpu.Results.Files;
using HepBGpu.Scenarios;

namespace HepBGpu.Cli.Commands;

internal static partial class SubmitCommand
{
    private const int DefaultShards = 16;
    private const int MostShards = 100_000;

    public static Command Create(Session session)
    {
        var command = new Command(
            "submit",
            "Run a sweep on Slurm, as an array of shards and a merge that waits for them.\n"
                + "The same command again goes on with whatever is unfinished."
        );
        var input = new ScenarioArguments(command, session);
        Option<string?> output = command.With(
            new Option<string?>("--output", "-o")
            {
                Description = "The file to write; by default the scenario's name with .h5, in this folder.",
                HelpName = "OUT.h5",
            }
        );
        Option<int?> shards = command.With(
            new Option<int?>("--shards")
            {
                Description = $"How many tasks to cut the sweep into; by default {DefaultShards}.",
                HelpName = "N",
            }
        );
        Option<string> device = command.With(RunCommand.DeviceOption());
        Func<ParseResult, Precision> precision = command.WithPrecision();
        var requests = new SlurmArguments(command);
        Option<bool> dryRun = command.With(
            new Option<bool>("--dry-run")
            {
                Description = "Print the scripts and the sbatch commands; write and submit nothing.",
            }
        );
        Option<bool> force = command.With(
            new Option<bool>("--force") { Description = "Replace the output, and any shards made from other inputs." }
        );
        Option<bool> json = command.WithJson();
        command.SetAction(parsed =>
        {
            Study study = input.Load(parsed).Study;
            string scenario = Path.GetFullPath(parsed.GetRequiredValue<string>("SCENARIO"));
            var target = new OutputPath(
                parsed.GetValue(output) ?? Path.GetFileNameWithoutExtension(scenario) + ".h5",
                study.InputPaths
            );
            Provenance provenance = Schemas.ProvenanceOf(study, precision(parsed) == Precision.F32);
            bool overwrite = parsed.GetValue(force);
            if (FinishedFile.Holds(target, provenance.Origin, overwrite))
            {
                RunSummary summary = RunSummary.Read(target.Full);
                return RunOutcome.Report(
                    session,
                    summary,
                    target.Given,
                    ", already finished from the same inputs; nothing was submitted",
                    seconds: 0,
                    parsed.GetValue(json)
                );
            }

            var folder = new ShardFolder(target, CountShards(parsed.GetValue(shards), study.Design.Count));
            (List<int> unfinished, List<int> foreign) = folder.Inspect(
                shard => provenance.Origin with { Shard = shard.ToString() },
                overwrite
            );
            string[] run =
            [
                scenario,
                "--device",
                CheckDevice(parsed.GetRequiredValue(device)),
                "--precision",
                provenance.Precision,
                .. study.Assignments.SelectMany(setting => new[] { "--set", setting }),
                .. parsed.GetValue<string?>("--data") is string data
                    ? ["--data", Path.GetFullPath(data)]
                    : Array.Empty<string>(),
            ];
            string[] forTasks = requests.ForTasks(parsed);
            var plan = new Submission(folder, unfinished, run, overwrite, forTasks, requests.ForMerge(parsed));
            if (SlurmArguments.StarvesCard(forTasks))
            {
                session.Error.WriteLine(
                    "warning: each task asks for a GPU but for no cores, and one core cannot keep a card busy. "
                        + "Add --cpus-per-task 8, unless the cluster gives each GPU its own."
                );
            }
            (string? Array, string? Merge) jobs = parsed.GetValue(dryRun) ? default : plan.Submit(foreign);
            Report(session, plan, folder, jobs, parsed.GetValue(json));
            return ExitStatus.Done;
        });
        return command;
    }

    private static int CountShards(int? wanted, long members)
    {
        int count = wanted ?? (int)Math.Min(DefaultShards, members);
        long most = Math.Min(members, MostShards);
        return count >= 1 && count <= most
            ? count
            : throw new InputException($"--shards {count}: use from 1 to {most}.");
    }

    /// <summary>The nodes may have devices that this machine lacks, so only the spelling can be checked here.</summary>
    private static string CheckDevice(string device) =>
        device == "auto" || device.Split(',', StringSplitOptions.TrimEntries).All(DeviceName().IsMatch)
            ? device
            : throw new InputException(
                $"unknown device '{Location.Printable(device)}'. "
                    + "Use auto alone, or any of cpu, cuda[:N|:all], opencl[:N|:all] and ilgpu-cpu."
            );

    private static void Report(
        Session session,
        Submission plan,
        ShardFolder folder,
        (string? Array, string? Merge) jobs,
        bool json
    )
    {
        if (json)
        {
            session.WriteJson(
                new JsonObject
                {
                    ["output"] = folder.Output.Full,
                    ["folder"] = folder.Path,
                    ["shards"] = folder.Count,
                    ["unfinished"] = new JsonArray([.. plan.Unfinished.Select(index => (JsonNode)index)]),
                    ["array_job"] = jobs.Array,
                    ["merge_job"] = jobs.Merge,
                    ["plan"] = jobs.Merge is null ? plan.Describe() : null,
                }
            );
        }
        else if (jobs.Merge is null)
        {
            session.Output.Write(plan.Describe());
        }
        else
        {
            session.WriteTable(
                [
                    "tasks",
                    jobs.Array is null
                        ? "none: every shard is finished"
                        : $"job {jobs.Array}, for {plan.Unfinished.Count} of {folder.Count} shards",
                ],
                ["merge", $"job {jobs.Merge}, into {folder.Output.Full}"],
                ["logs", folder.Path]
            );
        }
    }

    [GeneratedRegex(@"\A(cpu|ilgpu-cpu|(cuda|opencl)(:([0-9]+|all))?)\z")]
    private static partial Regex DeviceName();
}
