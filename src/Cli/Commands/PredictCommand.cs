using System.CommandLine;
using System.Text.Json.Nodes;
using HepBGpu.Analysis.Fitting;
using HepBGpu.Cli.Calibration;
using HepBGpu.Cli.Plotting;
using HepBGpu.Cli.Terminal;
using HepBGpu.Results.Files;
using HepBGpu.Scenarios.Calibration;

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
            var plan = new FitPlan(input.Read(parsed));
            (Draw[] posterior, IEnumerable<string> inputs) = plan.ReadPosterior(
                draws.Name,
                parsed.GetRequiredValue(draws)
            );
            Observation[] wanted =
            [
                .. plan.Surveys.SelectMany(survey => survey.Rows).Where(row => row.IsHeldOut || parsed.GetValue(all)),
            ];
            if (wanted.Length == 0)
            {
                throw plan.Location.Error(
                    "no row of the surveys is held out of the fit",
                    "Narrow 'years', add a survey with held_out = true, or pass --all to score the fitted rows."
                );
            }
            string? plotPath = parsed.GetValue(plot);
            using PendingFile? picture = plotPath is null
                ? null
                : Figure.Claim(plotPath, parsed.GetValue(force), inputs);

            SurveyReport.NoteRows(session, plan);
            using var model = new SurveyModel(
                plan,
                wanted,
                posterior,
                devices.Read(parsed, session),
                session.Cancellation
            );
            (Prediction[] rows, int failed) = Prediction.Make(model, posterior);
            if (picture is not null)
            {
                new Figure([.. SurveyFigure.Charts(rows)]).Save(picture, plotPath!);
            }
            if (parsed.GetValue(json))
            {
                session.WriteJson(
                    SurveyReport.AddTo(new JsonObject { ["draws"] = posterior.Length, ["failed"] = failed }, plan, rows)
                );
            }
            else
            {
                SurveyReport.WriteScores(session, rows);
            }
            if (failed > 0)
            {
                session.Error.WriteLine(
                    $"warning: {failed} of {posterior.Length} draws failed and are left out. "
                        + $"In the last of them, {model.LastFailure}"
                );
            }
            return failed > 0 ? ExitStatus.FailedMembers : ExitStatus.Done;
        });
        return command;
    }
}
