using System.CommandLine;
using HepBGpu.Analysis.Fitting;
using HepBGpu.Cli.Calibration;
using HepBGpu.Cli.Plotting;
using HepBGpu.Cli.Terminal;
using HepBGpu.Results.Files;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Calibration;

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
            var plan = new FitPlan(input.Read(parsed));
            Study study = plan.Study;
            RunOptions options = devices.Read(parsed, session);
            string path = parsed.GetRequiredValue(output);
            string plotPath = parsed.GetValue(plot) ?? Path.ChangeExtension(path, "svg");
            if (Path.GetExtension(path).ToUpperInvariant() is ".H5" or ".XLSX" or ".SVG" or ".PNG")
            {
                throw new InputException($"{path}: the posterior is a CSV file. End its name in .csv.");
            }
            string[] inputs = [.. study.InputPaths];
            using var table = new PendingFile(path, parsed.GetValue(force), inputs);
            using PendingFile picture = Figure.Claim(plotPath, parsed.GetValue(force), inputs);
            var checkpoint = new FitCheckpoint(path, study, options.Precision);
            if (checkpoint.Exists && !parsed.GetValue(resume) && !parsed.GetValue(force))
            {
                throw new InputException(
                    $"{checkpoint.Path}: a stopped fit left this checkpoint. "
                        + "Pass --resume to go on with it, or --force to start again."
                );
            }
            SamplerState? saved = checkpoint.Exists && parsed.GetValue(resume) ? checkpoint.Read(plan) : null;

            SurveyReport.NoteRows(session, plan);
            using var fit = new Fit(plan, options, session.Cancellation);
            var posterior = new Posterior(plan, Sample(session, fit, saved, checkpoint));
            (Prediction[] rows, _) = Prediction.Make(fit.Model, Array.ConvertAll(posterior.Values, plan.DrawOf));
            new Figure([.. SurveyFigure.Charts(rows), .. SurveyFigure.Marginals(plan, posterior)])
            {
                Banner = posterior.HasConverged ? null : "The sampler has NOT converged: do not rely on this posterior",
            }.Save(picture, plotPath);
            posterior.Write(table.Stream);
            table.Publish();
            checkpoint.Delete();
            new FitReport(plan, posterior, rows, fit.Model.LastFailure).Write(
                session,
                path,
                plotPath,
                parsed.GetValue(json)
            );
            return parsed.GetValue(mustConverge) && !posterior.HasConverged ? ExitStatus.Failed : ExitStatus.Done;
        });
        return command;
    }

    private static SamplerState Sample(Session session, Fit fit, SamplerState? state, FitCheckpoint checkpoint)
    {
        session.Error.WriteLine(
            state is null
                ? $"If this fit is stopped, --resume goes on from {checkpoint.Path}."
                : $"resuming after {state.Runs} runs"
        );
        foreach (SamplerState next in fit.Run(state))
        {
            checkpoint.Write(state = next);
            session.Error.WriteLine(
                next.Stages is [.., Stage stage]
                    ? $"stage {next.Stages.Length}, move {stage.Moves}: likelihood to the power "
                        + $"{stage.Temperature:g3}, correlation {stage.Correlation:0.00}, {next.Runs} runs"
                    : $"priors: {next.Runs} runs"
            );
        }
        return state!;
    }
}
