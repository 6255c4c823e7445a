using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;
using HepBGpu.Scenarios;

namespace HepBGpu.Solver.Steady;

/// <summary>A scenario's model at one time, with its fixed numbers folded in.</summary>
internal static class FrozenModel
{
    public static Model Of(Study study, double year) => Folded(study).FrozenAt(year);

    public static bool VariesInTime(Study study) =>
        (Folded(study) with { Series = [] }).Expressions.Any(value => value.Has(Varies.Time));

    private static Model Folded(Study study)
    {
        Model model = study.Model;
        Expr? Fixed(Expr node) =>
            node.Op == Op.Parameter && node.Index >= study.SweptCount
                ? model.Algebra.Number(model.Parameters[node.Index].Value)
                : null;
        return model.Rewritten(Fixed) with
        {
            Initial = model.Initial.ToDictionary(one => one.Key, one => model.Algebra.Rewrite(one.Value, Fixed)),
        };
    }
}
