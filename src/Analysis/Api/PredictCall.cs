using HepBGpu.Analysis.Fitting;
using HepBGpu.Scenarios.Calibration;

namespace HepBGpu;

/// <summary>The work of <see cref="Hepb.Predict"/>.</summary>
internal static class PredictCall
{
    public static PredictResult Run(
        Scenario scenario,
        string draws,
        PredictOptions options,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(draws);
        var transcript = new Transcript(options);
        var plan = new FitPlan(transcript.StudyOf(scenario));
        (Draw[] posterior, IEnumerable<string> inputs) = plan.ReadPosterior("--draws", draws);
        Observation[] wanted =
        [
            .. plan.Surveys.SelectMany(survey => survey.Rows).Where(row => row.IsHeldOut || options.AllRows),
        ];
        if (wanted.Length == 0)
        {
            throw plan.Location.Error(
                "no row of the surveys is held out of the fit",
                "Narrow 'years', add a survey with held_out = true, or pass --all to score the fitted rows."
            );
        }
        options.Watcher?.Reading(inputs);

        FitNotices.NoteRows(plan, transcript.Say);
        cancellation.ThrowIfCancellationRequested();
        RunOptions runs = transcript.Runs(options, transcript);
        using var model = new SurveyModel(plan, wanted, posterior, runs, cancellation);
        (Prediction[] rows, int failed) = Prediction.Make(model, posterior);
        if (failed > 0)
        {
            transcript.Doubt(
                $"{failed} of {posterior.Length} draws failed and are left out. "
                    + $"In the last of them, {model.LastFailure}"
            );
        }
        return new PredictResult(plan, rows, posterior.Length, failed, transcript);
    }
}
