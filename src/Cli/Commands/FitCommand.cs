using System.CommandLine;
using HepBGpu.Cli.Calibration;
using HepBGpu.Cli.Plotting;
using HepBGpu.Cli.Terminal;

namespace HepBGpu.Cli.Commands;

internal static class FitCommand
{
    public static Command Create(Session session)
    {
        var command = new Command(
            "fit",
            "Calibrate the parameters under [fit.priors] to the counts or estimates under [fit.surveys]."
        );
        var input = new ScenarioArguments(command, session);
        Option<string> output = command.With(
            new Option<string>("--output", "-o")
            {
                Description = "The posterior, as a table of members for a sweep.",
                HelpName = "OUT.csv",
                Required = true,
            }
        );
        Option<string?> plot = command.With(
            new Option<string?>("--plot")
            {
                Description = "The plot of fit, .svg or .png; by default OUT.svg.",
                HelpName = "FILE",
            }
        );
        Option<bool> resume = command.With(
            new Option<bool>("--resume") { Description = "Go on from where a stopped fit left off." }
        );
        Option<bool> mustConverge = command.With(
            new Option<bool>("--require-convergence")
            {
                Description = "Exit with status 1 if the sampler has not converged. The files are still written.",
            }
        );
        var devices = new DeviceArguments(command);
        (Option<bool> force, Option<bool> json) = (command.WithForce(), command.WithJson());
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(output);
            string plotPath = parsed.GetValue(plot) ?? Path.ChangeExtension(path, "svg");
            using var watcher = new AnalysisWatcher(session, plotPath, parsed.GetValue(force));
            RunOptions where = devices.Read(parsed, session);
            FitResult result = Hepb.Fit(
                input.LoadForAnalysis(parsed),
                path,
                new FitOptions
                {
                    Overwrite = parsed.GetValue(force),
                    Resume = parsed.GetValue(resume),
                    Device = where.Device,
                    Precision = where.Precision,
                    Threads = where.Threads,
                    Log = watcher.Log,
                    Watcher = watcher,
                },
                session.Cancellation
            );
            watcher.Plot(() =>
                new Figure([
                    .. SurveyFigure.Charts(result.Predictions),
                    .. SurveyFigure.Marginals(result.Plan, result.Posterior),
                ])
                {
                    Banner = result.HasConverged
                        ? null
                        : "The sampler has NOT converged: do not rely on this posterior",
                }
            );
            if (!parsed.GetValue(json))
            {
                // The text says it.
                watcher.Conclusions.Remove($"warning: {FitResult.NotConverged}");
            }
            watcher.Show(() => new FitReport(result).Write(session, path, plotPath, parsed.GetValue(json)));
            return parsed.GetValue(mustConverge) && !result.HasConverged ? ExitStatus.Failed : ExitStatus.Done;
        });
        return command;
    }
}
