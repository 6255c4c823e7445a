using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Expansion;

/// <summary>
/// Projects a kernel on polynomials in a2, which separates it: ∫ K(a, a2) x(a2) da2 ≈ Σ cₖ(a) ∫ lₖ(a2) x(a2) da2. The
/// error is the product of what they miss of the kernel and of x, so either may have a jump.
/// </summary>
internal sealed class KernelExpansion(Algebra algebra, KnownValues known, Extent extent, int step)
{
    private const int MostCuts = 6;

    private readonly Expr age = algebra.Position(Axis.Age);
    private readonly Expr partner = algebra.Position(Axis.Partner);
    private readonly Dictionary<Expr, List<Term>> expanded = [];

    /// <summary>The most nodes that any kernel has had.</summary>
    public int Nodes => expanded.Values.Select(terms => terms.Count).DefaultIfEmpty().Max();

    /// <summary>Whether a kernel has a jump or kink that moves with age or time.</summary>
    public bool HasJumps { get; private set; }

    public Expr Of(Expr kernel, Expr met)
    {
        List<Term> terms = expanded.GetValueOrDefault(kernel) ?? (expanded[kernel] = Expand(kernel));
        return algebra.Make(
            Op.Whole,
            algebra.Sum([
                .. terms.Select(term =>
                    algebra.Multiply(
                        term.Coefficient,
                        algebra.Integral(Axis.Age, algebra.Multiply(term.Polynomial, met))
                    )
                ),
            ])
        );
    }

    private List<Term> Expand(Expr kernel)
    {
        var partition = new Partition(
            algebra,
            known,
            extent,
            Axis.Partner,
            Partition.Shapes([kernel], Axis.Partner),
            []
        );
        HasJumps |= partition.IsRough;
        List<Expr> cuts = [.. partition.Inside.SelectMany(Lines).Select(partition.ZeroOf).Distinct().Take(MostCuts)];
        return
        [
            .. from interval in Enumerable.Range(0, partition.Intervals)
            from piece in partition.Pieces(interval, Resolution.Smooth(step))
            from node in Enumerable.Range(0, piece.Basis.Count)
            select new Term(
                cuts.Count == 0
                    ? At(kernel, piece.Left, piece.Basis.Nodes[node], piece.Width)
                    : Projected(kernel, piece, node, cuts),
                algebra.If(
                    algebra.Make(Op.Less, age, piece.Left),
                    algebra.Zero,
                    algebra.If(algebra.Make(Op.Less, age, piece.Right), Polynomial(piece, node, age), algebra.Zero)
                )
            ),
        ];
    }

    /// <summary>The branches of a switch that are linear in a2, such as both of abs(a - a2) - 5.</summary>
    private IEnumerable<Expr> Lines(Expr difference)
    {
        Expr? fork = Expr.Walk([difference])
            .Find(node => node.Op is Op.Abs or Op.Min or Op.Max && node.Has(Varies.Partner));
        if (fork is null)
        {
            return difference.Has(Varies.Partner) && Switches.IsLinear(difference, Varies.Partner) ? [difference] : [];
        }
        Expr[] branches = fork.Op == Op.Abs ? [fork[0], algebra.Negate(fork[0])] : fork.Arguments;
        return branches
            .SelectMany(branch => Lines(algebra.Rewrite(difference, node => node == fork ? branch : null)))
            .Take(MostCuts);
    }

    /// <summary>Gauss's rule, between the cuts. Without any, it would give the kernel's value at the node.</summary>
    private Expr Projected(Expr kernel, Piece piece, int node, List<Expr> cuts)
    {
        List<Expr> ends = cuts.Aggregate(new List<Expr> { piece.Left, piece.Right }, (known, cut) =>
            Partition.With(algebra, known, cut)
        );
        List<Expr> terms = [];
        foreach ((Expr from, Expr to) in ends.Zip(ends.Skip(1)))
        {
            Expr width = algebra.Subtract(to, from);
            Expr weighted = algebra.Multiply(kernel, Polynomial(piece, node, partner));
            Expr mean = algebra.Sum([
                .. piece.Basis.Nodes.Zip(piece.Basis.Weights, (share, weight) =>
                    algebra.Multiply(
                        algebra.Number(weight / piece.Basis.Weights[node]),
                        At(weighted, from, share, width)
                    )
                ),
            ]);
            terms.Add(algebra.Multiply(algebra.Multiply(width, piece.PerWidth), mean));
        }
        return algebra.Sum([.. terms]);
    }

    private Expr Polynomial(Piece piece, int node, Expr position) =>
        piece.Basis.Value(algebra, node, algebra.Multiply(algebra.Subtract(position, piece.Left), piece.PerWidth));

    private Expr At(Expr function, Expr from, double share, Expr width)
    {
        Expr position = algebra.Add(from, algebra.Multiply(algebra.Number(share), width));
        return algebra.Rewrite(function, node => node == partner ? position : null);
    }

    private sealed record Term(Expr Coefficient, Expr Polynomial);
}
