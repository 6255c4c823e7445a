using HepBGpu.Core;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;

namespace HepBGpu.Models.Binding;

/// <summary>
/// What <c>at(x, position)</c> means. Of the state it is the integral against a pulse, which the scheme takes at an
/// edge.
/// </summary>
internal static class PointValue
{
    public static Expr Of(ModelBuilder model, Expr value, Expr position, CallPhrase call)
    {
        RefuseUnfit(value, position, call);
        Algebra algebra = model.Algebra;
        Axis axis = value.LiesOn(Axis.Tau) ? Axis.Tau : Axis.Age;
        double length = model.Extent.Length(axis);
        model.Requirements.Add(
            new Requirement("the position in at(...)", position, 0, length, call.Arguments[1].Location)
            {
                Mend = $"Keep it from 0 to {(axis == Axis.Tau ? "tau_max" : "age_max")}, {Numbers.Show(length)}.",
            }
        );
        Expr variable = algebra.Position(axis);
        if (!value.Has(Varies.LocalState))
        {
            return algebra.RewriteOutsideIntegrals(value, node => node == variable ? position : null);
        }
        Expr inside = algebra.Make(
            Op.Min,
            algebra.Make(Op.Max, position, algebra.Number(Extent.JustInside)),
            algebra.Number(length - Extent.JustInside)
        );
        return algebra.Integral(axis, algebra.Multiply(algebra.Make(Op.Pulse, variable, inside), value));
    }

    private static void RefuseUnfit(Expr value, Expr position, CallPhrase call)
    {
        if (position.Varies > Varies.Parameters)
        {
            throw call.Arguments[1]
                .Location.Error(
                    "at(...) takes a value at one fixed position",
                    "Write that with numbers and parameters, as in at(S, 5)."
                );
        }
        if (value.LiesOn(Axis.Age) && value.LiesOn(Axis.Tau))
        {
            throw call.Arguments[0]
                .Location.Error(
                    "this varies with both age and tau, so one position does not fix it",
                    "Take each part at its own position."
                );
        }
        if (
            Expr.Walk([value], node => !node.Has(Varies.Local))
                .Exists(node => node.Op == Op.Pulse && node.Has(Varies.Position))
        )
        {
            throw call.Arguments[0]
                .Location.Error(
                    "this holds a pulse, which has no density at one position",
                    "Count those who take it with integral(...)."
                );
        }
    }
}
