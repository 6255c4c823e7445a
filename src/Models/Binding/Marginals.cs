using HepBGpu.Core;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Binding;

/// <summary>
/// Gives a compartment over age and tau its meaning in an expression: its people of each age, weighed by whatever
/// function of tau multiplies it. A density here is an expression that is linear in such compartments.
/// </summary>
internal sealed class Marginals(ModelBuilder model)
{
    private const string Mend = "Say what each tau belongs to, as in integral(infectivity * I, tau).";

    private readonly Algebra algebra = model.Algebra;
    private readonly Dictionary<Expr, Expr> closed = [];
    private readonly Dictionary<Expr, Expr?> densities = [];

    /// <summary>Integrates each weighted density over tau. A tau that weighs none stays as it is.</summary>
    public Expr Close(Expr value, Location location)
    {
        if (!value.Has(Varies.Tau) || !HoldsDensity(value))
        {
            return value;
        }
        if (!closed.TryGetValue(value, out Expr? result))
        {
            Expr? density = AsDensity(value, location);
            if (
                density is null
                && value.Op == Op.Multiply
                && value.Arguments.All(side => AsDensity(side, location) is not null)
            )
            {
                throw location.Error("this multiplies two compartments over age and tau by a function of tau", Mend);
            }
            closed[value] = result = density is null
                ? algebra.Make(value.Op, Array.ConvertAll(value.Arguments, argument => Close(argument, location)))
                : algebra.Make(Op.OverTau, density);
        }
        return result;
    }

    /// <summary>What integral(x, tau) means.</summary>
    public Expr Over(Expr value, Location location) =>
        algebra.Make(
            Op.OverTau,
            AsDensity(value, location)
                ?? throw location.Error(
                    "integral(..., tau) takes compartments over age and tau, each perhaps times a weight",
                    "For a compartment over one axis, write integral(...) alone."
                )
        );

    /// <summary>In the rate of a compartment over both axes, tau is that compartment's own.</summary>
    public Expr InRate(Expr value, string what, Location location) =>
        value.Has(Varies.TauState)
            ? throw location.Error(
                $"{what} cannot use a compartment over tau alone",
                "Integrate that one, as in integral(C)."
            )
        : value.Has(Varies.Tau) && HoldsDensity(value)
            ? throw location.Error($"{what} uses both tau and a compartment that has a tau of its own", Mend)
        : Marked(value);

    private static bool IsLeaf(Expr node) => !node.Has(Varies.AgeState) || node.Op == Op.OverTau;

    private bool IsOverBoth(Expr node) => node.Op == Op.Compartment && model.Compartments[node.Index].AlsoTau;

    private bool HoldsDensity(Expr value) => Expr.Walk([value], IsLeaf).Exists(IsOverBoth);

    /// <summary>
    /// Within an integral over tau a bare compartment is a density, so a total must say that it is one.
    /// </summary>
    private Expr Marked(Expr value) => algebra.Rewrite(value, node => IsOverBoth(node) ? algebra.Make(Op.OverTau, node)
            : IsLeaf(node) ? node
            : null);

    private Expr? AsDensity(Expr value, Location location)
    {
        if (!densities.TryGetValue(value, out Expr? density))
        {
            Expr?[] parts = IsLeaf(value) ? [] : Array.ConvertAll(value.Arguments, part => AsDensity(part, location));
            densities[value] = density = (value.Op, parts) switch
            {
                _ when IsOverBoth(value) || value.Is(0) => value,
                (Op.Negate, [Expr x]) => algebra.Negate(x),
                (Op.Add or Op.Subtract, [Expr x, Expr y]) => algebra.Make(value.Op, x, y),
                (Op.Multiply, [null, Expr y]) => algebra.Multiply(Weight(value[0]), y),
                (Op.Multiply, [Expr x, null]) => algebra.Multiply(x, Weight(value[1])),
                (Op.Divide, [Expr x, _]) => algebra.Divide(x, Weight(value[1])),
                (Op.If, [_, Expr x, Expr y]) => algebra.If(Weight(value[0]), x, y),
                _ => null,
            };
        }
        return density;

        Expr Weight(Expr factor) => Marked(Close(factor, location));
    }
}
