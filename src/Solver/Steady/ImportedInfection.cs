using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;

namespace HepBGpu.Solver.Steady;

/// <summary>
/// Finds the terms that bring in infection although nobody has it, and puts the factor
/// <see cref="SteadyEquations.Imports"/> on them. They are part of a force, or an inflow of the infectious.
/// </summary>
internal sealed class ImportedInfection
{
    private readonly SteadyEquations equations;
    private readonly Algebra algebra;

    /// <summary>The compartments that infection does not lead to.</summary>
    private readonly HashSet<Expr> hosts;
    private readonly ZeroPattern free;
    private readonly Dictionary<Expr, bool> carries = [];
    private readonly Dictionary<Expr, Expr> marked = [];

    private ImportedInfection(SteadyEquations equations)
    {
        (this.equations, algebra) = (equations, equations.Algebra);
        Model model = equations.Model;
        HashSet<Expr> susceptible = InfectionStructure.Susceptible(equations);
        HashSet<Expr> infected = [.. InfectionStructure.Downstream(equations, susceptible).Select(one => one.Symbol)];

        // Free virus, for one, is made by the infected and entered by no flow.
        while (
            model
                .Births.Concat(model.Sources)
                .FirstOrDefault(term =>
                    !infected.Contains(term.Compartment.Symbol)
                    && !susceptible.Contains(term.Compartment.Symbol)
                    && Expr.Walk([term.Value]).Exists(infected.Contains)
                )
                .Compartment
                is Compartment made
        )
        {
            infected.Add(made.Symbol);
        }
        hosts = [.. model.Compartments.Select(compartment => compartment.Symbol).Except(infected)];
        free = InfectionStructure.Pattern(equations, hosts, equations.Imports);
    }

    /// <param name="equations">Of the frozen model.</param>
    /// <param name="written">The same model with its parameters still named.</param>
    public static Model Mark(SteadyEquations equations, Model written) =>
        new ImportedInfection(equations).Mark(written);

    private Model Mark(Model written)
    {
        Model model = MarkFlows(equations.Model, flow =>
            flow.Kind == FlowKind.Infect && (hosts.Contains(flow.From.Symbol) || Carries(flow.Rate))
        );
        HashSet<Expr> infectious = new InfectionStructure(new SteadyEquations(model), hosts).Infectious;
        (Compartment Compartment, Expr Value) MarkTerm((Compartment Compartment, Expr Value) term) =>
            infectious.Contains(term.Compartment.Symbol) ? (term.Compartment, Mark(term.Value)) : term;
        (Compartment Compartment, Expr Value)[] births = [.. model.Births.Select(MarkTerm)];
        bool BringsInfection(Flow flow) =>
            flow.To is not null && infectious.Contains(flow.To.Symbol) && hosts.Contains(flow.From.Symbol);
        return MarkFlows(model, BringsInfection) with
        {
            Births =
            [
                .. births,
                .. births.Zip(written.Births).SelectMany(pair => Returned(pair.First, pair.Second.Value)),
            ],
            Sources = [.. model.Sources.Select(MarkTerm)],
            Series = [.. model.Series.Select(series => series with { Value = WithMarks(series.Value) })],
        };

        // With birth I = p B beside birth S = (1 - p) B, those who would have come infected come susceptible.
        IEnumerable<(Compartment, Expr)> Returned((Compartment Compartment, Expr Value) birth, Expr asWritten)
        {
            HashSet<Expr> parts = [.. Expr.Walk([asWritten]).Where(part => part.Op != Op.Number)];
            Expr off = algebra.Rewrite(birth.Value, node => node == equations.Imports ? algebra.Zero : null);
            if (
                off != birth.Value
                && FlowGraph.Origin(model, birth.Compartment, hosts) is Compartment origin
                && Expr.Walk(written.Births.Where(other => other.Compartment == origin).Select(other => other.Value))
                    .Exists(node => node.Op == Op.Subtract && parts.Contains(node[1]))
            )
            {
                Expr on = algebra.Rewrite(birth.Value, node => node == equations.Imports ? algebra.One : null);
                yield return (
                    origin,
                    algebra.Multiply(algebra.Subtract(algebra.One, equations.Imports), algebra.Subtract(on, off))
                );
            }
        }
    }

    private Model MarkFlows(Model model, Func<Flow, bool> chosen) =>
        model with
        {
            Flows = [.. model.Flows.Select(flow => chosen(flow) ? flow with { Rate = Mark(flow.Rate) } : flow)],
        };

    /// <summary>A named force is a series too, and must stay the same variable.</summary>
    private Expr WithMarks(Expr value) =>
        algebra.Rewrite(value, node => node.Op == Op.Integral ? marked.GetValueOrDefault(node) : null);

    private Expr Mark(Expr value) =>
        marked.TryGetValue(value, out Expr? known) ? known : marked[value] = MarkParts(value);

    private Expr MarkParts(Expr value)
    {
        if (free.Vanishes(value))
        {
            return value;
        }
        if (!Carries(value))
        {
            // Of exp(I), for one, no part is plainly the import. It is left as it is, to be refused.
            bool isMixed = Expr.Walk([value]).Exists(part => part.Op is Op.Exp or Op.Log or Op.Cos && Carries(part[0]));
            return isMixed ? value : algebra.Multiply(equations.Imports, value);
        }
        return value.Op switch
        {
            Op.Integral => algebra.Integral(value.Axis, Mark(value[0])),
            Op.Subtract when IsSaturation(value) => algebra.Subtract(value[0], algebra.Make(Op.Exp, Mark(value[1][0]))),
            Op.Add or Op.Subtract or Op.Max => algebra.Make(value.Op, Mark(value[0]), Mark(value[1])),
            Op.If => algebra.If(value[0], Mark(value[1]), Mark(value[2])),
            Op.Multiply or Op.Min when Carries(value[1]) && !(Carries(value[0]) && IsFactorNearOne(value[1])) =>
                algebra.Make(value.Op, value[0], Mark(value[1])),
            _ => algebra.Make(value.Op, [Mark(value[0]), .. value.Arguments[1..]]),
        };
    }

    private static bool IsSaturation(Expr value) => value[0].Is(1) && value[1].Op == Op.Exp;

    private static bool IsFactorNearOne(Expr value) => value.Op == Op.Add && (value[0].Is(1) || value[1].Is(1));

    /// <summary>
    /// Whether a value has a part that is in proportion to the infected. The whole population has none.
    /// </summary>
    private bool Carries(Expr value) =>
        carries.TryGetValue(value, out bool known)
            ? known
            : carries[value] = value.Op switch
            {
                Op.Compartment => !hosts.Contains(value),
                _ when !value.Has(Varies.State) || value.IsComparison => false,
                Op.Add => !CountsHosts(value) && (Carries(value[0]) || Carries(value[1])),
                Op.Subtract when IsSaturation(value) => Carries(value[1][0]),
                Op.Multiply or Op.Min or Op.Max => Carries(value[0]) || Carries(value[1]),
                Op.If => Carries(value[1]) || Carries(value[2]),
                Op.Exp or Op.Log or Op.Cos => false,
                _ => Carries(value[0]),
            };

    private bool CountsHosts(Expr sum) =>
        Expr.Walk([sum]) is var parts
        && parts.TrueForAll(part => part.Op is Op.Add or Op.Compartment or Op.Integral)
        && parts.Exists(hosts.Contains);
}
