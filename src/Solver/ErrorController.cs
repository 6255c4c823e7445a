using HepBGpu.Solver.ErrorControl;

namespace HepBGpu.Solver;

/// <summary>Says which mesh each member is solved on next, and when it is done. The caller does the solving. For one thread.</summary>
/// <param name="job">The problem.</param>
/// <param name="hasDouble">Whether a member may leave single precision for double.</param>
internal sealed class ErrorController(Job job, bool hasDouble)
{
    private readonly IStepControl control = job.Control(hasDouble);
    private readonly Comparison comparison = new(job.Grid, job.Program, job.Study.Series.Count);

    /// <summary>A member with its first mesh, or with the reason that it cannot start.</summary>
    public Trial Start(long member, double[] parameters, bool single)
    {
        var trial = new Trial(job.Study.Series.Count) { Single = single };
        if (!job.Checked.Allows(member, parameters))
        {
            trial.Status = MemberStatus.OutOfRange;
        }
        else if (job.Coefficients.Start?.Exists(parameters) == false)
        {
            trial.Status = MemberStatus.NoEquilibrium;
        }
        else
        {
            control.Start(trial, parameters);
        }
        return trial;
    }

    /// <summary>Takes the solution on a member's mesh, and copies it over the one that is kept if it is the better.</summary>
    public void Accept(Trial trial, ReadOnlySpan<double> latest, Span<double> kept)
    {
        comparison.Measure(kept, latest);
        trial.Step = job.Grid.Every / trial.Mesh.StepsPerOutput;
        if (control.Judge(trial, comparison))
        {
            latest.CopyTo(kept);
        }
    }

    /// <summary>Ends a member whose next mesh passes the limits.</summary>
    public static void GiveUp(Trial trial) => trial.Status = trial switch
    {
        { HasBlownUp: true } => MemberStatus.NotFinite,
        { InTime.Changes: 0, Restarts: 0 } => MemberStatus.TooFast,
        _ => MemberStatus.NotConverged,
    };
}
