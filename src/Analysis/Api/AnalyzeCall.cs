using HepBGpu.Analysis;
using HepBGpu.Analysis.States;
using HepBGpu.Core;
using HepBGpu.Results.Files;
using HepBGpu.Scenarios;

namespace HepBGpu;

/// <summary>The work of <see cref="Hepb.Analyze"/> and <see cref="Hepb.AnalyzeSweep"/>.</summary>
internal static class AnalyzeCall
{
    public static AnalyzeResult One(Scenario scenario, AnalyzeOptions options, CancellationToken cancellation) =>
        SteadyCall.Run(scenario, options, options.Freeze, call => One(call, options), cancellation);

    public static AnalyzeSummary IntoFile(
        Scenario scenario,
        string path,
        AnalyzeOptions options,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(path);
        return SteadyCall.Run(scenario, options, options.Freeze, call => IntoFile(call, path, options), cancellation);
    }

    private static AnalyzeResult One(SteadyCall call, AnalyzeOptions options)
    {
        Study study = call.Study;
        if (study.Design.Count > 1)
        {
            throw new InputException(
                $"{study.Source.Name}: this is a sweep of {study.Design.Count} members, "
                    + "so its analysis needs a file. Add -o OUT.h5."
            );
        }
        Depth depth = DepthOf(options, Depth.Eigenvalues);
        MemberAnalysis analysis = MemberAnalysis.Of(
            study,
            call.Year,
            depth,
            call.Steps,
            call.Parallel.CancellationToken
        );
        call.Conclude(analysis.Remarks);
        if (analysis.ErrorEstimate > study.Grid.Tolerance)
        {
            call.Transcript.Doubt("on the finest mesh, the error estimate is still above the tolerance");
        }
        return new AnalyzeResult(study, analysis, depth, call.Transcript);
    }

    private static AnalyzeSummary IntoFile(SteadyCall call, string path, AnalyzeOptions options)
    {
        Study study = call.Study;
        var sweep = new AnalysedSweep(
            study,
            DepthOf(options, Depth.States),
            call.Year,
            call.Parallel.CancellationToken
        );
        using var file = new PendingFile(path, options.Overwrite, study.InputPaths);
        options.Watcher?.Counting(study.Design.Count);
        sweep.Write(file.Stream, call.Parallel, options.Progress);
        file.Publish();
        foreach ((MemberStatus status, long count) in sweep.Failures)
        {
            call.Transcript.Doubt(
                $"{Numbers.Members(count)} failed with status {(int)status} "
                    + $"({StatusText.Name(status)}): {StatusText.Advice(status)}"
            );
        }
        foreach ((Remark remark, long count) in sweep.Remarks)
        {
            call.Conclude([remark with { Text = $"for {Numbers.Members(count)}, {remark.Text}" }]);
        }
        return new AnalyzeSummary(study.Design.Count, sweep, call.Transcript);
    }

    private static Depth DepthOf(AnalyzeOptions options, Depth fullest) =>
        options.Depth switch
        {
            AnalysisDepth.States => fullest,
            AnalysisDepth.Thresholds => Depth.Thresholds,
            AnalysisDepth.R0 => Depth.R0,
            _ => throw new InputException($"{options.Depth} is not a depth. Use States, Thresholds or R0."),
        };
}
