using System.Text.Json.Nodes;
using HepBGpu.Analysis.Fitting;
using HepBGpu.Cli.Terminal;
using HepBGpu.Core;
using HepBGpu.Scenarios.Calibration;

namespace HepBGpu.Cli.Calibration;

/// <summary>What became of the surveys' rows, and how well the model meets them.</summary>
internal static class SurveyReport
{
    private const int MostLinesListed = 8;

    public static void NoteRows(Session session, FitPlan plan)
    {
        foreach (Survey survey in plan.Surveys)
        {
            int heldOut = survey.Rows.Count(row => row.IsHeldOut);
            session.Error.WriteLine(
                Location.Printable(
                    $"{survey.Name}: {survey.Rows.Count - heldOut} rows to fit, {heldOut} held out, "
                        + $"{survey.Unusable.Values.Sum(lines => lines.Count)} unusable"
                )
            );
            foreach ((string reason, List<long> lines) in survey.Unusable)
            {
                string more = lines.Count > MostLinesListed ? ", ..." : "";
                session.Error.WriteLine(
                    Location.Printable(
                        $"  {lines.Count} with {reason}: line{(lines.Count > 1 ? "s" : "")} "
                            + $"{string.Join(", ", lines.Take(MostLinesListed))}{more}"
                    )
                );
            }
        }
    }

    public static void WriteScores(Session session, Prediction[] rows)
    {
        List<(string Name, Scores Scores)> lines =
        [
            .. rows.GroupBy(row => row.Row.Survey).Select(survey => (survey.Key, Scores.Of([.. survey]))),
        ];
        session.WriteTable([
            ["survey", "rows", "within 95% predictive interval", "mean absolute error", "mean error", "mean log score"],
            .. lines
                .Append((Name: "all", Scores: Scores.Of(rows)))
                .Take(lines.Count == 1 ? 1 : int.MaxValue)
                .Select(line =>
                    new[]
                    {
                        line.Name,
                        $"{line.Scores.Rows}",
                        $"{line.Scores.Coverage:0%}",
                        $"{line.Scores.MeanAbsoluteError:0.0000}",
                        $"{line.Scores.MeanError:+0.0000;-0.0000;0}",
                        $"{line.Scores.LogScore:0.00}",
                    }
                ),
        ]);
    }

    public static JsonObject AddTo(JsonObject json, FitPlan plan, Prediction[] rows)
    {
        json["scores"] = Json(rows);
        json["surveys"] = Estimates.List(
            plan.Surveys.Select(survey => new JsonObject
            {
                ["name"] = survey.Name,
                ["scores"] = Json(Array.FindAll(rows, row => row.Row.Survey == survey.Name)),
                ["unusable"] = Estimates.List(
                    survey.Unusable.Select(each => new JsonObject
                    {
                        ["reason"] = each.Key,
                        ["lines"] = Estimates.List(each.Value.Select(line => (JsonNode)line)),
                    })
                ),
                ["rows"] = Estimates.List(rows.Where(row => row.Row.Survey == survey.Name).Select(Json)),
            })
        );
        return json;
    }

    private static JsonObject? Json(Prediction[] rows) =>
        rows.Length > 0 && Scores.Of(rows) is Scores scores
            ? new JsonObject
            {
                ["rows"] = scores.Rows,
                ["coverage"] = scores.Coverage,
                ["mean_absolute_error"] = scores.MeanAbsoluteError,
                ["mean_error"] = scores.MeanError,
                ["log_score"] = scores.LogScore,
            }
            : null;

    private static JsonObject Json(Prediction row) =>
        new()
        {
            ["line"] = row.Row.Line,
            ["held_out"] = row.Row.IsHeldOut,
            ["year"] = row.Row.Time,
            ["stratum"] = row.Row.Stratum.Name,
            ["age_from"] = row.Row.Ages?.From,
            ["age_to"] = row.Row.Ages?.To,
            ["size"] = row.Row.Size,
            ["positives"] = row.Row.Positives,
            ["positives_low"] = row.Fewest,
            ["positives_high"] = row.Most,
            ["model"] = Estimates.Json(row.Model),
            ["log_score"] = row.LogScore,
        };
}
