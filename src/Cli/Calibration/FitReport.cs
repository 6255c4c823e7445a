using System.Text.Json.Nodes;
using HepBGpu.Analysis;
using HepBGpu.Analysis.Fitting;
using HepBGpu.Cli.Terminal;
using HepBGpu.Scenarios.Calibration;

namespace HepBGpu.Cli.Calibration;

/// <summary>The posterior, the sampler's convergence and the model's fit, which are three different things.</summary>
internal sealed class FitReport(FitResult result)
{
    private readonly FitPlan plan = result.Plan;
    private readonly Posterior posterior = result.Posterior;
    private readonly Prediction[] rows = result.Predictions;
    private readonly SamplerState state = result.Posterior.State;
    private readonly string[] doubts = [.. result.Posterior.Doubts()];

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
            ["warnings"] = Estimates.List(result.Doubts.Select(warning => (JsonNode)warning)),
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
