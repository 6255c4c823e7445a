using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;

namespace HepBGpu.Solver.Steady;

/// <summary>
/// The population that an outbreak meets where there are no births: the initial one, free of disease.
/// </summary>
internal static class Outbreak
{
    /// <summary>
    /// Each uninfected compartment as a given function. Those who start infected or recovered go back to where they
    /// came from, and so do the vaccinated when vaccination is off.
    /// </summary>
    public static Dictionary<Expr, Expr> Population(SteadyEquations equations, InfectionStructure structure)
    {
        (Model model, Algebra algebra) = (equations.Model, equations.Algebra);
        HashSet<Compartment> vaccinated =
        [
            .. model.Flows.Where(flow => flow.Kind == FlowKind.Vaccinate).Select(flow => flow.To).OfType<Compartment>(),
        ];
        HashSet<Expr> unvaccinated = [.. structure.Uninfected.Except(vaccinated.Select(one => one.Symbol))];

        // A compartment that no infection leads to is part of the population, even if nothing fills it.
        HashSet<Compartment> downstream = InfectionStructure.Downstream(equations);
        unvaccinated.UnionWith(
            model
                .Compartments.Except(downstream)
                .Except(vaccinated)
                .Where(one => !structure.Infectious.Contains(one.Symbol) && !structure.Totals.Contains(one.Symbol))
                .Select(one => one.Symbol)
        );

        Expr Initial(Compartment compartment) => model.Initial.GetValueOrDefault(compartment, algebra.Zero);
        Dictionary<Expr, Expr> held = model
            .Compartments.Where(compartment => unvaccinated.Contains(compartment.Symbol))
            .ToDictionary(compartment => compartment.Symbol, Initial);
        foreach (Compartment moved in model.Compartments.Where(one => !unvaccinated.Contains(one.Symbol)))
        {
            Expr stays = vaccinated.Contains(moved) ? equations.Vaccination : algebra.Zero;
            if (vaccinated.Contains(moved) || structure.Uninfected.Contains(moved.Symbol))
            {
                held[moved.Symbol] = algebra.Multiply(stays, Initial(moved));
            }
            if (FlowGraph.Origin(model, moved, unvaccinated) is Compartment origin)
            {
                Expr arriving =
                    origin.Axis == moved.Axis
                        ? Initial(moved)
                        : algebra.Multiply(moved.Total(algebra, Initial(moved)), Shape(origin));
                held[origin.Symbol] = algebra.Add(
                    held[origin.Symbol],
                    algebra.Multiply(algebra.Subtract(algebra.One, stays), arriving)
                );
            }
        }
        return held;

        Expr Shape(Compartment origin) =>
            origin.Axis == Axis.None
                ? algebra.One
                : algebra.Divide(Initial(origin), origin.Total(algebra, Initial(origin)));
    }
}
