using HepBGpu.Core;
using HepBGpu.Scenarios.Calibration;

namespace HepBGpu.Analysis.Fitting;

/// <summary>What a fit says in words.</summary>
internal static class FitNotices
{
    private const int MostLinesListed = 8;

    /// <summary>Says what became of each survey's rows.</summary>
    public static void NoteRows(FitPlan plan, Action<string> log)
    {
        foreach (Survey survey in plan.Surveys)
        {
            int heldOut = survey.Rows.Count(row => row.IsHeldOut);
            int studies = survey.Rows.Select(row => row.Group).OfType<RowGroup>().Distinct().Count();
            log(
                Location.Printable(
                    $"{survey.Name}: {survey.Rows.Count - heldOut} rows to fit, {heldOut} held out, "
                        + $"{survey.Unusable.Values.Sum(lines => lines.Count)} unusable"
                        + (studies == 0 ? "" : $"; {studies} {(studies == 1 ? "study" : "studies")}")
                )
            );
            foreach ((string reason, List<long> lines) in survey.Unusable)
            {
                string more = lines.Count > MostLinesListed ? ", ..." : "";
                log(
                    Location.Printable(
                        $"  {lines.Count} with {reason}: line{(lines.Count > 1 ? "s" : "")} "
                            + $"{string.Join(", ", lines.Take(MostLinesListed))}{more}"
                    )
                );
            }
        }
    }

    /// <summary>Where the sampler stands.</summary>
    public static string Describe(SamplerState state) =>
        state.Stages is [.., Stage stage]
            ? $"stage {state.Stages.Length}, move {stage.Moves}: likelihood to the power "
                + $"{stage.Temperature:g3}, correlation {stage.Correlation:0.00}, {state.Runs} runs"
            : $"priors: {state.Runs} runs";

    /// <summary>Every reason to doubt the sampler, the priors or the model.</summary>
    public static IEnumerable<string> Warnings(Posterior posterior, Prediction[] rows, string? lastFailure)
    {
        SamplerState state = posterior.State;
        IEnumerable<string> warnings = posterior
            .Doubts()
            .Concat(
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
}
