using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Solver.Steady;

/// <summary>
/// A closed population: its total stays what it was at first, and that replaces the equation of one compartment.
/// </summary>
internal sealed record ClosedPopulation(int Row, int[] Variables, double Size);

/// <summary>Finds groups of unstructured compartments whose births just make up for their deaths.</summary>
internal sealed class ClosedPopulations
{
    private readonly SteadyProblem problem;
    private readonly List<Compartment[]> groups = [];

    public ClosedPopulations(SteadyProblem problem)
    {
        this.problem = problem;
        Model model = problem.Study.Model;
        List<Compartment> left =
        [
            .. model.Compartments.Where(compartment =>
                problem.Population is Population.Steady or Population.InitialGroups
                && problem.Coupled.Globals.Contains(problem.Compartments[compartment.Symbol.Index])
            ),
        ];
        while (left.Count > 0)
        {
            HashSet<Compartment> group = FlowGraph.Joined(model, [left[0]]);
            if (group.All(compartment => compartment.Axis == Axis.None))
            {
                groups.Add([.. left.Where(group.Contains)]);
            }
            left.RemoveAll(group.Contains);
        }
    }

    /// <summary>
    /// Tries each group at an arbitrary state, where its slopes add up to zero only if they always do.
    /// </summary>
    public ClosedPopulation[] Of(double[] inputs, double[] parameters)
    {
        if (groups.Count == 0)
        {
            return [];
        }
        bool withoutDisease = problem.Population == Population.InitialGroups;
        double[] arbitrary = [.. inputs];
        double[] values = new double[problem.Boundary.Length];
        for (int variable = 0; variable < problem.Gain; variable++)
        {
            arbitrary[problem.FirstVariable + variable] =
                withoutDisease && problem.IsInfected[variable] ? 0 : 1.5 + Math.Sin(variable + 1);
        }
        arbitrary[problem.ImportsSlot] = withoutDisease ? 0 : 1;
        problem.Boundary.Evaluate(arbitrary, values, 0);
        List<ClosedPopulation> populations = [];
        foreach (Compartment[] group in groups)
        {
            int[] variables = Array.ConvertAll(group, compartment => problem.Compartments[compartment.Symbol.Index]);
            double[] slopes =
            [
                .. problem
                    .Boundary.Values.Where(entry => variables.Contains(entry.Row))
                    .Select(entry => values[entry.Output]),
            ];
            if (
                Math.Abs(slopes.Sum()) <= 1e-13 * slopes.Sum(Math.Abs)
                && Array.FindIndex(variables, variable => !problem.IsInfected[variable]) is >= 0 and int row
            )
            {
                populations.Add(
                    new ClosedPopulation(
                        variables[row],
                        variables,
                        group.Sum(compartment => problem.Initial[compartment.Symbol.Index].At(parameters))
                    )
                );
            }
        }
        return [.. populations];
    }
}
