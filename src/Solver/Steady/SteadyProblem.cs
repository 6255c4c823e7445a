using HepBGpu.Core;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Emission;
using HepBGpu.Models.Expressions;
using HepBGpu.Scenarios;

namespace HepBGpu.Solver.Steady;

/// <summary>The equations along one axis: the slopes and integrands, and what pulses add to them at once.</summary>
internal sealed record AxisBlocks(Axis Axis, CompiledBlock Along, CompiledBlock Jump);

/// <summary>A scenario's steady-state equations, compiled. Once made, it is safe to share between threads.</summary>
internal sealed class SteadyProblem
{
    private readonly SteadyEquations equations;
    private readonly InfectionStructure structure;
    private readonly List<Expr> pulses;

    /// <param name="study">The scenario.</param>
    /// <param name="year">The time at which to hold the rates; without it, they must not vary in time.</param>
    public SteadyProblem(Study study, double? year)
    {
        Study = study.ForSteadyStates();
        equations = new SteadyEquations(study, year ?? study.Grid.Start);
        structure = new InfectionStructure(study.Model, equations);
        RefuseUnfit(year);
        Algebra algebra = equations.Algebra;
        GainScalesForces = structure.GainFitsForces;
        Drivers = structure.Drivers.Count;

        // The mean force of infection over age measures how much infection a state has. Its own parameter keeps it
        // apart from the model's integrals.
        Expr perYear = algebra.Parameter(equations.Vaccination.Index + 1);
        Expr[] levels =
        [
            .. equations
                .Infections.GroupBy(flow => flow.From.Axis == Axis.Tau ? Axis.Tau : Axis.Age)
                .Select(flows =>
                    algebra.Integral(
                        flows.Key,
                        algebra.Multiply(perYear, algebra.Sum([.. flows.Select(flow => flow.Rate)]))
                    )
                )
                .Where(level => !level.Is(0)),
        ];
        Expr[] series = [.. study.Model.Series.Select(one => equations.Freeze(one.Value))];
        Expr[] symbols = [.. study.Model.Compartments.Select(compartment => compartment.Symbol)];
        Variables =
        [
            .. equations
                .Closure([.. symbols, .. levels, .. Derivative.Variables(series)])
                .OrderBy(variable => variable.Depth),
            equations.Gain,
        ];
        pulses = Impulses.In(Variables.SelectMany(equations.Of));
        FirstVariable = FirstPulse + pulses.Count;

        int[] Numbers(IEnumerable<Expr> some) => [.. some.Select(variable => Variables.IndexOf(variable))];
        MeanForces = Numbers(levels);
        Compartments = Numbers(symbols);
        Totals = Numbers(structure.Totals);
        IsInfected = [.. Variables.Select(structure.Vanishes)];
        Axes =
        [
            .. ((Axis[])[Axis.Age, Axis.Tau])
                .Where(axis => Variables.Exists(variable => variable.Axis == axis))
                .Select(CompileAxis),
        ];
        Boundary = Compile(
            symbols.Select(symbol =>
                (symbol, (symbol.Axis == Axis.None ? equations.Slopes : equations.Inflows)[symbol.Index])
            )
        );
        Series = ScalarEmitter.Emit(series, SlotOf);
        Meshes = new AgeMeshes(study, [.. Variables.SelectMany(equations.Of)], pulses);
        Initial =
        [
            .. study.Model.Compartments.Select(compartment => new Formula(
                study.Model.Initial.GetValueOrDefault(compartment, algebra.Zero)
            )),
        ];

        int[] coupled = Numbers(structure.Coupled);
        int[] endemic = [.. coupled, .. MeanForces];
        Whole = new Subsystem(this, Enumerable.Range(0, Gain));
        Coupled = new Subsystem(this, coupled);
        Endemic = new Subsystem(this, endemic);
        EndemicWithGain = new Subsystem(this, [.. endemic, Gain]);
        Uninfected = new Subsystem(this, coupled.Where(variable => !IsInfected[variable]));
        Infected = new Subsystem(this, coupled.Where(variable => IsInfected[variable]));
        Infectious = new Subsystem(this, Numbers(structure.Infectious));
        Strains = structure.Strains.Count > 1 ? [.. structure.Strains.Select(Numbers)] : [];
        HasLocalInfection = !structure.Drivers.TrueForAll(InfectionStructure.IsGlobal);
        OnlyForcesAreInfectious = GainScalesForces && Infectious.Globals.Length == Drivers;
        Force = GainScalesForces && Drivers == 1 ? Variables.IndexOf(structure.Drivers[0]) : null;
        ClosedPopulations = new ClosedPopulations(this);
    }

    public Study Study { get; }

    /// <summary>Compartments, then integrals with the inner ones first, then the gain.</summary>
    public List<Expr> Variables { get; }
    public int Gain => Variables.Count - 1;
    public bool[] IsInfected { get; }

    /// <summary>The variable of each of the model's compartments.</summary>
    public int[] Compartments { get; }

    /// <summary>Integrals that add up to the mean force of infection.</summary>
    public int[] MeanForces { get; }

    /// <summary>Running totals, which have no steady value.</summary>
    public int[] Totals { get; }

    /// <summary>The model's force of infection, where it has just one.</summary>
    public int? Force { get; }
    public int Drivers { get; }
    public bool GainScalesForces { get; }
    public bool OnlyForcesAreInfectious { get; }

    /// <summary>Whether people are infected by others of their own age, and not only through integrals.</summary>
    public bool HasLocalInfection { get; }

    /// <summary>Where infection falls into parts that can spread alone, the variables of each.</summary>
    public int[][] Strains { get; }

    public AxisBlocks[] Axes { get; }

    /// <summary>The values at position zero, and the slopes of unstructured compartments.</summary>
    public CompiledBlock Boundary { get; }
    public ScalarCode Series { get; }
    public Formula[] Initial { get; }
    public AgeMeshes Meshes { get; }
    public ClosedPopulations ClosedPopulations { get; }

    public Subsystem Whole { get; }
    public Subsystem Coupled { get; }
    public Subsystem Endemic { get; }
    public Subsystem EndemicWithGain { get; }
    public Subsystem Uninfected { get; }
    public Subsystem Infected { get; }
    public Subsystem Infectious { get; }

    /// <summary>
    /// The inputs are the position, the parameters, the vaccination factor, 1/age_max, a flag for each pulse, and the
    /// variables.
    /// </summary>
    public int VaccinationSlot => 1 + equations.Vaccination.Index;
    public int FirstPulse => VaccinationSlot + 2;
    public int FirstVariable { get; }

    /// <summary>The ages at which a member's rates jump or kink.</summary>
    public double[] Breaks(double[] parameters) => Meshes.Breaks(parameters);

    public bool IsGlobal(int variable) => InfectionStructure.IsGlobal(Variables[variable]);

    public bool IsIntegral(int variable) => Variables[variable].Op == Op.Integral;

    private void RefuseUnfit(double? year)
    {
        string source = Study.Source.Name;
        if (equations.Infections.Count == 0)
        {
            throw new InputException(
                $"{Study.Syntax.Source.Name}: the model marks no infection, so it has no threshold. "
                    + "Write its infections as: infect S -> I at force"
            );
        }
        if (year is null && equations.VariesInTime)
        {
            throw new InputException(
                $"{source}: some rates vary in time, so there is no steady state. Pass --freeze YEAR to hold "
                    + $"them at that year's values, such as --freeze {Numbers.Show(Study.Grid.Start)}."
            );
        }
        if (structure.Imported is Compartment exposed)
        {
            throw new InputException(
                $"{source}: {exposed.Name} is infected even where nobody is at first, so there is no "
                    + "disease-free state. Set imported infection, or a force that is held fixed, to zero."
            );
        }
    }

    private AxisBlocks CompileAxis(Axis axis)
    {
        Algebra algebra = equations.Algebra;
        (Expr Variable, Expr Value)[] rows =
        [
            .. Variables
                .Where(variable => variable.Axis == axis)
                .Select(variable => (variable, equations.Of(variable)[0])),
        ];
        Expr Smooth(Expr value) =>
            algebra.RewriteOutsideIntegrals(value, node => node.Op == Op.Pulse ? algebra.Zero : null);
        Expr Impulsive(Expr value) =>
            algebra.Sum([
                .. pulses.Select(
                    (pulse, index) =>
                        algebra.Multiply(
                            algebra.Parameter(FirstPulse - 1 + index),
                            Impulses.Strength(algebra, value, pulse)
                        )
                ),
            ]);
        return new AxisBlocks(
            axis,
            Compile(rows.Select(row => (row.Variable, Smooth(row.Value)))),
            Compile(rows.Select(row => (row.Variable, Impulsive(row.Value))))
        );
    }

    private CompiledBlock Compile(IEnumerable<(Expr Variable, Expr Value)> rows)
    {
        Algebra algebra = equations.Algebra;
        Expr PlaceGain(Expr variable, Expr value) =>
            !GainScalesForces
                ? value
                : algebra.Multiply(
                    structure.Drivers.Contains(variable) ? equations.Gain : algebra.One,
                    algebra.RewriteOutsideIntegrals(value, node => node == equations.Gain ? algebra.One : null)
                );
        return new CompiledBlock(
            algebra,
            Variables,
            rows.Select(row => (Variables.IndexOf(row.Variable), PlaceGain(row.Variable, row.Value))),
            SlotOf
        );
    }

    private int? SlotOf(Expr node) =>
        node.Op switch
        {
            Op.Position => 0,
            Op.Parameter => 1 + node.Index,
            Op.Compartment or Op.Integral => FirstVariable + Variables.IndexOf(node),
            _ => null,
        };
}
