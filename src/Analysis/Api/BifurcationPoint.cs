namespace HepBGpu;

/// <summary>What happens at a bifurcation.</summary>
public enum BifurcationKind
{
    /// <summary>r_control is 1, and the endemic states nearby are on the side where it is more.</summary>
    ForwardThreshold,

    /// <summary>r_control is 1, and the endemic states nearby are on the side where it is less.</summary>
    BackwardThreshold,

    /// <summary>
    /// Two endemic states meet with r_control below 1. The parameter must go this far to end an established infection.
    /// </summary>
    FoldBelowThreshold,

    /// <summary>Two endemic states meet with r_control above 1.</summary>
    FoldAboveThreshold,

    /// <summary>A pair of eigenvalues crosses the imaginary axis, and cycles begin.</summary>
    Hopf,

    /// <summary>An endemic branch meets another, as where an infection or a response runs out.</summary>
    BranchPoint,
}

/// <summary>A point where steady states turn, meet or change their stability.</summary>
public sealed class BifurcationPoint
{
    internal BifurcationPoint(BifurcationKind kind, BranchState state, double period = double.NaN) =>
        (Kind, State, Period) = (kind, state, period);

    /// <summary>What happens there.</summary>
    public BifurcationKind Kind { get; }

    /// <summary>The parameter's value, and the steady state there.</summary>
    public BranchState State { get; }

    /// <summary>Of the cycles that begin at a Hopf point, in years; otherwise NaN.</summary>
    public double Period { get; }
}
