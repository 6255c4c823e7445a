namespace HepBGpu.Models.Expressions;

/// <summary>Takes apart a function with pulses, in which it is linear: f = f₀ + Σ δₖ fₖ.</summary>
internal static class Impulses
{
    public static List<Expr> In(params IEnumerable<Expr> functions) =>
        Expr.Walk(functions).FindAll(node => node.Op == Op.Pulse);

    /// <summary>The fₖ of one pulse, leaving integrals as they are.</summary>
    public static Expr Strength(Algebra algebra, Expr function, Expr pulse)
    {
        Expr stand = algebra.Compartment(-1, Axis.None);
        return Derivative.Of(
            algebra,
            algebra.RewriteOutsideIntegrals(function, node => node == pulse ? stand : null),
            stand
        );
    }
}
