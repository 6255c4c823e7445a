namespace HepBGpu.Models.Expressions;

/// <summary>The rate at which a compartment changes by itself, as far as that is known without the state.</summary>
internal static class LinearPart
{
    /// <summary>The c of the terms c × compartment in which c is free of state. Other terms count as zero.</summary>
    public static Expr Of(Algebra algebra, Expr slope, Expr compartment)
    {
        Dictionary<Expr, (Expr Free, Expr Linear)> parts = [];
        foreach (Expr node in Expr.Walk([slope], node => !node.Has(Varies.State) || node.Op == Op.Integral))
        {
            parts[node] = node.Op switch
            {
                _ when !node.Has(Varies.State) => (node, algebra.Zero),
                _ when node == compartment => (algebra.Zero, algebra.One),
                Op.Add or Op.Subtract or Op.Negate => Each(part =>
                    algebra.Make(node.Op, Array.ConvertAll(node.Arguments, argument => part(argument)))
                ),
                Op.Divide when !node[1].Has(Varies.State) => Each(part => algebra.Divide(part(node[0]), node[1])),
                Op.If when !node[0].Has(Varies.State) => Each(part =>
                    algebra.If(node[0], part(node[1]), part(node[2]))
                ),
                Op.Multiply => (
                    algebra.Multiply(parts[node[0]].Free, parts[node[1]].Free),
                    algebra.Add(
                        algebra.Multiply(parts[node[0]].Linear, parts[node[1]].Free),
                        algebra.Multiply(parts[node[0]].Free, parts[node[1]].Linear)
                    )
                ),
                _ => (algebra.Zero, algebra.Zero),
            };
        }
        return parts[slope].Linear;

        (Expr, Expr) Each(Func<Func<Expr, Expr>, Expr> combine) =>
            (combine(argument => parts[argument].Free), combine(argument => parts[argument].Linear));
    }
}
