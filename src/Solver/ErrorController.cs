using HepBGpu.Solver.ErrorControl;

namespace HepBGpu.Solver;

/// <summary>
/// Says which mesh each member is solved on next, and when it is done. The caller does the solving. For one thread.
/// </summary>
/// <param name="problem">The problem.</param>
/// <param name="hasDouble">Whether a member may leave single precision for double.</param>
internal sealed class ErrorController(TransientProblem problem, bool hasDouble)
{
    private readonly IStepControl control = problem.Control(hasDouble);
    private readonly SolutionChange change = new(problem.Grid, problem.Program, problem.Study.Series.Count);

    /// <summary>A member with its first mesh, or with the reason that it cannot start.</summary>
    public Refinement Start(long member, double[] parameters, bool single)
    {
        var refinement = new Refinement(problem.Study.Series.Count) { Single = single };
        if (!problem.Checked.Allows(member, parameters))
        {
            refinement.Status = MemberStatus.OutOfRange;
        }
        else if (problem.Coefficients.Start?.Exists(parameters) == false)
        {
            refinement.Status = MemberStatus.NoEquilibrium;
        }
        else
        {
            control.Start(refinement, parameters);
        }
        return refinement;
    }

    /// <summary>
    /// Takes the solution on a member's mesh, and copies it over the one that is kept if it is the better.
    /// </summary>
    public void Accept(Refinement refinement, ReadOnlySpan<double> latest, Span<double> kept)
    {
        change.Measure(kept, latest);
        refinement.Step = problem.Grid.Every / refinement.Mesh.StepsPerOutput;
        if (control.Assess(refinement, change))
        {
            latest.CopyTo(kept);
        }
    }

    /// <summary>Ends a member whose next mesh passes the limits.</summary>
    public static void GiveUp(Refinement refinement) =>
        refinement.Status = refinement switch
        {
            { HasBlownUp: true } => MemberStatus.NotFinite,
            { InTime.Changes: 0, Restarts: 0 } => MemberStatus.TooFast,
            _ => MemberStatus.NotConverged,
        };
}
