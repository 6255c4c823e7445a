using HepBGpu.Core;
using HepBGpu.Solver.Discretisation;

namespace HepBGpu.Solver.ErrorControl;

/// <summary>One member on its way through ever finer meshes.</summary>
internal sealed class Refinement(int series)
{
    public Mesh Mesh { get; set; }
    public bool Single { get; set; }

    /// <summary>Whether the step and the cohorts are refined together, so that one history measures both.</summary>
    public bool IsJoint { get; set; }

    /// <summary>Set once the member is done.</summary>
    public MemberStatus? Status { get; set; }
    public MemberOutcome? Outcome =>
        Status is MemberStatus status ? new MemberOutcome(status, Step, Estimate, ProfileEstimate, Single) : null;

    public double Estimate { get; set; } = double.NaN;
    public double ProfileEstimate { get; set; } = double.NaN;

    /// <summary>The step of the latest solution, in years.</summary>
    public double Step { get; set; } = double.NaN;

    public ConvergenceHistory InTime { get; } = new(series);
    public ConvergenceHistory InAge { get; } = new(series);

    /// <summary>
    /// The history that the next solution adds to; null while there is no solution to compare it with.
    /// </summary>
    public ConvergenceHistory? Refining { get; set; }
    public int Restarts { get; set; }
    public bool HasBlownUp { get; set; }
    public double EarlierUndershoot { get; set; }

    /// <summary>How many refinements in a row have left a negative value as it was.</summary>
    public int SettledUndershoots { get; set; }
}
