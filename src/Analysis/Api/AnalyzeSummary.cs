using HepBGpu.Analysis;
using HepBGpu.Analysis.States;

namespace HepBGpu;

/// <summary>What the analysis of a sweep did. Its figures are in the file.</summary>
public sealed class AnalyzeSummary
{
    private readonly AnalysedSweep sweep;
    private readonly Transcript transcript;

    internal AnalyzeSummary(long members, AnalysedSweep sweep, Transcript transcript) =>
        (Members, this.sweep, this.transcript) = (members, sweep, transcript);

    /// <summary>How many members there are, failed ones included.</summary>
    public long Members { get; }

    /// <summary>How many members failed, by cause.</summary>
    public IReadOnlyDictionary<MemberStatus, long> Failures => sweep.Failures;

    /// <summary>What was assumed, and for how many members.</summary>
    public IReadOnlyList<string> Notes => transcript.Notes;

    /// <summary>Every reason to doubt the file, and for how many members.</summary>
    public IReadOnlyList<string> Warnings => transcript.Warnings;

    internal IEnumerable<Remark> Remarks => sweep.Remarks.Keys;
}
