using System.Collections.Concurrent;
using HepBGpu.Core;
using HepBGpu.Models.Expansion;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Checks;

namespace HepBGpu.Solver;

/// <summary>
/// The problems that stand for a model with two axes or a kernel. Each level has a finer one, so that the change
/// between two levels holds the error of the expansion too. Safe to share between threads.
/// </summary>
internal sealed class Expansions
{
    private readonly Study study;
    private readonly int firstStep;
    private readonly bool isFromStart;
    private readonly ConcurrentDictionary<int, Lazy<TransientProblem?>> finer = new();

    public Expansions(Study study)
    {
        (this.study, isFromStart) = (study, InitialEquilibrium.Of(study) is null);
        firstStep = study.Grid.Tolerance switch
        {
            _ when study.Grid.FixedStepsPerOutput is not null => 1,
            >= 1e-3 => 0,
            > 1e-6 => 1,
            _ => 2,
        };
        Study? first = study.Expanded(firstStep, out Fidelity fidelity, isFromStart);
        Fidelity = fidelity;
        First =
            first is not null && (fidelity == Fidelity.Exact || On(1) is not null)
                ? new TransientProblem(CheckedStudy.Of(first))
                : throw study.Grid.Location.Error(
                    $"with tau and a2 written out, the model passes the limit of {Limits.ExpandedCompartments} "
                        + $"compartments, {Limits.KernelNodes} nodes of a kernel, or the results of one member",
                    "Use fewer compartments over both axes, fewer jumps in tau, a wider kernel, or fewer profiles."
                );
    }

    public TransientProblem First { get; }
    public Fidelity Fidelity { get; }

    /// <summary>Null where it would pass the limits.</summary>
    public TransientProblem? On(int level) =>
        level == 0 || Fidelity == Fidelity.Exact ? First : finer.GetOrAdd(level, _ => new(() => Create(level))).Value;

    private TransientProblem? Create(int level) =>
        study.Expanded(firstStep + level, out _, isFromStart) is Study expanded
        && (long)expanded.Model.Compartments.Count * study.Grid.ProfileOutputs.Length * study.Grid.ProfileAges
            < Limits.MemberValues / 2
            ? new TransientProblem(CheckedStudy.Of(expanded))
            : null;
}
