using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;
using HepBGpu.Scenarios;

namespace HepBGpu.Solver.Steady;

/// <summary>
/// A model's equations at one time, with its fixed numbers folded in, and with a factor on all vaccination and another
/// on all infection. Its variables are the compartments and the integrals. See docs/analysis.md.
/// </summary>
internal sealed class SteadyEquations
{
    private readonly Study study;
    private readonly double year;

    public SteadyEquations(Study study, double year)
    {
        (this.study, this.year) = (study, year);
        Model model = study.Model;
        Algebra = model.Algebra;
        Vaccination = Algebra.Parameter(model.Parameters.Count);
        Gain = Algebra.Compartment(model.Compartments.Count, Axis.None);

        Flow Marked(Flow flow) =>
            flow.Kind switch
            {
                FlowKind.Infect => flow with { Rate = Algebra.Multiply(Gain, flow.Rate) },
                FlowKind.Vaccinate => flow with { Rate = Algebra.Multiply(Vaccination, flow.Rate) },
                _ => flow,
            };
        Model marked = model with { Flows = [.. model.Flows.Select(Marked)] };
        var equations = new Equations(marked);
        VariesInTime = equations
            .Slopes.Concat(equations.Inflows)
            .Any(value => Fold(value, Algebra.Time).Has(Varies.Time));
        Slopes = Array.ConvertAll(equations.Slopes, Freeze);
        Inflows = Array.ConvertAll(equations.Inflows, Freeze);
        Infections =
        [
            .. marked
                .Flows.Where(flow => flow.Kind == FlowKind.Infect)
                .Select(flow => flow with { Rate = Freeze(flow.Rate) }),
        ];
    }

    public Algebra Algebra { get; }

    /// <summary>A parameter that is one, or zero for no vaccination.</summary>
    public Expr Vaccination { get; }

    /// <summary>A variable that multiplies every infection. A steady state needs a gain of one.</summary>
    public Expr Gain { get; }
    public bool VariesInTime { get; }
    public Expr[] Slopes { get; }
    public Expr[] Inflows { get; }
    public List<Flow> Infections { get; }

    public Expr Freeze(Expr value) => Fold(value, Algebra.Number(year));

    /// <summary>What a variable's value or change is made of.</summary>
    public Expr[] Of(Expr variable) =>
        variable.Op switch
        {
            Op.Integral => [variable[0]],
            _ when variable == Gain => [],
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

    private Expr Fold(Expr value, Expr time) => Algebra.Rewrite(value, node => node.Op switch
            {
                Op.Time => time,
                Op.Pulse when node[0].Op == Op.Time && time.Op == Op.Number => Algebra.Zero,
                Op.Parameter when node.Index >= study.SweptCount && node != Vaccination => Algebra.Number(
                    study.Model.Parameters[node.Index].Value
                ),
                _ => null,
            });
}
