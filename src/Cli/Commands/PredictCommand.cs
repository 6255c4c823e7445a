using System.CommandLine;
using HepBGpu.Cli.Calibration;
using HepBGpu.Cli.Plotting;
using HepBGpu.Cli.Terminal;

namespace HepBGpu.Cli.Commands;

internal static class PredictCommand
{
    public static Command Create(Session session)
    {
        var command = new Command("predict", "Score a posterior on the surveys that were held out of its fit.");
        var input = new ScenarioArguments(command, session);
        Option<string> draws = command.With(
            new Option<string>("--draws")
            {
                Description = "The posterior that `hepb fit` wrote.",
                HelpName = "POSTERIOR.csv",
                Required = true,
            }
        );
        Option<bool> all = command.With(
            new Option<bool>("--all") { Description = "Include the rows that were fitted." }
        );
        Option<string?> plot = command.With(
            new Option<string?>("--plot") { Description = "Draw the predictions, as .svg or .png.", HelpName = "FILE" }
        );
        var devices = new DeviceArguments(command);
        (Option<bool> force, Option<bool> json) = (command.WithForce(), command.WithJson());
        command.SetAction(parsed =>
        {
            using var watcher = new AnalysisWatcher(session, parsed.GetValue(plot), parsed.GetValue(force));
            RunOptions where = devices.Read(parsed, session);
            PredictResult result = Hepb.Predict(
                input.LoadForAnalysis(parsed),
                parsed.GetRequiredValue(draws),
                new PredictOptions
                {
                    AllRows = parsed.GetValue(all),
                    Device = where.Device,
                    Precision = where.Precision,
                    Threads = where.Threads,
                    Log = watcher.Log,
                    Watcher = watcher,
                },
                session.Cancellation
            );
            watcher.Plot(() => new Figure([.. SurveyFigure.Charts(result.Predictions)]));
            watcher.Show(() => SurveyReport.Write(session, result, parsed.GetValue(json)));
            return result.Failed > 0 ? ExitStatus.FailedMembers : ExitStatus.Done;
        });
        return command;
    }
}
