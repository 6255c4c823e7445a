using System.Collections.Concurrent;
using HepBGpu.Core;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Expansion;
using HepBGpu.Models.Syntax;
using HepBGpu.Scenarios;

namespace HepBGpu.Solver.Steady;

/// <summary>What was worked out, and by what share its figures changed when tau or a kernel was last refined.</summary>
internal sealed record Solved<T>(T Result, double ExpansionError);

/// <summary>
/// A scenario's steady-state equations for each <see cref="Population"/> that it could have, of which a member takes
/// the first with a disease-free state. Two axes and kernels are expanded ever more finely. Safe to share between
/// threads.
/// </summary>
internal sealed class SteadyModel
{
    /// <summary>The coarsest expansion is too near the next for their difference to mean anything.</summary>
    private const int FirstStep = 1;

    private readonly Study frozen;
    private readonly double year;
    private readonly bool isExact;
    private readonly CancellationToken cancellation;
    private readonly ConcurrentDictionary<int, Lazy<List<SteadyProblem>?>> steps = new();

    /// <param name="study">The scenario.</param>
    /// <param name="year">The time at which to hold the rates; without it, they must not vary in time.</param>
    /// <param name="cancellation">Stops any work on these equations.</param>
    public SteadyModel(Study study, double? year, CancellationToken cancellation = default)
    {
        (Study, this.year, this.cancellation) = (study, year ?? study.Grid.Start, cancellation);
        RefuseUnfit(year);
        bool expands = study.Model.NeedsExpansion;
        frozen = expands ? study with { Model = study.Model.FrozenAt(this.year), Series = [] } : study;
        Fidelity fidelity = Fidelity.Exact;
        Study? first = expands ? frozen.Expanded(FirstStep, out fidelity) : study;
        isExact = fidelity == Fidelity.Exact;
        steps[FirstStep] = new(
            PopulationChoice.Problems(
                first
                    ?? throw new InputException(
                        $"{study.Source.Name}: with tau and a2 written out, the model passes the limits. Use fewer "
                            + "compartments over both axes, fewer jumps in tau, or a wider kernel."
                    ),
                this.year,
                cancellation
            )
        );
    }

    public Study Study { get; }

    /// <summary>Whether a compartment, such as the dead, only adds up, and so has no steady value.</summary>
    public bool IsRunningTotal(Compartment compartment) =>
        At(FirstStep)![0] is var problem && problem.Totals.Contains(problem.Compartments[compartment.Symbol.Index]);

    /// <summary>The equations for a member's kind of population, expanded until its figures settle.</summary>
    /// <param name="parameters">The member's numbers.</param>
    /// <param name="withStates">Whether its endemic states must settle, besides its reproduction numbers.</param>
    /// <exception cref="NoSteadyStateException">It is of no kind that can be analysed.</exception>
    public Solved<SteadyProblem> For(double[] parameters, bool withStates = false)
    {
        double tolerance = Study.Grid.Tolerance / 10;
        return Solve(
            problem =>
            {
                DiseaseFree.Solve(problem, parameters, 0, vaccinated: false);
                return DiseaseFree.Solve(problem, parameters, 0).Problem;
            },
            problem =>
                new Thresholds(problem, parameters, tolerance) is var thresholds && withStates
                    ? [thresholds.R0, thresholds.RControl, .. new Equilibria(problem, parameters, tolerance).Figures]
                    : [thresholds.R0, thresholds.RControl]
        );
    }

    /// <summary>Works something out, on finer expansions until it is within the scenario's tolerance.</summary>
    /// <param name="solve">The work.</param>
    /// <param name="figures">The numbers of a result that must settle.</param>
    public Solved<T> Solve<T>(Func<SteadyProblem, T> solve, Func<T, double[]> figures)
    {
        var best = new Solved<T>(OnFirstThatFits(At(FirstStep)!, solve), isExact ? 0 : double.PositiveInfinity);
        double[]? last = null;
        for (
            int step = FirstStep + 1;
            best.ExpansionError > Study.Grid.Tolerance && At(step) is List<SteadyProblem> finer;
            step++
        )
        {
            T result = OnFirstThatFits(finer, solve);
            (double[] before, last) = (last ?? figures(best.Result), figures(result));
            best = new(result, SteadyState.Distance(before, last));
        }
        return best;
    }

    private static T OnFirstThatFits<T>(List<SteadyProblem> problems, Func<SteadyProblem, T> solve)
    {
        NoSteadyStateException? first = null;
        foreach (SteadyProblem problem in problems)
        {
            try
            {
                return solve(problem);
            }
            catch (NoSteadyStateException fault)
            {
                first ??= fault;
            }
        }
        throw first!;
    }

    /// <summary>Each expansion has an algebra of its own, so threads may make them as they go.</summary>
    private List<SteadyProblem>? At(int step) =>
        steps
            .GetOrAdd(step, _ =>
                new(() =>
                    frozen.Expanded(step, out Fidelity _) is Study finer
                        ? PopulationChoice.Problems(finer, year, cancellation)
                        : null
                )
            )
            .Value;

    private void RefuseUnfit(double? held)
    {
        if (!Study.Model.Flows.Any(flow => flow.Kind == FlowKind.Infect))
        {
            throw new InputException(
                $"{Study.Syntax.Source.Name}: the model marks no infection, so it has no threshold. "
                    + "Write its infections as: infect S -> I at force"
            );
        }
        if (held is null && FrozenModel.VariesInTime(Study))
        {
            throw new InputException(
                $"{Study.Source.Name}: some rates vary in time, so there is no steady state. Pass --freeze YEAR to "
                    + $"hold them at that year's values, such as --freeze {Numbers.Show(Study.Grid.Start)}."
            );
        }
    }
}
