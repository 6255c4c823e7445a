using System.CommandLine;
using HepBGpu.Cli.Terminal;
using HepBGpu.Host.Devices;

namespace HepBGpu.Cli.Commands;

internal static class RunCommand
{
    public static Command Create(Session session)
    {
        var command = new Command(
            "run",
            "Simulate one member or a sweep into an HDF5 file.\n"
                + "Exit status: 0 done, 2 bad input, 3 done but some members failed, 1 anything else."
        );
        var input = new ScenarioArguments(command, session);
        Option<string> output = command.With(OutputOption());
        Option<string> device = command.With(DeviceOption());
        Func<ParseResult, Precision> precision = command.WithPrecision();
        Option<bool> resume = command.With(
            new Option<bool>("--resume")
            {
                Description = "Go on from where a stopped run left off, or start if there is none.",
            }
        );
        Option<string?> shard = command.With(
            new Option<string?>("--shard")
            {
                Description = "Run only part I of N, counting from 0. `hepb merge` joins the parts.",
                HelpName = "I/N",
            }
        );
        Option<double> interval = command.With(
            new Option<double>("--checkpoint-every")
            {
                Description = "How often finished members are made safe on disk; 0 keeps no checkpoint.",
                HelpName = "SECONDS",
                DefaultValueFactory = _ => new RunOptions().CheckpointInterval.TotalSeconds,
            }
        );
        Option<int?> threads = command.WithThreads();
        Option<bool> force = command.WithForce();
        Option<bool> json = command.WithJson();
        command.SetAction(parsed =>
        {
            CpuDevice.Prepare(precision(parsed) == Precision.F32);
            Shard? part = parsed.GetValue(shard) is string text ? Shard.Parse(text) : null;
            Scenario scenario = input.Load(parsed);
            string path = parsed.GetRequiredValue(output);
            (long first, long end) = Shard.Range(part, scenario.Members);
            using var meter = new ProgressMeter(session, end - first);
            var options = new RunOptions
            {
                Device = parsed.GetRequiredValue(device),
                Precision = precision(parsed),
                Threads = parsed.GetValue(threads),
                Overwrite = parsed.GetValue(force),
                Resume = parsed.GetValue(resume),
                Shard = part,
                CheckpointInterval = parsed.GetValue(interval) is >= 0 and <= int.MaxValue and double seconds
                    ? TimeSpan.FromSeconds(seconds)
                    : TimeSpan.MinValue,
                Progress = meter,
                Resuming = meter.Skip,
                Solving = meter.RunAhead,
                Log = meter.Log,
            };
            RunSummary summary = Sweep.Run(scenario, path, options, session.Cancellation);
            meter.Dispose();
            string how =
                summary.Resumed == summary.Members
                    ? $", all done earlier on {summary.Device}"
                    : $"{(summary.Resumed > 0 ? $", the last {summary.Members - summary.Resumed}" : "")} in "
                        + $"{Amounts.Seconds(meter.Seconds)} on {summary.Device}";
            return RunOutcome.Report(session, summary, path, how, meter.Seconds, parsed.GetValue(json), scenario.Study);
        });
        return command;
    }

    public static Option<string> OutputOption() =>
        new("--output", "-o")
        {
            Description = "The file to write.",
            HelpName = "OUT.h5",
            Required = true,
        };

    public static Option<string> DeviceOption() =>
        new("--device")
        {
            Description = "auto, cpu, cuda[:N|:all], opencl[:N|:all] or ilgpu-cpu. Join several with commas.",
            DefaultValueFactory = _ => "auto",
        };
}
