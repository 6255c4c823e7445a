using HepBGpu.Core;

namespace HepBGpu.Solver.ErrorControl;

/// <summary>One member on its way through ever finer levels.</summary>
internal sealed class Refinement
{
    /// <summary>The level on which it is to be solved next.</summary>
    public int Level { get; set; }
    public bool Single { get; set; }

    /// <summary>Set once the member is done.</summary>
    public MemberStatus? Status { get; set; }
    public MemberOutcome? Outcome =>
        Status is MemberStatus status ? new MemberOutcome(status, Step, Estimate, ProfileEstimate, Single) : null;

    public double Estimate { get; set; } = double.NaN;
    public double ProfileEstimate { get; set; } = double.NaN;

    /// <summary>The mean step of the kept solution, in years.</summary>
    public double Step { get; set; } = double.NaN;

    /// <summary>Whether a solution is kept, with which the next can be compared.</summary>
    public bool HasSolution { get; set; }

    /// <summary>How far the kept solution was from the one before it, in its series and its profiles.</summary>
    public double Change { get; set; } = double.NaN;
    public double ProfileChange { get; set; } = double.NaN;
    public double Undershoot { get; set; }

    /// <summary>The levels in a row that brought no progress, and those on which it did not reach the end.</summary>
    public int Stalls { get; set; }
    public int Failures { get; set; }
}
