using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Expansion;

/// <summary>A stretch of tau or a2 on which functions are taken to be polynomials.</summary>
/// <param name="Interval">Between which breaks it lies.</param>
/// <param name="Left">Its start.</param>
/// <param name="Right">Its end.</param>
/// <param name="Width">The distance between them.</param>
/// <param name="PerWidth">Zero where the interval is empty for a member.</param>
/// <param name="Basis">Its nodes.</param>
internal sealed record Piece(int Interval, Expr Left, Expr Right, Expr Width, Expr PerWidth, Basis Basis);

/// <summary>
/// Cuts the range of tau or a2 at the breaks of some functions, swept or not, and halves the intervals between those
/// until polynomials follow the functions.
/// </summary>
internal sealed class Partition
{
    /// <summary>
    /// A break that moves with age or time would be chased for ever, so it may halve the range only thrice.
    /// </summary>
    private const double Narrowest = 1.0 / 2048,
        NarrowestAtMovingBreak = 1.0 / 8;

    private readonly Algebra algebra;
    private readonly KnownValues known;
    private readonly Expr variable;
    private readonly double length;
    private readonly List<Probe> probes = [];

    /// <param name="algebra">The expanded model's.</param>
    /// <param name="known">The parameters.</param>
    /// <param name="extent">The ages and times at which the functions are tried.</param>
    /// <param name="axis">Tau, or the partner's age.</param>
    /// <param name="shapes">The functions, which are free of state.</param>
    /// <param name="losses">Rates whose survival curves are to be followed as well.</param>
    public Partition(Algebra algebra, KnownValues known, Extent extent, Axis axis, List<Expr> shapes, List<Expr> losses)
    {
        (this.algebra, this.known, variable) = (algebra, known, algebra.Position(axis));
        length = Math.Min(extent.AgeMax, extent.Length(axis));
        shapes = [.. shapes.Select(known.Fold).Distinct()];
        List<Expr> differences = Switches.Differences(algebra, shapes).FindAll(IsOwn);
        Edges = FindEdges(differences.FindAll(IsEdge));
        Inside = differences.FindAll(difference => !IsEdge(difference));
        IsRough = Inside.Count > 0 || Expr.Walk(shapes).Exists(node => node.IsRoot && IsOwn(node[0]) && Moves(node[0]));
        Expr middle = algebra.Multiply(algebra.Number(0.5), algebra.Add(Edges[^2], Edges[^1]));
        Level =
            Inside.Count == 0 && Switches.IsStepwise(shapes.Select(shape => Decided(shape, middle)), variable.Varies)
                ? middle
                : null;
        shapes.ForEach(shape => AddProbes(shape, extent, isLoss: false));
        foreach (Expr loss in losses.Select(known.Fold).Distinct())
        {
            AddProbes(loss, extent, isLoss: true);
        }
    }

    /// <summary>From zero to the end. Where one is swept, neighbours may meet.</summary>
    public List<Expr> Edges { get; }

    public int Intervals => Edges.Count - 1;

    /// <summary>The switches that have no edge, as those that move with age or time.</summary>
    public List<Expr> Inside { get; }

    /// <summary>Whether a piece may hold a jump, a kink or the steep end of a root, however narrow it is.</summary>
    public bool IsRough { get; }

    /// <summary>A point of the last interval, if the functions are sure to be the same all over that.</summary>
    public Expr? Level { get; }

    /// <summary>The largest parts of some expressions that vary along an axis and are free of state.</summary>
    public static List<Expr> Shapes(IEnumerable<Expr> roots, Axis axis) =>
        Expr.Walk(roots, node => !node.Has(Varies.State) || !node.Has(Algebra.Along(axis)))
            .FindAll(node => !node.Has(Varies.State) && node.Has(Algebra.Along(axis)));

    /// <summary>Some edges with one more between their ends, in order whatever its value turns out to be.</summary>
    public static List<Expr> With(Algebra algebra, List<Expr> edges, Expr added) =>
        [
            edges[0],
            .. edges.Zip(edges.Skip(1), (left, right) =>
                algebra.Make(Op.Max, left, algebra.Make(Op.Min, added, right))
            ),
            edges[^1],
        ];

    /// <summary>One where an interval has some width, or else zero.</summary>
    public Expr IsOpen(int interval) => algebra.Make(Op.Less, algebra.Number(Extent.JustInside), WidthOf(interval));

    /// <summary>One where an interval has some width and ends at a position, or else zero.</summary>
    public Expr EndsAt(int interval, Expr position) =>
        algebra.Multiply(
            IsOpen(interval),
            algebra.Make(
                Op.LessOrEqual,
                algebra.Make(Op.Abs, algebra.Subtract(Edges[interval + 1], known.Fold(position))),
                algebra.Number(Extent.JustInside)
            )
        );

    public List<Piece> Pieces(int interval, Resolution resolution)
    {
        List<Piece> pieces = [];
        int parts = resolution.Parts;
        Halve(0, 1);
        return pieces;

        void Halve(double from, double to)
        {
            if (probes.Exists(probe => probe.Misses(interval, from, to)))
            {
                Halve(from, (from + to) / 2);
                Halve((from + to) / 2, to);
                return;
            }
            Expr width = algebra.Multiply(algebra.Number((to - from) / parts), WidthOf(interval));
            Expr perWidth = algebra.If(IsOpen(interval), algebra.Divide(algebra.One, width), algebra.Zero);
            for (int part = 0; part < parts; part++)
            {
                pieces.Add(new Piece(interval, At(part), At(part + 1), width, perWidth, resolution.Basis));
            }

            Expr At(int part) =>
                (part == parts ? to : from + (to - from) * part / parts) is < 1 and double share
                    ? algebra.Add(Edges[interval], algebra.Multiply(algebra.Number(share), WidthOf(interval)))
                    : Edges[interval + 1];
        }
    }

    private Expr WidthOf(int interval) => algebra.Subtract(Edges[interval + 1], Edges[interval]);

    private bool IsOwn(Expr difference) => difference.Has(variable.Varies);

    private bool Moves(Expr difference) => difference.Has((Varies.Position | Varies.Time) & ~variable.Varies);

    private bool IsEdge(Expr difference) =>
        !Moves(difference) && (!difference.Has(Varies.Parameters) || Switches.IsLinear(difference, variable.Varies));

    /// <summary>With each comparison taken at a position.</summary>
    private Expr Decided(Expr shape, Expr position) =>
        algebra.Rewrite(shape, node =>
            node.IsComparison ? algebra.Rewrite(node, part => part == variable ? position : null) : null
        );

    private List<Expr> FindEdges(List<Expr> differences)
    {
        double[] still = new Switches(differences.Where(one => !one.Has(Varies.Parameters)), inTime: false).Find(
            [],
            0,
            length
        );
        List<Expr> edges = [algebra.Zero, .. still.Select(algebra.Number), algebra.Number(length)];
        IEnumerable<Expr> swept = differences.Where(one => one.Has(Varies.Parameters)).Select(ZeroOf).Distinct();
        return swept.Aggregate(edges, (sorted, zero) => With(algebra, sorted, zero));
    }

    /// <summary>
    /// Exact where the variable is compared with something, so that a pulse finds its edge in any precision.
    /// </summary>
    public Expr ZeroOf(Expr line)
    {
        if (
            line.Op == Op.Subtract
            && Array.IndexOf(line.Arguments, variable) is >= 0 and int side
            && !IsOwn(line[1 - side])
        )
        {
            return line[1 - side];
        }
        Expr At(Expr position) => algebra.Rewrite(line, node => node == variable ? position : null);
        Expr fall = algebra.Subtract(At(algebra.Zero), At(algebra.One));
        return algebra.If(fall, algebra.Divide(At(algebra.Zero), fall), algebra.Zero);
    }

    private void AddProbes(Expr shape, Extent extent, bool isLoss)
    {
        bool hasMovingBreak = Switches.Differences(algebra, [shape]).Exists(one => IsOwn(one) && Moves(one));
        double narrowest = length * (hasMovingBreak ? NarrowestAtMovingBreak : Narrowest);
        int ages =
            !shape.Has(Varies.Position & ~variable.Varies) ? 1
            : variable.Axis == Axis.Partner ? 24
            : 4;
        double[] times = shape.Has(Varies.Time) ? [extent.Start, extent.End] : [extent.Start];
        foreach (double[] member in known.Members.Take(shape.Has(Varies.Parameters) ? known.Members.Count : 1))
        {
            double[] edges = [.. Edges.Select(edge => new Formula(edge).At(member))];
            for (int index = 1; index <= ages; index++)
            {
                double age = extent.AgeMax * index / ages;
                var formula = new Formula(
                    algebra.Rewrite(shape, node =>
                        node.Op == Op.Position && node != variable ? algebra.Number(age) : null
                    )
                );
                foreach (double time in times)
                {
                    Func<double, double> value = position => formula.At(member, position, time);
                    probes.Add(new Probe(isLoss ? Probe.Survival(value, length) : value, edges, narrowest));
                }
            }
        }
    }
}
