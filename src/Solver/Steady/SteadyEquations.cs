using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;

namespace HepBGpu.Solver.Steady;

/// <summary>
/// A frozen model's equations, with a factor on all vaccination and another on all infection. Its variables are the
/// compartments and the integrals. See docs/analysis.md.
/// </summary>
internal sealed record SteadyEquations
{
    public SteadyEquations(Model model)
    {
        (Model, Algebra) = (model, model.Algebra);
        Vaccination = Algebra.Parameter(model.Parameters.Count);
        Imports = Algebra.Parameter(model.Parameters.Count + 1);
        Gain = Algebra.Compartment(model.Compartments.Count, Axis.None);
        Growth = Algebra.Compartment(model.Compartments.Count + 1, Axis.None);

        Flow Marked(Flow flow) =>
            flow.Kind switch
            {
                FlowKind.Infect => flow with { Rate = Algebra.Multiply(Gain, flow.Rate) },
                FlowKind.Vaccinate => flow with { Rate = Algebra.Multiply(Vaccination, flow.Rate) },
                _ => flow,
            };
        Model marked = model with { Flows = [.. model.Flows.Select(Marked)] };
        var equations = new Equations(marked);
        (Slopes, Inflows) = (equations.Slopes, equations.Inflows);
        Infections = [.. marked.Flows.Where(flow => flow.Kind == FlowKind.Infect)];
        Series = [.. model.Series.Select(series => series.Value)];
    }

    public Model Model { get; }
    public Algebra Algebra { get; }

    /// <summary>A parameter that is one, or zero for no vaccination.</summary>
    public Expr Vaccination { get; }

    /// <summary>A parameter that is one, or zero for no imported infection.</summary>
    public Expr Imports { get; }

    /// <summary>A variable that multiplies every infection. A steady state needs a gain of one.</summary>
    public Expr Gain { get; }

    /// <summary>The population's growth rate: a variable, where the compartments are scaled to a fixed total.</summary>
    public Expr Growth { get; }
    public Expr[] Slopes { get; private init; }
    public Expr[] Inflows { get; private init; }
    public List<Flow> Infections { get; private init; }
    public Expr[] Series { get; private init; }

    /// <summary>The total over its fixed value, less one. That it is zero decides the growth rate.</summary>
    public Expr? Scaling { get; private init; }

    /// <summary>Compartments that are given functions, and no longer solved for.</summary>
    public IReadOnlyDictionary<Expr, Expr> Held { get; private init; } = new Dictionary<Expr, Expr>();

    /// <summary>The equations of x(t) e^(-rt), where r keeps the people's total at a size.</summary>
    public SteadyEquations Scaled(IEnumerable<Compartment> people, Expr size, HashSet<Expr> runningTotals) =>
        this with
        {
            Slopes =
            [
                .. Model.Compartments.Select(compartment =>
                    runningTotals.Contains(compartment.Symbol)
                        ? Slopes[compartment.Symbol.Index]
                        : Algebra.Subtract(Slopes[compartment.Symbol.Index], Algebra.Multiply(Growth, compartment.Symbol))
                ),
            ],
            Scaling = Algebra.Subtract(Algebra.Divide(Total(people, one => one.Symbol), size), Algebra.One),
        };

    public SteadyEquations Holding(Dictionary<Expr, Expr> held)
    {
        Expr Hold(Expr value) => Algebra.Rewrite(value, held.GetValueOrDefault);

        // What is left of a held compartment's own equation keeps its variable at zero.
        return this with
        {
            Held = held,
            Slopes =
            [
                .. Model.Compartments.Select(compartment =>
                    held.ContainsKey(compartment.Symbol)
                        ? Algebra.Negate(compartment.Symbol)
                        : Hold(Slopes[compartment.Symbol.Index])
                ),
            ],
            Inflows =
            [
                .. Model.Compartments.Select(compartment =>
                    held.ContainsKey(compartment.Symbol) ? Algebra.Zero : Hold(Inflows[compartment.Symbol.Index])
                ),
            ],
            Infections = Infections.ConvertAll(flow => flow with { Rate = Hold(flow.Rate) }),
            Series = Array.ConvertAll(Series, Hold),
        };
    }

    /// <summary>The sum of a density of each compartment, over its axis.</summary>
    public Expr Total(IEnumerable<Compartment> compartments, Func<Compartment, Expr> density) =>
        Algebra.Sum([
            .. compartments
                .GroupBy(compartment => compartment.Axis)
                .Select(group => group.First().Total(Algebra, Algebra.Sum([.. group.Select(density)]))),
        ]);

    public Expr Flux(Flow flow) =>
        Algebra.Multiply(flow.Rate, Held.GetValueOrDefault(flow.From.Symbol, flow.From.Symbol));

    public bool IsModelCompartment(Expr node) => node.Op == Op.Compartment && node.Index < Model.Compartments.Count;

    /// <summary>What a variable's value or change is made of.</summary>
    public Expr[] Of(Expr variable) =>
        variable.Op switch
        {
            Op.Integral => [variable[0]],
            _ when variable == Gain => [],
            _ when variable == Growth => [Scaling!],
            _ => [Slopes[variable.Index], Inflows[variable.Index]],
        };

    /// <summary>The variables that these depend on, directly or not, and these themselves.</summary>
    public HashSet<Expr> Closure(IEnumerable<Expr> variables, Func<Expr, Expr, bool>? matters = null)
    {
        HashSet<Expr> found = [.. variables];
        var pending = new Stack<Expr>(found);
        while (pending.TryPop(out Expr? variable))
        {
            foreach (Expr value in Of(variable))
            {
                Derivative
                    .Variables(value)
                    .FindAll(used => !found.Contains(used) && matters?.Invoke(value, used) != false && found.Add(used))
                    .ForEach(pending.Push);
            }
        }
        found.Remove(Gain);
        return found;
    }
}
