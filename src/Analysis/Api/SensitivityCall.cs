using HepBGpu.Analysis.Sensitivity;
using HepBGpu.Analysis.Summaries;
using HepBGpu.Results.Hdf5;
using HepBGpu.Scenarios;

namespace HepBGpu;

/// <summary>The work of <see cref="Hepb.Sensitivity"/> and <see cref="Hepb.SensitivityOfFile"/>.</summary>
internal static class SensitivityCall
{
    public static SensitivityResult OfScenario(
        Scenario scenario,
        string outcome,
        SensitivityOptions options,
        CancellationToken cancellation
    )
    {
        Transcript transcript = Begin(outcome, options, cancellation);
        Study study = ScenarioResponses.Resample(transcript.StudyOf(scenario), options.Samples);
        options.Watcher?.Reading(study.InputPaths);
        options.Watcher?.Counting(study.Design.Count);
        RunOptions runs = transcript.Runs(options, transcript);
        return Finish(ScenarioResponses.Of(study, outcome, options.At, runs, cancellation), transcript, cancellation);
    }

    public static SensitivityResult OfFile(
        string path,
        string outcome,
        SensitivityOptions options,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(path);
        Transcript transcript = Begin(outcome, options, cancellation);
        options.Watcher?.Reading([path]);
        if (options.Samples is not null)
        {
            throw Idle(path, "--samples");
        }
        using ResultFile file = ResultFile.Open(path);
        Responses responses = FileResponses.Of(new ResultSet(file, cancellation: cancellation), outcome, options.At);
        return Finish(responses, transcript, cancellation);
    }

    /// <summary>For an option that only a scenario can take.</summary>
    public static InputException Idle(string path, string option) =>
        new(
            $"{path}: these members are already solved, so {option} has no effect. Leave it out, or give the scenario."
        );

    private static Transcript Begin(string outcome, SensitivityOptions options, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(outcome);
        SteadyCall.RefuseUnfit(options.Threads, options.At, "--at");
        cancellation.ThrowIfCancellationRequested();
        return new Transcript(options);
    }

    private static SensitivityResult Finish(Responses responses, Transcript transcript, CancellationToken cancellation)
    {
        var influences = new Influences(responses, cancellation);
        Array.ForEach(influences.Warnings, transcript.Doubt);
        return new SensitivityResult(responses, influences, transcript);
    }
}
