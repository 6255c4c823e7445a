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
    private readonly List<SteadyProblem> problems;
    private readonly HashSet<Expr> runningTotals;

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
        problems = new PopulationChoice(study, equations, structure).Problems();
        if (problems.Count == 0)
        {
            throw new InputException(
                $"{study.Source.Name}: nothing sets the size of the population, and infection depends on it. Give the "
                    + "initial population, or divide the force of infection by the population."
            );
        }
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
