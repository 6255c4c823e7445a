using HepBGpu.Analysis;
using HepBGpu.Core;
using HepBGpu.Scenarios;
using HepBGpu.Solver.Steady;

namespace HepBGpu;

/// <summary>What the analyses of steady states have in common.</summary>
internal sealed record SteadyCall(
    Study Study,
    double? Year,
    ParallelOptions Parallel,
    Transcript Transcript,
    StepCounter Steps
)
{
    /// <summary>Checks the options and does the work. A population without a steady state is bad input.</summary>
    public static T Run<T>(
        Scenario scenario,
        AnalysisOptions options,
        double? freeze,
        Func<SteadyCall, T> work,
        CancellationToken cancellation
    )
    {
        var transcript = new Transcript(options);
        Study study = transcript.StudyOf(scenario);
        RefuseUnfit(options.Threads, freeze, "--freeze");
        if (study.Overrides.FrozenAt is double held && freeze is double asked && asked != held)
        {
            throw new InputException(
                $"{study.Source.Name}: [grid] holds the rates at {Numbers.Show(held)}, and --freeze at another "
                    + "year. Remove one of them."
            );
        }
        options.Watcher?.Reading(study.InputPaths);
        cancellation.ThrowIfCancellationRequested();
        var parallel = new ParallelOptions
        {
            MaxDegreeOfParallelism = Threads.Count(options.Threads),
            CancellationToken = cancellation,
        };
        var steps = new StepCounter(
            (step, purpose) =>
            {
                options.Watcher?.Beginning(step, purpose);
                transcript.Report(step);
            }
        );
        try
        {
            return work(new SteadyCall(study, freeze ?? study.Overrides.FrozenAt, parallel, transcript, steps));
        }
        catch (NoSteadyStateException fault)
        {
            throw new InputException($"{study.Source.Name}: {fault.Message}");
        }
    }

    public static void RefuseUnfit(int? threads, double? year, string option)
    {
        if (threads is < 1 or > Limits.Threads || !double.IsFinite(year ?? 0))
        {
            throw new InputException($"--threads must be from 1 to {Limits.Threads}, and {option} a finite year.");
        }
    }

    public void NoteUnusedSweep(string command)
    {
        if (Study.Design.Names.Count > 0)
        {
            Transcript.Say(
                $"note: `{command}` does not use the sweep; "
                    + "its parameters take their values from [parameters] or the model"
            );
        }
    }

    public void Conclude(IEnumerable<Remark> remarks)
    {
        foreach (Remark remark in remarks)
        {
            Transcript.Conclude($"{remark}");
        }
    }
}
