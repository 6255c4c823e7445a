using HepBGpu.Analysis.Fitting;
using HepBGpu.Results.Files;
using HepBGpu.Scenarios.Calibration;

namespace HepBGpu;

/// <summary>The work of <see cref="Hepb.Fit"/>.</summary>
internal static class FitCall
{
    public static FitResult Run(Scenario scenario, string path, FitOptions options, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(path);
        var transcript = new Transcript(options);
        var plan = new FitPlan(transcript.StudyOf(scenario));
        if (Path.GetExtension(path).ToUpperInvariant() is ".H5" or ".XLSX" or ".SVG" or ".PNG")
        {
            throw new InputException($"{path}: the posterior is a CSV file. End its name in .csv.");
        }
        using var table = new PendingFile(path, options.Overwrite, plan.Study.InputPaths);
        options.Watcher?.Reading(plan.Study.InputPaths);
        var checkpoint = new FitCheckpoint(path, plan.Study, options.Precision);
        if (checkpoint.Exists && !options.Resume && !options.Overwrite)
        {
            throw new InputException(
                $"{checkpoint.Path}: a stopped fit left this checkpoint. "
                    + "Pass --resume to go on with it, or --force to start again."
            );
        }
        SamplerState? saved = checkpoint.Exists && options.Resume ? checkpoint.Read(plan) : null;

        FitNotices.NoteRows(plan, transcript.Say);
        cancellation.ThrowIfCancellationRequested();
        using var fit = new Fit(plan, transcript.Runs(options), cancellation);
        var posterior = new Posterior(plan, Sample(fit, saved, checkpoint, transcript));
        (Prediction[] rows, _) = Prediction.Make(fit.Model, Array.ConvertAll(posterior.Values, plan.DrawOf));
        string[] doubts = [.. FitNotices.Warnings(posterior, rows, fit.Model.LastFailure)];
        posterior.Write(table.Stream);
        table.Publish();
        checkpoint.Delete();
        if (!posterior.HasConverged)
        {
            transcript.Doubt(FitResult.NotConverged);
        }
        Array.ForEach(doubts, transcript.Doubt);
        return new FitResult(plan, posterior, rows, doubts, transcript);
    }

    private static SamplerState Sample(Fit fit, SamplerState? state, FitCheckpoint checkpoint, Transcript transcript)
    {
        transcript.Say(
            state is null
                ? $"If this fit is stopped, --resume goes on from {checkpoint.Path}."
                : $"resuming after {state.Runs} runs"
        );
        foreach (SamplerState next in fit.Run(state))
        {
            checkpoint.Write(state = next);
            transcript.Say(FitNotices.Describe(next));
            transcript.Report(next.Runs);
        }
        return state!;
    }
}
