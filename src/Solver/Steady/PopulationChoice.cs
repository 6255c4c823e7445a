using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;
using HepBGpu.Scenarios;

namespace HepBGpu.Solver.Steady;

/// <summary>Reads from a frozen model which kinds of <see cref="Population"/> its members could have.</summary>
internal sealed class PopulationChoice
{
    private readonly Study study;
    private readonly SteadyEquations equations;
    private readonly InfectionStructure structure;
    private readonly Model model;
    private readonly Compartment[] uninfected;
    private readonly bool hasBirths;

    /// <summary>Whether anyone new becomes susceptible, by birth or by losing immunity, for ever.</summary>
    private readonly bool isRenewed;

    private PopulationChoice(Study study, SteadyEquations equations, InfectionStructure structure)
    {
        (this.study, this.equations, this.structure, model) = (study, equations, structure, equations.Model);
        uninfected = [.. model.Compartments.Where(one => structure.Uninfected.Contains(one.Symbol))];
        hasBirths = HasBirths(model);
        isRenewed =
            hasBirths
            || (
                uninfected.All(one => one.Axis != Axis.Age)
                && InfectionStructure.Downstream(equations).Overlaps(equations.Infections.Select(flow => flow.From))
            );
    }

    private CancellationToken Cancellation { get; init; }

    /// <summary>The equations of each kind, in the order in which to try them.</summary>
    public static List<SteadyProblem> Problems(Study study, double year, CancellationToken cancellation)
    {
        var equations = new SteadyEquations(FrozenModel.Of(study, year));
        var structure = new InfectionStructure(equations);
        if (structure.Imported is not null)
        {
            equations = new SteadyEquations(ImportedInfection.Mark(equations, study.Model));
            structure = new InfectionStructure(equations);
        }
        if (structure.Imported is Compartment exposed)
        {
            throw new InputException(
                $"{study.Source.Name}: {exposed.PartOf ?? exposed.Name} is infected even where nobody is at first, and "
                    + "the imported part cannot be told from the rest. Write it as a term of its own, as in: "
                    + "at beta * I + imported"
            );
        }
        return
            new PopulationChoice(study, equations, structure) { Cancellation = cancellation }.Problems()
                is [_, ..] problems
            ? problems
            : throw new InputException(
                $"{study.Source.Name}: nothing sets the size of the population. Give its initial values under "
                    + "[initial], or give it births of a fixed number a year."
            );
    }

    private List<SteadyProblem> Problems()
    {
        List<SteadyProblem> problems = [];
        Compartment[] people = People();
        var homogeneity = new Homogeneity(equations.Algebra);
        bool hasNoScale = uninfected
            .SelectMany(one => equations.Of(one.Symbol))
            .All(value => homogeneity.IsProportional(structure.WithoutDisease(value)));
        bool hasUnstructured = uninfected.Any(one => one.Axis == Axis.None);
        if (!hasNoScale || hasUnstructured)
        {
            problems.Add(Compile(Population.Steady, equations, AnyGrowth));
        }

        // Without births, a population that shrinks is a cohort, and has no stable distribution.
        Func<double, bool> fits = hasBirths ? AnyGrowth : growth => Math.Abs(growth) < DiseaseFree.Stationary;
        Model? limit = homogeneity.Limit(model);
        bool isProportional =
            limit is not null
            && limit.Flows.SequenceEqual(model.Flows)
            && limit.Births.Concat(limit.Sources).SequenceEqual(model.Births.Concat(model.Sources));
        if (limit is not null && (isProportional ? isRenewed : HasBirths(limit)))
        {
            SteadyEquations scaled = new SteadyEquations(limit).Scaled(people, model.Algebra.One, structure.Totals);
            problems.Add(
                Compile(
                    Population.Proportions,
                    scaled,
                    isProportional ? fits : growth => growth > DiseaseFree.Stationary
                )
            );
        }
        Expr size = equations.Total(people, one => model.Initial.GetValueOrDefault(one, model.Algebra.Zero));
        if (hasNoScale && !isProportional && isRenewed && !size.Is(0))
        {
            problems.Add(Compile(Population.InitialSize, equations.Scaled(people, size, structure.Totals), fits));
        }
        if (hasBirths && hasUnstructured)
        {
            problems.Add(Compile(Population.InitialGroups, equations, AnyGrowth));
        }
        if (!hasBirths && size.Is(0))
        {
            problems.RemoveAll(problem => problem.Population != Population.Proportions);
        }
        else if (!hasBirths)
        {
            problems.Add(
                Compile(Population.Outbreak, equations.Holding(Outbreak.Population(equations, structure)), AnyGrowth)
            );
        }
        return problems;
    }

    private static bool AnyGrowth(double growth) => true;

    private bool HasBirths(Model form) =>
        form
            .Births.Concat(form.Sources)
            .Any(term => uninfected.Contains(term.Compartment) && !structure.Vanishes(term.Value));

    /// <summary>Those who are joined to the susceptible by flows, but for the dead and other running totals.</summary>
    private Compartment[] People()
    {
        HashSet<Compartment> joined = FlowGraph.Joined(model, equations.Infections.Select(flow => flow.From));
        return
        [
            .. model.Compartments.Where(one =>
                joined.Contains(one) && (structure.Coupled.Contains(one.Symbol) || HasExit(one))
            ),
        ];
    }

    private bool HasExit(Compartment compartment) => model.Flows.Any(flow => flow.From == compartment);

    private SteadyProblem Compile(Population population, SteadyEquations form, Func<double, bool> fitsGrowth)
    {
        Cancellation.ThrowIfCancellationRequested();
        return new(study, form, population, fitsGrowth)
        {
            Cancellation = Cancellation,
            CanBeEndemic =
                isRenewed
                || model.Births.Concat(model.Sources).Any(term => !term.Value.Is(0))
                || model.Compartments.Any(one =>
                    one.Axis == Axis.None && structure.Infectious.Contains(one.Symbol) && !HasExit(one)
                ),
        };
    }
}
