using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Expansion;

/// <summary>A slice that people go to, or none if they leave, and with what share or at what rate.</summary>
internal sealed record Destination(Slice? Slice, Expr Weight);

/// <summary>
/// The upwind discontinuous Galerkin method in tau, as flows between the masses m at Gauss nodes. On a piece of width
/// h, h dmₖ/dt = Σ mⱼ lₖ'(xⱼ) - lₖ(1) Σ mⱼ lⱼ(1) / wⱼ + h lₖ(0) × inflow.
/// </summary>
internal sealed class TauMesh
{
    private readonly Algebra algebra;
    private readonly Partition partition;
    private readonly List<Piece> pieces;
    private readonly Node[][] nodes;
    private readonly Rest? rest;

    /// <summary>How many of the first intervals end at a jump.</summary>
    private readonly int beforeJumps;

    /// <param name="algebra">The expanded model's.</param>
    /// <param name="partition">Of tau.</param>
    /// <param name="extent">Says whether anyone leaves at its end.</param>
    /// <param name="step">Of the <see cref="Resolution"/>.</param>
    /// <param name="holdsFirstState">Whether anyone is there at the start, for which all of tau needs nodes.</param>
    /// <param name="hasOnset">Whether it will be given an <see cref="Onset"/>.</param>
    public TauMesh(Algebra algebra, Partition partition, Extent extent, int step, bool holdsFirstState, bool hasOnset)
    {
        (this.algebra, this.partition) = (algebra, partition);
        bool hasEnd = extent.TauMax < extent.AgeMax;
        Expr? level = hasEnd || holdsFirstState ? null : partition.Level;
        beforeJumps = partition.Intervals - (hasEnd ? 0 : 1);
        Resolution fine = Resolution.BeforeJump(step, hasOnset);
        pieces =
        [
            .. Enumerable
                .Range(0, partition.Intervals - (level is null ? 0 : 1))
                .SelectMany(interval =>
                    partition.Pieces(interval, interval < beforeJumps ? fine : Resolution.Smooth(step))
                ),
        ];
        nodes =
        [
            .. pieces.Select(
                (piece, number) =>
                    piece
                        .Basis.Nodes.Select(
                            (share, index) => new Node(Along(piece.Left, share, piece.Width), number, index, this)
                        )
                        .ToArray()
            ),
        ];
        rest = hasEnd ? null : new Rest(level ?? algebra.Number(extent.AgeMax));
        IsTooFine = beforeJumps > 0 && fine.Parts * fine.Basis.Count > Resolution.MostBeforeJump;
        HasJumps = beforeJumps > 0 || partition.IsRough;
    }

    /// <summary>
    /// When the first people enter, if that is known. On the way to a jump, nobody then leaves a piece until they have
    /// reached its end. Till then its moments are exact, so their front is not smeared.
    /// </summary>
    public double? Onset { get; set; }
    public bool HasJumps { get; }
    public bool IsTooFine { get; }
    public IEnumerable<Node> Nodes => nodes.SelectMany(own => own);

    public Expr StartOf(Node node) => pieces[node.Piece].Left;

    /// <summary>
    /// How those who arrive at the start of a piece are shared out. They pass over an empty interval.
    /// </summary>
    public IEnumerable<Destination> Entering(int piece)
    {
        Expr left = algebra.One;
        while (piece < pieces.Count && !left.Is(0))
        {
            int interval = pieces[piece].Interval;
            Expr staying = algebra.Multiply(left, partition.IsOpen(interval));
            foreach (Node node in nodes[piece])
            {
                yield return new(node, algebra.Multiply(staying, Arriving(node)));
            }
            left = algebra.Multiply(left, algebra.Subtract(algebra.One, partition.IsOpen(interval)));
            piece = pieces.FindLastIndex(other => other.Interval == interval) + 1;
        }
        if (!left.Is(0))
        {
            yield return new(rest, left);
        }
    }

    /// <summary>The flows by which a node's people age in tau.</summary>
    /// <param name="node">The node.</param>
    /// <param name="taken">The rate at which pulses take those who leave its piece.</param>
    public IEnumerable<Destination> Transport(Node node, Expr taken)
    {
        Basis basis = pieces[node.Piece].Basis;
        foreach (Node other in nodes[node.Piece].Where(other => other != node))
        {
            Expr carried = algebra.Multiply(
                algebra.Number(basis.Slope(other.Index, node.Index)),
                pieces[node.Piece].PerWidth
            );
            Expr lost = algebra.Multiply(algebra.Number(basis.Value(other.Index, 1)), Leaving(node));
            yield return new(other, algebra.Subtract(carried, lost));
        }
        Expr onward = algebra.Subtract(Leaving(node), taken);

        // Within an interval, the next piece is as open as this one.
        IEnumerable<Destination> next = IsLast(node)
            ? Entering(node.Piece + 1)
            : nodes[node.Piece + 1].Select(other => new Destination(other, Arriving(other)));
        foreach (Destination target in next)
        {
            yield return target with
            {
                Weight = algebra.Multiply(target.Weight, onward),
            };
        }
    }

    /// <summary>A node's part in the flux through a break.</summary>
    public Expr Crossing(Node node, Expr position) =>
        IsLast(node)
            ? algebra.Multiply(partition.EndsAt(pieces[node.Piece].Interval, position), Leaving(node))
            : algebra.Zero;

    /// <summary>The integral of a density against a node's polynomial, as far as tau is below age.</summary>
    public Expr Project(Node node, Expr density)
    {
        Piece piece = pieces[node.Piece];
        Basis basis = piece.Basis;
        Expr tau = algebra.Position(Axis.Tau);
        Expr lived = algebra.Subtract(algebra.Position(Axis.Age), piece.Left);
        Expr reach = algebra.Make(Op.Min, lived, piece.Width);
        IEnumerable<Expr> terms = basis.Nodes.Zip(basis.Weights, (share, weight) =>
            algebra.Multiply(
                algebra.Multiply(
                    algebra.Number(weight),
                    basis.Value(
                        algebra,
                        node.Index,
                        algebra.Multiply(Along(algebra.Zero, share, reach), piece.PerWidth)
                    )
                ),
                algebra.Rewrite(density, part => part == tau ? Along(piece.Left, share, reach) : null)
            )
        );
        return algebra.If(
            algebra.Make(Op.Less, algebra.Zero, lived),
            algebra.Multiply(reach, algebra.Sum([.. terms])),
            algebra.Zero
        );
    }

    private Expr Along(Expr from, double share, Expr width) =>
        algebra.Add(from, algebra.Multiply(algebra.Number(share), width));

    private bool IsLast(Node node) =>
        node.Piece + 1 == pieces.Count || pieces[node.Piece + 1].Interval != pieces[node.Piece].Interval;

    private Expr Arriving(Node node) => algebra.Number(pieces[node.Piece].Basis.Value(node.Index, 0));

    /// <summary>The rate at which a node's people leave its piece.</summary>
    private Expr Leaving(Node node)
    {
        Piece piece = pieces[node.Piece];
        double trace = piece.Basis.Value(node.Index, 1) / piece.Basis.Weights[node.Index];
        Expr isReached =
            Onset is double first && piece.Interval < beforeJumps
                ? algebra.Make(Op.LessOrEqual, algebra.Add(algebra.Number(first), piece.Right), algebra.Time)
                : algebra.One;
        return algebra.Multiply(algebra.Multiply(algebra.Number(trace), piece.PerWidth), isReached);
    }
}
