using HepBGpu.Analysis.States;
using HepBGpu.Models.Expressions;
using HepBGpu.Scenarios;
using HepBGpu.Solver.Steady;

namespace HepBGpu;

/// <summary>One member's thresholds and steady states. What was not asked for is NaN, null or empty.</summary>
public sealed class AnalyzeResult
{
    private readonly Transcript transcript;

    internal AnalyzeResult(Study study, MemberAnalysis analysis, Depth depth, Transcript transcript) =>
        (Study, Analysis, Depth, this.transcript) = (study, analysis, depth, transcript);

    /// <summary>The reproduction number without vaccination; infinite if infected births keep the disease.</summary>
    public double R0 => Analysis.R0;

    /// <summary>The reproduction number with vaccination as given.</summary>
    public double RControl => Analysis.RControl;

    /// <summary>Of a few cases, per year.</summary>
    public double GrowthRate => Analysis.GrowthRate;

    /// <summary>The state without infection, and with any imports off.</summary>
    public Equilibrium? DiseaseFree =>
        field ??= Analysis.Free is SteadyState free
            ? new Equilibrium(Study, free, Analysis.IsFreeStable, isCertain: true, [])
            : null;

    /// <summary>The endemic states, by rising infection.</summary>
    public IReadOnlyList<Equilibrium> Endemic =>
        field ??= [
            .. Analysis.Endemic.Select(one => new Equilibrium(
                Study,
                one.State,
                one.IsStable,
                one.IsCertain,
                one.Leading
            )),
        ];

    /// <summary>Whether it is sure that no endemic state is missing.</summary>
    public bool IsSearchComplete => Analysis.Free is not null && Analysis.Search == Search.Complete;

    /// <summary>The largest change of a figure on the last refinement, as a share of it.</summary>
    public double ErrorEstimate => Analysis.ErrorEstimate;

    /// <summary>The ages at which profiles are given.</summary>
    public IReadOnlyList<double> Ages => field ??= [.. MemberAnalysis.ProfilePositions(Study.Grid, Axis.Age)];

    /// <summary>The times since infection at which profiles are given.</summary>
    public IReadOnlyList<double> Taus => field ??= [.. MemberAnalysis.ProfilePositions(Study.Grid, Axis.Tau)];

    /// <summary>What was assumed, such as of a population that grows.</summary>
    public IReadOnlyList<string> Notes => transcript.Notes;

    /// <summary>Every reason to doubt the result.</summary>
    public IReadOnlyList<string> Warnings => transcript.Warnings;

    internal Study Study { get; }
    internal MemberAnalysis Analysis { get; }
    internal Depth Depth { get; }
}
