using System.Globalization;
using System.Text.Json.Nodes;
using HepBGpu.Analysis.Fitting;
using HepBGpu.Cli.Terminal;
using HepBGpu.Scenarios.Calibration;

namespace HepBGpu.Cli.Calibration;

/// <summary>How well the model meets the surveys' rows.</summary>
internal static class SurveyReport
{
    public static void Write(Session session, PredictResult result, bool asJson)
    {
        if (asJson)
        {
            var counts = new JsonObject { ["draws"] = result.Draws, ["failed"] = result.Failed };
            session.WriteJson(AddTo(counts, result.Plan, result.Predictions));
        }
        else
        {
            WriteScores(session, result.Predictions);
        }
    }

    public static void WriteScores(Session session, Prediction[] rows)
    {
        List<(string Name, Scores Scores)> lines =
        [
            .. rows.GroupBy(row => row.Row.Survey).Select(survey => (survey.Key, Scores.Of([.. survey]))),
        ];
        Scores all = Scores.Of(rows);
        IEnumerable<string> Shown(string[] ofCounts, string[] ofEstimates) =>
            [.. double.IsNaN(all.MeanError) ? [] : ofCounts, .. double.IsNaN(all.MeanRatio) ? [] : ofEstimates];
        static string Cell(double value, string format) =>
            double.IsNaN(value) ? "-" : value.ToString(format, CultureInfo.InvariantCulture);
        session.WriteTable([
            [
                "survey",
                "rows",
                "within 95% predictive interval",
                .. Shown(["mean absolute error", "mean error"], ["typical factor", "mean ratio"]),
                "mean log score",
            ],
            .. lines
                .Append((Name: "all", Scores: all))
                .Take(lines.Count == 1 ? 1 : int.MaxValue)
                .Select(line =>
                    (string[])
                        [
                            line.Name,
                            $"{line.Scores.Rows}",
                            $"{line.Scores.Coverage:0%}",
                            .. Shown(
                                [
                                    Cell(line.Scores.MeanAbsoluteError, "0.0000"),
                                    Cell(line.Scores.MeanError, "+0.0000;-0.0000;0"),
                                ],
                                [Cell(line.Scores.TypicalFactor, "g3"), Cell(line.Scores.MeanRatio, "g3")]
                            ),
                            $"{line.Scores.LogScore:0.00}",
                        ]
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

    private static JsonObject? Json(Prediction[] rows)
    {
        if (rows.Length == 0)
        {
            return null;
        }
        var scores = Scores.Of(rows);
        var json = new JsonObject
        {
            ["rows"] = scores.Rows,
            ["coverage"] = scores.Coverage,
            ["mean_absolute_error"] = Estimates.Json(scores.MeanAbsoluteError),
            ["mean_error"] = Estimates.Json(scores.MeanError),
            ["log_score"] = scores.LogScore,
        };
        if (!double.IsNaN(scores.MeanRatio))
        {
            json["typical_factor"] = scores.TypicalFactor;
            json["mean_ratio"] = scores.MeanRatio;
        }
        return json;
    }

    private static JsonObject Json(Prediction row)
    {
        var json = new JsonObject
        {
            ["line"] = row.Row.Line,
            ["held_out"] = row.Row.IsHeldOut,
            ["year"] = row.Row.Time,
            ["stratum"] = row.Row.Stratum.Name,
            ["age_from"] = row.Row.Ages?.From,
            ["age_to"] = row.Row.Ages?.To,
        };
        if (row.Row.Estimate is Estimated estimate)
        {
            json["factor"] = Math.Exp(estimate.LogSd);
            json["estimate"] = estimate.Value;
            json["estimate_low"] = Estimates.Json(row.Low);
            json["estimate_high"] = Estimates.Json(row.High);
        }
        else
        {
            json["size"] = row.Row.Size;
            json["positives"] = row.Row.Positives;
            json["positives_low"] = row.Low;
            json["positives_high"] = row.High;
        }
        json["model"] = Estimates.Json(row.Model);
        json["log_score"] = row.LogScore;
        if (row.Row.Group is RowGroup study)
        {
            json["study"] = study.Name;
            json["study_effect"] = row.InStudy?.Effect;
        }
        return json;
    }
}
