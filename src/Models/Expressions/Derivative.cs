namespace HepBGpu.Models.Expressions;

/// <summary>
/// Differentiates with respect to a compartment or an integral. An integral counts as a variable of its own.
/// </summary>
internal static class Derivative
{
    /// <summary>Keeps the slope of a root finite at zero, so that it vanishes when multiplied by zero.</summary>
    private const double NearlyZero = 1e-150;

    public static Expr Of(Algebra algebra, Expr root, Expr variable)
    {
        Dictionary<Expr, Expr> slopes = [];
        foreach (Expr node in Expr.Walk([root], IsLeaf))
        {
            if (IsLeaf(node) || node == variable)
            {
                slopes[node] = node == variable ? algebra.One : algebra.Zero;
                continue;
            }
            Expr[] inner = Array.ConvertAll(node.Arguments, argument => slopes[argument]);
            slopes[node] = Array.TrueForAll(inner, slope => slope.Is(0)) ? algebra.Zero : Chain(algebra, node, inner);
        }
        return slopes[root];
    }

    /// <summary>The compartments and outermost integrals in some expressions.</summary>
    public static List<Expr> Variables(params IEnumerable<Expr> roots) =>
        Expr.Walk(roots, IsLeaf).FindAll(node => node.Op is Op.Compartment or Op.Integral);

    private static bool IsLeaf(Expr node) => !node.Has(Varies.State) || node.Op is Op.Compartment or Op.Integral;

    private static Expr Chain(Algebra algebra, Expr node, Expr[] slopes)
    {
        (Expr x, Expr y, Expr dx, Expr dy) = (node[0], node.Arguments[^1], slopes[0], slopes[^1]);
        Expr Positive(Expr value) => algebra.Make(Op.Max, value, algebra.Number(NearlyZero));
        return node.Op switch
        {
            Op.Add or Op.Subtract or Op.Negate => algebra.Make(node.Op, slopes),
            Op.Multiply => algebra.Add(algebra.Multiply(dx, y), algebra.Multiply(x, dy)),
            Op.Divide => algebra.Divide(algebra.Subtract(dx, algebra.Multiply(node, dy)), y),
            Op.Power => algebra.Add(
                algebra.Multiply(
                    algebra.Multiply(
                        y,
                        algebra.Make(
                            Op.Power,
                            y.Op == Op.Number && double.IsInteger(y.Value) ? x : Positive(x),
                            algebra.Subtract(y, algebra.One)
                        )
                    ),
                    dx
                ),
                algebra.Multiply(algebra.Multiply(node, algebra.Make(Op.Log, Positive(x))), dy)
            ),
            Op.Whole => dx,
            Op.If => algebra.If(x, slopes[1], dy),
            Op.Exp => algebra.Multiply(node, dx),
            Op.Log => algebra.Divide(dx, x),
            Op.Sqrt => algebra.Divide(dx, algebra.Multiply(algebra.Number(2), Positive(node))),
            Op.Sin => algebra.Multiply(algebra.Make(Op.Cos, x), dx),
            Op.Cos => algebra.Negate(algebra.Multiply(algebra.Make(Op.Sin, x), dx)),
            Op.Tanh => algebra.Multiply(algebra.Subtract(algebra.One, algebra.Multiply(node, node)), dx),
            Op.Abs => algebra.If(algebra.Make(Op.Less, x, algebra.Zero), algebra.Negate(dx), dx),

            // At a tie the side that moves wins, since max(0, force) is met at force = 0 from above.
            Op.Min => algebra.If(algebra.Make(dx.Is(0) ? Op.Less : Op.LessOrEqual, x, y), dx, dy),
            Op.Max => algebra.If(algebra.Make(dx.Is(0) ? Op.Less : Op.LessOrEqual, y, x), dx, dy),
            _ => algebra.Zero,
        };
    }
}
