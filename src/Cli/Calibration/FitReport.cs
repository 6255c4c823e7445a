using System.Text.Json.Nodes;
using HepBGpu.Analysis;
using HepBGpu.Analysis.Fitting;
using HepBGpu.Cli.Terminal;
using HepBGpu.Scenarios.Calibration;

namespace HepBGpu.Cli.Calibration;

/// <summary>The posterior, the sampler's convergence and the model's fit, which are three different things.</summary>
internal sealed class FitReport(FitPlan plan, Posterior posterior, Prediction[] rows, string? lastFailure)
{
    private readonly SamplerState state = posterior.State;
    private readonly string[] doubts = [.. posterior.Doubts()];

    public void Write(Session session, string path, string plot, bool json)
    {
        if (json)
        {
            session.WriteJson(SurveyReport.AddTo(Json(path, plot), plan, rows));
        }
        else
        {
            WriteText(session, path, plot);
        }
        if (json && doubts.Length > 0)
        {
            session.Error.WriteLine("warning: The sampler has NOT converged.");
        }
        foreach (string warning in Warnings())
        {
            session.Error.WriteLine($"warning: {warning}");
        }
    }

    private void WriteText(Session session, string path, string plot)
    {
        session.WriteTable([
            ["parameter", "mean", "median", "2.5%", "97.5%"],
            .. plan.Columns.Select((name, column) => (string[])[name, .. Cells(posterior.Summary(column))]),
        ]);
        session.Output.WriteLine();
        SurveyReport.WriteScores(session, rows);
        string sample = $"{posterior.EffectiveSize:0} of {plan.Particles}";
        string accepted = $"{posterior.Acceptance:0%}";
        session.Output.WriteLine(
            $"""

            {(
                doubts.Length == 0 ? "The sampler converged" : "The sampler has NOT converged"
            )} in {state.Stages.Length} stages and {state.Runs} runs of the model.
            In the last stage the effective sample was {sample} particles, and {accepted} of the moves were accepted.
            That left {posterior.Distinct} distinct particles, with a correlation of {state.Stages[
                ^1
            ].Correlation:0.00} to where they began it. The log evidence is about {state.LogEvidence:0.0}.
            Wrote {path} and {plot}.
            """
        );

        static IEnumerable<string> Cells(Interval interval) =>
            new[] { interval.Mean, interval.Median, interval.Low, interval.High }.Select(Estimates.Show);
    }

    private IEnumerable<string> Warnings()
    {
        IEnumerable<string> warnings = doubts.Concat(
            posterior
                .InPriorTail()
                .Select(name => $"'{name}' ends in the far tail of its prior, which may be holding it back.")
        );
        if (state.Failed > 0)
        {
            warnings = warnings.Append(
                $"{state.Failed} of {state.Runs} runs failed, and count as impossible."
                    + (lastFailure is null ? "" : $" In the last of them, {lastFailure}")
            );
        }
        if (Scores.AreOverdispersed(Array.FindAll(rows, row => row.Row.Estimate is null)))
        {
            warnings = warnings.Append(
                "The surveys scatter more than the likelihood allows, so the intervals are too narrow. "
                    + "Fit an 'overdispersion', or revise the model."
            );
        }
        return warnings.Concat(
            rows.Where(row => row.Row.Estimate is not null)
                .GroupBy(row => row.Row.Survey)
                .Where(survey => Scores.AreOverdispersed([.. survey]))
                .Select(survey =>
                    $"The estimates of '{survey.Key}' scatter more than their errors allow, so the intervals are "
                    + "too narrow. Give them a larger 'factor', or revise the model."
                )
        );
    }

    private JsonObject Json(string path, string plot) =>
        new()
        {
            ["output"] = path,
            ["plot"] = plot,
            ["parameters"] = new JsonObject(
                plan.Columns.Select(
                    (name, column) => KeyValuePair.Create(name, (JsonNode?)Estimates.Json(posterior.Summary(column)))
                )
            ),
            ["converged"] = doubts.Length == 0,
            ["not_converged_because"] = Estimates.List(doubts.Select(doubt => (JsonNode)doubt)),
            ["warnings"] = Estimates.List(Warnings().Select(warning => (JsonNode)warning)),
            ["particles"] = plan.Particles,
            ["distinct_particles"] = posterior.Distinct,
            ["runs"] = state.Runs,
            ["failed"] = state.Failed,
            ["log_evidence"] = state.LogEvidence,
            ["stages"] = Estimates.List(
                state.Stages.Select(stage => new JsonObject
                {
                    ["temperature"] = stage.Temperature,
                    ["effective_size"] = stage.EffectiveSize,
                    ["moves"] = stage.Moves,
                    ["acceptance"] = (double)stage.Accepted / stage.Moves / plan.Particles,
                    ["correlation"] = stage.Correlation,
                })
            ),
        };
}
