using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Lowering;

/// <summary>
/// How a function depends on time. Steps end wherever it jumps, so a jump need only be decided once for each step.
/// </summary>
internal static class Timing
{
    /// <summary>Whether an argument of a node matters only by the side of a jump in time that it is on.</summary>
    public static bool IsDecided(Expr node, int argument) =>
        node.IsComparison || node.Op == Op.Floor
            ? !node.Has(Varies.Position)
            : node.Table is { Time.IsLinear: false } && argument == 1 && !node[1].Has(Varies.Position);

    public static bool IsContinuous(Expr function)
    {
        HashSet<Expr> continuous = [];
        foreach (Expr node in Expr.Walk([function], node => !node.Has(Varies.Time)))
        {
            for (int argument = 0; argument < node.Arguments.Length; argument++)
            {
                if (continuous.Contains(node[argument]) && !IsDecided(node, argument))
                {
                    continuous.Add(node);
                }
            }
            if (node.Op == Op.Time)
            {
                continuous.Add(node);
            }
        }
        return continuous.Contains(function);
    }

    /// <summary>
    /// Writes each table over position that is joined by lines in time as two tables of steps, f + (t - knot) f', so
    /// that neither need be fitted again within a step. So too one that jumps, since the ends of a step must see
    /// their own side of the jump.
    /// </summary>
    public static Func<Expr, Expr> TablesAsSteps(Algebra algebra)
    {
        Dictionary<Expr, Expr> known = [];
        return function =>
            algebra.Rewrite(function, node =>
                node.Table is { Time: { IsLinear: true, Varies: true } times }
                && (node[0].Has(Varies.Position) || times.HasJump)
                && node[1].Op == Op.Time
                    ? known.GetValueOrDefault(node) ?? (known[node] = AsSteps(algebra, node))
                    : null
            );
    }

    private static Expr AsSteps(Algebra algebra, Expr node)
    {
        Lookup table = node.Table!;
        double[] knots = table.Time.Points;
        int width = table.Position.Points.Length;

        // One more row holds the first values before the first knot.
        var steps = new Knots([knots[0] - 1, .. knots], IsLinear: false);
        double[] values = [.. table.Values[..width], .. table.Values];
        double[] slopes = new double[values.Length];
        for (int entry = 0; entry + width < table.Values.Length; entry++)
        {
            slopes[width + entry] =
                (table.Values[entry + width] - table.Values[entry]) / (knots[entry / width + 1] - knots[entry / width]);
        }
        Expr knot = algebra.Lookup(new Lookup(Knots.None, steps, steps.Points), algebra.Zero, node[1]);
        return algebra.Add(Of(values), algebra.Multiply(algebra.Subtract(node[1], knot), Of(slopes)));

        Expr Of(double[] entries) => algebra.Lookup(new Lookup(table.Position, steps, entries), node[0], node[1]);
    }
}
