using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Expansion;

/// <summary>Those in a compartment over age and tau who share one tau, and so need only a density over age.</summary>
internal abstract record Slice(Expr Tau)
{
    /// <summary>The rate at which they pass a value of tau.</summary>
    public abstract Expr Crossing(Algebra algebra, Expr position);
}

/// <summary>Those who entered at one age or at one time. Their tau is the years since, exactly.</summary>
/// <param name="Tau">Just above zero until they enter.</param>
/// <param name="Clock">Age or time.</param>
/// <param name="Origin">What that was when they entered.</param>
internal sealed record Cohort(Expr Tau, Expr Clock, Expr Origin) : Slice(Tau)
{
    public override Expr Crossing(Algebra algebra, Expr position) =>
        algebra.Make(Op.Pulse, Clock, algebra.Add(Origin, position));
}

/// <summary>The people that a Gauss node stands for: its value times its weight. That may be negative.</summary>
/// <param name="Tau">Where it is.</param>
/// <param name="Piece">The number of its piece.</param>
/// <param name="Index">Its number in that.</param>
/// <param name="Mesh">Its mesh.</param>
internal sealed record Node(Expr Tau, int Piece, int Index, TauMesh Mesh) : Slice(Tau)
{
    public override Expr Crossing(Algebra algebra, Expr position) => Mesh.Crossing(this, position);
}

/// <summary>
/// Those past the last node: where tau no longer matters, or whom the scheme lets run ahead to a tau that nobody lives
/// to.
/// </summary>
internal sealed record Rest(Expr Tau) : Slice(Tau)
{
    public override Expr Crossing(Algebra algebra, Expr position) => algebra.Zero;
}
