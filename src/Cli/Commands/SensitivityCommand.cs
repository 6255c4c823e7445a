using System.CommandLine;
using HepBGpu.Analysis.Sensitivity;
using HepBGpu.Analysis.Summaries;
using HepBGpu.Cli.Plotting;
using HepBGpu.Cli.Reports;
using HepBGpu.Cli.Terminal;
using HepBGpu.Core;
using HepBGpu.Results.Files;
using HepBGpu.Results.Hdf5;
using HepBGpu.Scenarios;

namespace HepBGpu.Cli.Commands;

internal static class SensitivityCommand
{
    public static Command Create(Session session)
    {
        var command = new Command(
            "sensitivity",
            "Rank the swept parameters by their influence on one outcome: Sobol indices and PRCC, "
                + "with 95% intervals.\nIn place of the scenario, give a finished sweep's .h5 file."
        );
        var input = new ScenarioArguments(command, session);
        Option<string> output = command.With(
            new Option<string>("--output")
            {
                Description = "The outcome: a series, r0 or r_control.",
                HelpName = "NAME",
                Required = true,
            }
        );
        Option<double?> at = command.With(
            new Option<double?>("--at", "--freeze")
            {
                Description = "Take a series in this year, by default the last; for r0, hold the rates at this year's.",
                HelpName = "YEAR",
            }
        );
        Option<long?> samples = command.With(
            new Option<long?>("--samples")
            {
                Description = "Samples, of parameters + 2 runs each; by default the sweep's members.",
                HelpName = "N",
            }
        );
        Option<string?> plot = command.With(
            new Option<string?>("--plot") { Description = "Also draw the indices.", HelpName = "FIGURE.png|svg" }
        );
        Option<string> device = command.With(
            new Option<string>("--device") { Description = "As for `hepb run`.", DefaultValueFactory = _ => "auto" }
        );
        Func<ParseResult, Precision> precision = command.WithPrecision();
        Option<int?> threads = command.WithThreads();
        Option<bool> force = command.WithForce();
        Option<bool> json = command.WithJson();
        command.SetAction(parsed =>
        {
            if (
                parsed.GetValue(threads) is < 1 or > Limits.Threads
                || (parsed.GetValue(at) is double year && !double.IsFinite(year))
            )
            {
                throw new InputException($"--threads must be from 1 to {Limits.Threads}, and --at a finite year.");
            }
            string path = parsed.GetRequiredValue((Argument<string>)command.Arguments[0]);
            string? figurePath = parsed.GetValue(plot);
            Study? study = Path.GetExtension(path).ToUpperInvariant() is ".H5" or ".HDF5"
                ? null
                : ScenarioResponses.Resample(input.Read(parsed), parsed.GetValue(samples));
            using PendingFile? figure = figurePath is null
                ? null
                : Figure.Claim(figurePath, parsed.GetValue(force), study?.InputPaths ?? [path]);
            Responses responses = study is null ? Read(parsed, path) : Solve(parsed, study);
            var report = new SensitivityReport(parsed.GetRequiredValue(output), responses, new Influences(responses));
            report.Write(session, parsed.GetValue(json));
            if (figure is not null)
            {
                report.ToFigure().Save(figure, figurePath!);
            }
            return responses.Failed == 0 ? ExitStatus.Done : ExitStatus.FailedMembers;
        });
        return command;

        Responses Read(ParseResult parsed, string path)
        {
            if (
                command.Options.FirstOrDefault(option =>
                    option.Name is "--set" or "--samples" && parsed.GetResult(option) is { Implicit: false }
                )
                is Option idle
            )
            {
                throw new InputException(
                    $"{path}: these members are already solved, so {idle.Name} has no effect. "
                        + "Leave it out, or give the scenario."
                );
            }
            using ResultFile file = ResultFile.Open(path);
            return FileResponses.Of(
                new ResultSet(file, cancellation: session.Cancellation),
                parsed.GetRequiredValue(output),
                parsed.GetValue(at)
            );
        }

        Responses Solve(ParseResult parsed, Study study)
        {
            using var meter = new ProgressMeter(session, study.Design.Count);
            var options = new RunOptions
            {
                Device = parsed.GetRequiredValue(device),
                Precision = precision(parsed),
                Threads = parsed.GetValue(threads),
                Progress = meter,
                Log = meter.Log,
            };
            return ScenarioResponses.Of(
                study,
                parsed.GetRequiredValue(output),
                parsed.GetValue(at),
                options,
                session.Cancellation
            );
        }
    }
}
