using HepBGpu.Core;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;
using HepBGpu.Scenarios;

namespace HepBGpu.Solver.Steady;

/// <summary>
/// A scenario's steady-state equations for each <see cref="Population"/> that it could have. A member takes the first
/// in which it has a disease-free state. Safe to share between threads.
/// </summary>
internal sealed class SteadyModel
{
    private readonly List<Lazy<SteadyProblem>> problems = [];
    private readonly HashSet<Expr> runningTotals;
    private bool canBeEndemic;

    /// <param name="study">The scenario.</param>
    /// <param name="year">The time at which to hold the rates; without it, they must not vary in time.</param>
    public SteadyModel(Study study, double? year)
    {
        Study = study;
        var equations = new SteadyEquations(FrozenModel.Of(study, year ?? study.Grid.Start));
        RefuseUnfit(equations, year);
        var structure = new InfectionStructure(equations);
        if (structure.Imported is not null)
        {
            equations = new SteadyEquations(ImportedInfection.Mark(equations, study.Model));
            structure = new InfectionStructure(equations);
        }
        if (structure.Imported is Compartment exposed)
        {
            throw new InputException(
                $"{study.Source.Name}: {exposed.Name} is infected even where nobody is at first, and the imported part "
                    + "cannot be told from the rest. Write it as a term of its own, as in: at beta * I + imported"
            );
        }
        runningTotals = structure.Totals;
        ListPopulations(equations, structure);
        _ = problems[0].Value;
    }

    public Study Study { get; }

    /// <summary>Whether a compartment, such as the dead, only adds up, and so has no steady value.</summary>
    public bool IsRunningTotal(Compartment compartment) => runningTotals.Contains(compartment.Symbol);

    /// <summary>The equations for a member's kind of population.</summary>
    /// <exception cref="NoSteadyStateException">It is of no kind that can be analysed.</exception>
    public SteadyProblem For(double[] parameters) =>
        Solve(parameters, problem =>
        {
            DiseaseFree.Solve(problem, parameters, 0, vaccinated: false);
            return DiseaseFree.Solve(problem, parameters, 0).Problem;
        });

    /// <summary>Works something out on the first equations that have a disease-free state.</summary>
    public T Solve<T>(double[] parameters, Func<SteadyProblem, T> solve)
    {
        NoSteadyStateException? first = null;
        foreach (Lazy<SteadyProblem> problem in problems)
        {
            try
            {
                return solve(problem.Value);
            }
            catch (NoSteadyStateException fault)
            {
                first ??= fault;
            }
        }
        throw first!;
    }

    private void ListPopulations(SteadyEquations equations, InfectionStructure structure)
    {
        (Model model, Algebra algebra) = (equations.Model, equations.Algebra);
        var homogeneity = new Homogeneity(algebra);
        Compartment[] uninfected = [.. model.Compartments.Where(one => structure.Uninfected.Contains(one.Symbol))];
        Compartment[] people = People(equations, structure);
        Model free = model.Rewritten(structure.WithoutDisease, structure.WithoutDisease);
        Model? limit = homogeneity.Limit(model);
        var demography = new Equations(free);
        bool hasNoScale = uninfected.All(one =>
            homogeneity.IsProportional(structure.WithoutDisease(demography.Slopes[one.Symbol.Index]))
            && homogeneity.IsProportional(structure.WithoutDisease(demography.Inflows[one.Symbol.Index]))
        );
        bool isProportional =
            limit is not null
            && limit.Flows.SequenceEqual(model.Flows)
            && limit.Births.Concat(limit.Sources).SequenceEqual(model.Births.Concat(model.Sources));
        bool hasBirths = free.Births.Concat(free.Sources).Any(term => uninfected.Contains(term.Compartment) && !term.Value.Is(0));
        bool hasUnstructured = uninfected.Any(one => one.Axis == Axis.None);

        // Without births, an infection can last only if people become susceptible again.
        bool isRenewed =
            hasBirths
            || (
                uninfected.All(one => one.Axis != Axis.Age)
                && InfectionStructure.Downstream(equations).Overlaps(equations.Infections.Select(flow => flow.From))
            );
        canBeEndemic =
            isRenewed
            || model.Births.Concat(model.Sources).Any(term => !term.Value.Is(0))
            || model.Compartments.Any(one =>
                one.Axis == Axis.None
                && structure.Infectious.Contains(one.Symbol)
                && !model.Flows.Any(flow => flow.From == one)
            );
        Func<double, bool> fits = hasBirths ? _ => true : growth => Math.Abs(growth) < DiseaseFree.Stationary;
        if (!hasNoScale || hasUnstructured)
        {
            Add(Population.Steady, () => equations);
        }
        if (limit is not null && isRenewed)
        {
            Add(
                Population.Proportions,
                () => new SteadyEquations(limit).Scaled(people, algebra.One, structure.Totals),
                isProportional ? fits : growth => growth > DiseaseFree.Stationary
            );
        }
        Expr size = equations.Total(people, one => model.Initial.GetValueOrDefault(one, algebra.Zero));
        if (hasNoScale && !isProportional && isRenewed && !size.Is(0))
        {
            Add(Population.InitialSize, () => equations.Scaled(people, size, structure.Totals), fits);
        }
        if (hasBirths && hasUnstructured)
        {
            Add(Population.InitialGroups, () => equations);
        }
        if (!hasBirths)
        {
            Add(Population.Outbreak, () => equations.Holding(Outbreak.Population(equations, structure)));
        }
        if (problems.Count == 0)
        {
            throw new InputException(
                $"{Study.Source.Name}: nothing sets the size of the population, and infection depends on it. Give the "
                    + "initial population, or divide the force of infection by the population."
            );
        }
    }

    /// <summary>Those who are joined to the susceptible by flows, but for the dead and other running totals.</summary>
    private static Compartment[] People(SteadyEquations equations, InfectionStructure structure)
    {
        Model model = equations.Model;
        HashSet<Compartment> joined = FlowGraph.Joined(model, equations.Infections.Select(flow => flow.From));
        return
        [
            .. model.Compartments.Where(one =>
                joined.Contains(one)
                && (structure.Coupled.Contains(one.Symbol) || model.Flows.Any(flow => flow.From == one))
            ),
        ];
    }

    private void Add(Population population, Func<SteadyEquations> equations, Func<double, bool>? fitsGrowth = null) =>
        problems.Add(
            new Lazy<SteadyProblem>(() =>
            {
                lock (Study.Model.Algebra)
                {
                    return new SteadyProblem(Study, equations(), population, fitsGrowth ?? (_ => true)) { CanBeEndemic = canBeEndemic };
                }
            })
        );

    private void RefuseUnfit(SteadyEquations equations, double? year)
    {
        if (equations.Infections.Count == 0)
        {
            throw new InputException(
                $"{Study.Syntax.Source.Name}: the model marks no infection, so it has no threshold. "
                    + "Write its infections as: infect S -> I at force"
            );
        }
        if (year is null && FrozenModel.VariesInTime(Study))
        {
            throw new InputException(
                $"{Study.Source.Name}: some rates vary in time, so there is no steady state. Pass --freeze YEAR to "
                    + $"hold them at that year's values, such as --freeze {Numbers.Show(Study.Grid.Start)}."
            );
        }
    }
}
