using HepBGpu.Models.Emission;
using HepBGpu.Models.Expressions;
using HepBGpu.Scenarios;

namespace HepBGpu.Solver.Steady;

/// <summary>The equations along one axis: the slopes and integrands, and what pulses add to them at once.</summary>
internal sealed record AxisBlocks(Axis Axis, double Length, CompiledBlock Along, CompiledBlock Jump);

/// <summary>Steady-state equations, compiled. Once made, they are safe to share between threads.</summary>
internal sealed class SteadyProblem
{
    private readonly SteadyEquations equations;
    private readonly InfectionStructure structure;
    private readonly List<Expr> pulses;

    /// <param name="study">The scenario.</param>
    /// <param name="equations">Its equations for one kind of population.</param>
    /// <param name="population">That kind.</param>
    /// <param name="fitsGrowth">Whether they hold for a population that grows at a rate.</param>
    public SteadyProblem(Study study, SteadyEquations equations, Population population, Func<double, bool> fitsGrowth)
    {
        (Study, this.equations, Population, FitsGrowth) = (study, equations, population, fitsGrowth);
        structure = new InfectionStructure(equations);
        Algebra algebra = equations.Algebra;
        Expr[] symbols = [.. study.Model.Compartments.Select(compartment => compartment.Symbol)];
        MayImport = Expr.Walk(symbols.SelectMany(equations.Of)).Contains(equations.Imports);
        GainScalesForces = !MayImport && structure.GainFitsForces;
        (Drivers, IsDecidedByOneForce) = (structure.Drivers.Count, structure.IsDecidedByOneForce);

        // The mean force of infection over age measures how much infection a state has. Its own parameter keeps it
        // apart from the model's integrals.
        Expr perYear = algebra.Parameter(equations.Imports.Index + 1);
        Expr[] levels =
        [
            .. equations
                .Infections.GroupBy(flow => flow.From.Axis == Axis.Tau ? Axis.Tau : Axis.Age)
                .Select(flows =>
                    algebra.Integral(
                        flows.Key,
                        algebra.Multiply(
                            algebra.Multiply(perYear, algebra.Number(study.Grid.AgeMax / study.Grid.Length(flows.Key))),
                            algebra.Sum([.. flows.Select(flow => flow.Rate)])
                        )
                    )
                )
                .Where(level => !level.Is(0)),
        ];
        Variables =
        [
            .. equations
                .Closure([
                    .. symbols,
                    .. levels,
                    .. Derivative.Variables([.. equations.Series, .. equations.Held.Values]),
                ])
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
        Growth = equations.Scaling is null ? null : Variables.IndexOf(equations.Growth);
        Boundary = Compile([
            .. symbols.Select(symbol =>
                (symbol, (symbol.Axis == Axis.None ? equations.Slopes : equations.Inflows)[symbol.Index])
            ),
            .. equations.Scaling is null ? [] : ((Expr, Expr)[])[(equations.Growth, equations.Scaling)],
        ]);
        LongestDelay = symbols
            .Where(symbol => symbol.Axis != Axis.None)
            .Select(symbol => study.Grid.Length(symbol.Axis))
            .DefaultIfEmpty(study.Grid.AgeMax)
            .Max();
        Series = ScalarEmitter.Emit(equations.Series, SlotOf);
        Held =
        [
            .. symbols.Select(symbol =>
                equations.Held.TryGetValue(symbol, out Expr? value) ? ScalarEmitter.Emit([value], SlotOf) : null
            ),
        ];
        Meshes = new AgeMeshes(
            study,
            Axes.Select(axis => axis.Length),
            [.. Variables.SelectMany(equations.Of)],
            pulses
        );
        Initial =
        [
            .. study.Model.Compartments.Select(compartment => new Formula(
                study.Model.Initial.GetValueOrDefault(compartment, algebra.Zero)
            )),
        ];

        int[] coupled = Numbers(structure.Coupled);
        int[] uninfected = Array.FindAll(coupled, variable => !IsInfected[variable]);
        int[] infectious = Numbers(structure.Infectious);
        Whole = new Subsystem(this, Enumerable.Range(0, Gain));
        Coupled = new Subsystem(this, coupled);
        Uninfected = new Subsystem(this, uninfected);
        Demography = new Subsystem(this, uninfected.Where(variable => variable != Growth));
        Infectious = new Subsystem(this, infectious);
        NotInfectious = new Subsystem(this, coupled.Except(infectious));
        var search = new FaceSearch(equations, structure);
        HasTooManyFaces = search.IsCutShort;
        foreach (HashSet<Expr> filled in search.Filled)
        {
            bool holdsImports = search.HoldsImports(filled);
            ZeroPattern pattern = InfectionStructure.Pattern(
                equations,
                filled,
                holdsImports ? [] : [equations.Imports]
            );
            int[] present = Array.FindAll(coupled, variable => !pattern.Vanishes(Variables[variable]));
            var face = new Face(this, present, holdsImports, Faces);

            // What has no global of its own comes in at position zero from nowhere, so it stays empty.
            if (
                !Faces.Exists(other =>
                    other.HoldsImports == holdsImports && other.Endemic.Globals.SequenceEqual(face.Endemic.Globals)
                )
            )
            {
                Faces.Add(face);
            }
        }
        HasLocalInfection = !structure.Drivers.TrueForAll(InfectionStructure.IsGlobal);
        OnlyForcesAreInfectious = GainScalesForces && Infectious.Globals.Length == Drivers;
        Force = GainScalesForces && Drivers == 1 ? Variables.IndexOf(structure.Drivers[0]) : null;
        ClosedPopulations = new ClosedPopulations(this);
        UsualFreeState = new Lazy<double[]?>(() => StableAgeDistribution.Usual(this));
    }

    public Study Study { get; }
    public Population Population { get; }
    public Func<double, bool> FitsGrowth { get; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>False if infection must burn out, since nobody new ever becomes susceptible.</summary>
    public required bool CanBeEndemic { get; init; }

    /// <summary>A population that is held as it starts gives thresholds only.</summary>
    public bool SeeksEndemicStates =>
        CanBeEndemic && Population is not (Population.Outbreak or Population.InitialGroups);

    /// <summary>The variable of the population's growth rate, where the compartments are scaled to a total.</summary>
    public int? Growth { get; }

    /// <summary>Where they are, the disease-free state with the model's own numbers, as a first guess.</summary>
    public Lazy<double[]?> UsualFreeState { get; }

    /// <summary>Whether the model has terms for imported infection; a member's may be zero.</summary>
    public bool MayImport { get; }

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

    /// <inheritdoc cref="InfectionStructure.IsDecidedByOneForce"/>
    public bool IsDecidedByOneForce { get; }
    public bool GainScalesForces { get; }
    public bool OnlyForcesAreInfectious { get; }

    /// <summary>Whether people are infected by others of their own age, and not only through integrals.</summary>
    public bool HasLocalInfection { get; }

    /// <summary>Each after those on its boundary.</summary>
    public List<Face> Faces { get; } = [];
    public bool HasTooManyFaces { get; }

    public AxisBlocks[] Axes { get; }

    /// <summary>The longest axis that a compartment lies on, in years.</summary>
    public double LongestDelay { get; }

    /// <summary>The values at position zero, and the slopes of unstructured compartments.</summary>
    public CompiledBlock Boundary { get; }
    public ScalarCode Series { get; }

    /// <summary>By compartment: its value, if it is given and not solved for.</summary>
    public ScalarCode?[] Held { get; }
    public Formula[] Initial { get; }
    public AgeMeshes Meshes { get; }
    public ClosedPopulations ClosedPopulations { get; }

    public Subsystem Whole { get; }
    public Subsystem Coupled { get; }
    public Subsystem Uninfected { get; }

    /// <summary>The uninfected without the growth rate.</summary>
    public Subsystem Demography { get; }
    public Subsystem Infectious { get; }
    public Subsystem NotInfectious { get; }

    /// <summary>
    /// The inputs are the position, the parameters, the factors on vaccination and imports, 1/age_max, a flag for each
    /// pulse, and the variables.
    /// </summary>
    public int VaccinationSlot => 1 + equations.Vaccination.Index;
    public int ImportsSlot => VaccinationSlot + 1;
    public int FirstPulse => ImportsSlot + 2;
    public int FirstVariable { get; }

    /// <summary>The ages at which a member's rates jump or kink.</summary>
    public double[] Breaks(double[] parameters) => Meshes.Breaks(parameters);

    public bool IsGlobal(int variable) => InfectionStructure.IsGlobal(Variables[variable]);

    public bool IsIntegral(int variable) => Variables[variable].Op == Op.Integral;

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
            Study.Grid.Length(axis),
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
