using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Lowering;

/// <summary>
/// A slope as gain - loss × the compartment. The scheme takes the loss implicitly, however fast it is.
/// </summary>
internal sealed record Balance(Expr Gain, Expr Loss)
{
    /// <summary>Every term that has the compartment as a factor is loss, so growth is a negative one.</summary>
    public static Balance Of(Algebra algebra, Expr slope, Expr compartment)
    {
        Dictionary<Expr, Balance> parts = [];
        foreach (Expr node in Expr.Walk([slope], IsLeaf))
        {
            parts[node] = node.Op switch
            {
                _ when node == compartment => new(algebra.Zero, algebra.Number(-1)),
                _ when IsLeaf(node) || !Array.Exists(node.Arguments, Loses) => new(node, algebra.Zero),
                Op.Add or Op.Subtract or Op.Negate => Each(part =>
                    algebra.Make(node.Op, Array.ConvertAll(node.Arguments, argument => part(argument)))
                ),
                Op.Multiply when Loses(node[1]) => Each(part => algebra.Multiply(node[0], part(node[1]))),
                Op.Multiply => Each(part => algebra.Multiply(part(node[0]), node[1])),
                Op.Divide when Loses(node[0]) => Each(part => algebra.Divide(part(node[0]), node[1])),
                Op.If => Each(part => algebra.If(node[0], part(node[1]), part(node[2]))),
                _ => new(node, algebra.Zero),
            };
        }
        return parts[slope];

        static bool IsLeaf(Expr node) => !node.Has(Varies.State) || node.Op == Op.Integral;

        bool Loses(Expr node) => !parts[node].Loss.Is(0);

        Balance Each(Func<Func<Expr, Expr>, Expr> combine) =>
            new(combine(argument => parts[argument].Gain), combine(argument => parts[argument].Loss));
    }
}
