using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Lowering;

/// <summary>
/// Adds up products with few operations, by taking out again and again the factor that most of them share.
/// </summary>
internal static class Horner
{
    /// <param name="algebra">Builds the result.</param>
    /// <param name="products">For each product, what is the same at every node, and what is not.</param>
    public static Expr Sum(Algebra algebra, IEnumerable<(Expr Uniform, Expr Local)> products) =>
        Sum(algebra, [.. products.Select(product => new Product(product.Uniform, [.. Factors(product.Local)]))]);

    private static Expr Sum(Algebra algebra, List<Product> products)
    {
        // Products of one uniform value come first, so that they are added once and not at every node.
        Expr sum = algebra.Sum([
            .. products.Where(product => product.Factors.Count == 0).Select(product => product.Uniform),
        ]);
        products.RemoveAll(product => product.Factors.Count == 0);
        while (products.Count > 0)
        {
            Expr common = products
                .SelectMany(product => product.Factors.Distinct())
                .GroupBy(factor => factor)
                .MaxBy(Merit)!
                .Key;
            List<Product> sharing = products.FindAll(product => product.Factors.Remove(common));
            products.RemoveAll(sharing.Contains);
            sum = algebra.Add(sum, algebra.Multiply(Sum(algebra, sharing), common));
        }
        return sum;
    }

    /// <summary>The most shared factor goes first; at a tie, one that is no table.</summary>
    private static int Merit(IGrouping<Expr, Expr> uses) => 2 * uses.Count() - (uses.Key.Op == Op.Tabulated ? 1 : 0);

    private static IEnumerable<Expr> Factors(Expr node)
    {
        var pending = new Stack<Expr>([node]);
        int opened = 0;
        while (pending.TryPop(out Expr? part))
        {
            // A power of a power shares its parts, and would open into very many.
            if (part.Op == Op.Multiply && opened++ < 16)
            {
                pending.Push(part[1]);
                pending.Push(part[0]);
            }
            else if (!part.Is(1))
            {
                yield return part;
            }
        }
    }

    private sealed class Product(Expr uniform, List<Expr> factors)
    {
        public Expr Uniform { get; } = uniform;
        public List<Expr> Factors { get; } = factors;
    }
}
