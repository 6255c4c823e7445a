namespace HepBGpu;

/// <summary>
/// How a member ended. The numbers are those of the <c>status</c> dataset; a failed member's values are NaN.
/// </summary>
public enum MemberStatus
{
    /// <summary>Solved.</summary>
    Ok = 0,

    /// <summary>
    /// The error estimate stayed above the tolerance on the finest mesh allowed, or above 0.1 with a fixed step.
    /// </summary>
    NotConverged = 1,

    /// <summary>A value became infinite or NaN, however short the step.</summary>
    NotFinite = 2,

    /// <summary>A compartment went negative by more than the tolerance.</summary>
    Negative = 3,

    /// <summary>A rate is too fast for the fixed step, or for the shortest step allowed.</summary>
    TooFast = 4,

    /// <summary>
    /// A rate or probability is out of range, in a member past those that are checked before the run.
    /// </summary>
    OutOfRange = 5,

    /// <summary>Single precision rounds by more than the tolerance, and the device has no double precision.</summary>
    Rounding = 6,

    /// <summary>The member has no steady state to analyse, or not the one that it should start from.</summary>
    NoEquilibrium = 7,
}
