using HepBGpu.Models.Binding;
using HepBGpu.Models.Emission;
using HepBGpu.Models.Expressions;
using static HepBGpu.Solver.Steady.Element;

namespace HepBGpu.Solver.Steady;

/// <summary>A steady state's compartments, as a cubic on each element.</summary>
/// <param name="problem">The equations.</param>
/// <param name="mesh">The elements.</param>
/// <param name="elements">How many of them lie on each axis.</param>
/// <param name="stages">Position zero, then each stage of each element, with a value for each compartment.</param>
/// <param name="inputs">The parameters and variables, for the compartments that are unstructured or held.</param>
internal sealed class Profiles(SteadyProblem problem, Element[] mesh, int[] elements, double[] stages, double[] inputs)
{
    public double[] Edges => [.. mesh.Select(element => element.From).Where(edge => edge > 0).Distinct()];

    /// <summary>
    /// Whether somebody is there, and no compartment is clearly below zero. A running total keeps its guess, and is
    /// nobody.
    /// </summary>
    public bool IsPositive =>
        problem
            .Study.Model.Compartments.Where(HoldsPeople)
            .GroupBy(part => part.PartOf ?? part.Name, part => Total(part.Symbol.Index))
            .Select(parts => parts.Sum())
            .Where(amount => !double.IsNaN(amount))
            .DefaultIfEmpty()
            .ToArray()
            is var amounts
        && amounts.Max() > 1e-100
        && amounts.Min() >= -1e-9 * amounts.Max();

    /// <summary>The density by position; just after a pulse, where there is one. Over two axes, it is by age.</summary>
    public Func<double, double> Of(Compartment compartment)
    {
        Compartment[] parts =
        [
            .. problem.Study.Model.Compartments.Where(part =>
                part.Name == compartment.Name || part.PartOf == compartment.Name
            ),
        ];
        return position => parts.Sum(part => At(part.Symbol.Index, position));
    }

    private bool HoldsPeople(Compartment one) =>
        one.Axis != Axis.None || problem.Study.Model.Flows.Any(flow => flow.From == one || flow.To == one);

    private double Total(int compartment) =>
        problem.IsGlobal(problem.Compartments[compartment])
            ? At(compartment, 0)
            : mesh.Take(Elements(compartment))
                .Select(
                    (element, index) =>
                        element.Width
                        * Enumerable
                            .Range(0, Stages)
                            .Sum(stage =>
                                Weights[stage]
                                * (
                                    Held(compartment, element.Position(stage))
                                    ?? Point(compartment, index * Stages + stage + 1)
                                )
                            )
                )
                .Sum();

    /// <summary>The same at one position, for a compartment by its number in the model that was solved.</summary>
    public double At(int compartment, double position)
    {
        if (Held(compartment, position) is double held)
        {
            return held;
        }
        if (problem.IsGlobal(problem.Compartments[compartment]))
        {
            return inputs[problem.FirstVariable + problem.Compartments[compartment]];
        }
        int element = 0;
        int end = Elements(compartment);
        while (end - element > 1)
        {
            int middle = (element + end) / 2;
            (element, end) = mesh[middle].From <= position + 1e-11 ? (middle, end) : (element, middle);
        }
        double x = Math.Min(1, (position - mesh[element].From) / mesh[element].Width);
        double value = 0;
        ReadOnlySpan<double> nodes = [0, Nodes[0], Nodes[1], 1];
        for (int node = 0; node < nodes.Length; node++)
        {
            double term = Point(compartment, element * Stages + node);
            for (int other = 0; other < nodes.Length; other++)
            {
                term *= other == node ? 1 : (x - nodes[other]) / (nodes[node] - nodes[other]);
            }
            value += term;
        }
        return value;
    }

    private int Elements(int compartment) =>
        elements[
            Array.FindIndex(problem.Axes, axis =>
                axis.Axis == problem.Variables[problem.Compartments[compartment]].Axis
            )
        ];

    private double? Held(int compartment, double position)
    {
        if (problem.Held[compartment] is not ScalarCode code)
        {
            return null;
        }
        double[] value = new double[1];
        code([position, .. inputs.AsSpan(1)], value, 0);
        return value[0];
    }

    private double Point(int compartment, int point) =>
        stages[point * problem.Compartments.Length + problem.Compartments[compartment]];
}
