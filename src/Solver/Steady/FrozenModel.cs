using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;
using HepBGpu.Scenarios;

namespace HepBGpu.Solver.Steady;

/// <summary>A scenario's model at one time, with its fixed numbers folded in.</summary>
internal static class FrozenModel
{
    public static Model Of(Study study, double year)
    {
        Model model = study.Model;
        Expr Freeze(Expr value) => Fold(study, value, model.Algebra.Number(year));
        return Map(model, Freeze, Freeze) with
        {
            Series = [.. model.Series.Select(series => series with { Value = Freeze(series.Value) })],
            Initial = model.Initial.ToDictionary(initial => initial.Key, initial => Freeze(initial.Value)),
        };
    }

    public static bool VariesInTime(Study study)
    {
        var equations = new Equations(study.Model);
        return equations
            .Slopes.Concat(equations.Inflows)
            .Any(value => Fold(study, value, study.Model.Algebra.Time).Has(Varies.Time));
    }

    /// <summary>Rewrites what is per person, and what is a number of people a year.</summary>
    public static Model Map(Model model, Func<Expr, Expr> rate, Func<Expr, Expr> inflow) =>
        model with
        {
            Flows =
            [
                .. model.Flows.Select(flow =>
                    flow with
                    {
                        Rate = rate(flow.Rate),
                        Density = flow.Density is null ? null : rate(flow.Density),
                    }
                ),
            ],
            Births = [.. model.Births.Select(birth => (birth.Compartment, inflow(birth.Value)))],
            Sources = [.. model.Sources.Select(source => (source.Compartment, inflow(source.Value)))],
        };

    private static Expr Fold(Study study, Expr value, Expr time)
    {
        Algebra algebra = study.Model.Algebra;
        return algebra.Rewrite(value, node => node.Op switch
            {
                Op.Time => time,
                Op.Pulse when node[0].Op == Op.Time && time.Op == Op.Number => algebra.Zero,
                Op.Parameter when node.Index >= study.SweptCount => algebra.Number(
                    study.Model.Parameters[node.Index].Value
                ),
                _ => null,
            });
    }
}
