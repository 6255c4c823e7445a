using System.CommandLine;
using HepBGpu.Cli.Reports;
using HepBGpu.Cli.Terminal;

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
            string path = parsed.GetRequiredValue((Argument<string>)command.Arguments[0]);
            string outcome = parsed.GetRequiredValue(output);
            bool isSolved = Path.GetExtension(path).ToUpperInvariant() is ".H5" or ".HDF5";
            if (isSolved && input.HasSettings(parsed))
            {
                throw SensitivityCall.Idle(path, "--set");
            }
            using var watcher = new AnalysisWatcher(session, parsed.GetValue(plot), parsed.GetValue(force));
            var options = new SensitivityOptions
            {
                At = parsed.GetValue(at),
                Samples = parsed.GetValue(samples),
                Device = parsed.GetRequiredValue(device),
                Precision = precision(parsed),
                Threads = parsed.GetValue(threads),
                Progress = watcher,
                Log = watcher.Log,
                Watcher = watcher,
            };
            SensitivityResult result = isSolved
                ? Hepb.SensitivityOfFile(path, outcome, options, session.Cancellation)
                : Hepb.Sensitivity(input.LoadForAnalysis(parsed), outcome, options, session.Cancellation);
            var report = new SensitivityReport(outcome, result);
            watcher.Show(() => report.Write(session, parsed.GetValue(json)));
            watcher.Plot(report.ToFigure);
            return result.Failed == 0 ? ExitStatus.Done : ExitStatus.FailedMembers;
        });
        return command;
    }
}
