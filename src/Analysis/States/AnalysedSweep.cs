using HepBGpu.Results.Writers;
using HepBGpu.Scenarios;
using HepBGpu.Solver.Steady;

namespace HepBGpu.Analysis.States;

/// <summary>Analyses every member of a sweep into a results file.</summary>
/// <param name="study">The sweep.</param>
/// <param name="depth">How much to work out.</param>
/// <param name="year">When to hold rates that vary in time.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class AnalysedSweep(Study study, Depth depth, double? year, CancellationToken cancellation)
{
    private readonly SteadyModel model = new(study, year, cancellation);

    public SortedDictionary<MemberStatus, long> Failures { get; } = [];

    /// <summary>How many members each remark holds for.</summary>
    public Dictionary<Remark, long> Remarks { get; } = [];

    public void Write(Stream stream, ParallelOptions parallel, IProgress<long>? progress)
    {
        using var file = new AnalysisFile(study, depth, year, stream);
        long done = 0;
        foreach (Analysed<MemberAnalysis>[] found in SweepAnalysis.Run(study, Analyse, parallel))
        {
            Analysed<MemberAnalysis>[] batch = Array.ConvertAll(found, FailIfInaccurate);
            file.Write(done, batch);
            foreach (
                MemberStatus status in batch.Select(member => member.Status).Where(status => status != MemberStatus.Ok)
            )
            {
                Failures[status] = Failures.GetValueOrDefault(status) + 1;
            }
            foreach (
                Remark remark in batch.Select(member => member.Result).OfType<MemberAnalysis>().SelectMany(RemarksOn)
            )
            {
                Remarks[remark] = Remarks.GetValueOrDefault(remark) + 1;
            }
            done += batch.Length;
            progress?.Report(done);
        }
    }

    private static IEnumerable<Remark> RemarksOn(MemberAnalysis member) =>
        member.Endemic.Count > AnalysisWriter.KeptStates
            ? member.Remarks.Append(
                new Remark($"the file keeps only the first {AnalysisWriter.KeptStates} endemic states", IsWarning: true)
            )
            : member.Remarks;

    private MemberAnalysis Analyse(double[] parameters) =>
        MemberAnalysis.Of(model, parameters, depth, study.Grid.Tolerance);

    private Analysed<MemberAnalysis> FailIfInaccurate(Analysed<MemberAnalysis> member) =>
        member.Result is { } result && !(result.ErrorEstimate <= study.Grid.Tolerance)
            ? member with
            {
                Status = MemberStatus.NotConverged,
                Result = null,
            }
            : member;
}
