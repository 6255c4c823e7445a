using HepBGpu.Kernels.Scheme;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Lowering;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Checks;
using HepBGpu.Solver.Steady;

namespace HepBGpu.Solver.Discretisation;

/// <summary>All that the host evaluates for a cell program, prepared once for every mesh.</summary>
internal sealed class Coefficients
{
    public Coefficients(Study study, CellProgram program)
    {
        (Study, Program) = (study, program);
        Constants = new Formula(program.Constants);
        SharedTime = new TabulatedFunctions(study, program.SharedTimeFactors);
        MemberTime = new TabulatedFunctions(study, program.MemberTimeFactors);
        Tables =
        [
            .. program.Axes.Select(axis =>
                Array.ConvertAll(axis.Columns, columns => new TabulatedFunctions(
                    study,
                    columns.ConvertAll(column => column.Function)
                ))
            ),
        ];
        Expr[] initial =
        [
            .. program.Compartments.Select(compartment =>
                study.Model.Initial.GetValueOrDefault(compartment, study.Model.Algebra.Zero)
            ),
        ];
        Initial = Array.ConvertAll(initial, value => new TabulatedFunctions(study, [value]));
        InitialIsSwept = Array.ConvertAll(initial, study.IsSwept);
        Pulses = [.. program.Pulses.Select(pulse => new Pulse(study.Model.Algebra, pulse, []))];
        Start = InitialEquilibrium.Of(study) is InitialEquilibrium choice ? new StartingState(study, choice) : null;
        for (int index = 0; index < initial.Length && Start is not null; index++)
        {
            InitialIsSwept[index] |= Start.Sets(program.Compartments[index]) && study.SweptCount > 0;
        }
        AxisBreaks = Array.ConvertAll(Tables, kinds =>
            kinds.SelectMany(set => set.InPosition.Fixed).Distinct().Order().ToArray()
        );
        All = [SharedTime, MemberTime, .. Tables.SelectMany(kinds => kinds), .. Initial];
        IsSmooth = !program.HasStateSwitch && Array.TrueForAll(All, set => set.IsSmooth);
        Expr[] births = program.Equations.Inflows;
        HasFronts =
            Pulses.Length > 0
            || !new Breaks(study, births, inTime: true).IsEmpty
            || Array.Exists(Initial, set => !set.IsSmooth)
            || Array.Exists(All, set => set.InPosition.Moves)
            || Switches.Differences(study.Model.Algebra, births).Exists(difference => difference.Has(Varies.State));
    }

    public Study Study { get; }
    public CellProgram Program { get; }
    public Formula Constants { get; }
    public TabulatedFunctions SharedTime { get; }
    public TabulatedFunctions MemberTime { get; }

    /// <summary>By axis, then by kind of table.</summary>
    public TabulatedFunctions[][] Tables { get; }

    /// <summary>By simulated compartment.</summary>
    public TabulatedFunctions[] Initial { get; }
    public bool[] InitialIsSwept { get; }
    public TabulatedFunctions[] All { get; }
    public Pulse[] Pulses { get; }

    /// <summary>Set where members start from a steady state.</summary>
    public StartingState? Start { get; }

    public int PeriodicRows => Layout.RowsPerStep + (Array.TrueForAll(Pulses, pulse => pulse.InTime) ? 0 : 1);

    /// <summary>By axis: the breaks towards which cohorts narrow.</summary>
    public double[][] AxisBreaks { get; }

    /// <summary>Whether the scheme can be trusted to show its full order.</summary>
    public bool IsSmooth { get; }

    /// <summary>
    /// Whether a jump in the births or the initial state, or one that a pulse leaves, may travel inside a cohort.
    /// </summary>
    public bool HasFronts { get; }
}
