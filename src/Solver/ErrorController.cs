using HepBGpu.Core;
using HepBGpu.Kernels.Scheme;
using HepBGpu.Solver.Discretisation;
using HepBGpu.Solver.ErrorControl;

namespace HepBGpu.Solver;

/// <summary>
/// Says which level each member is solved on next, and when it is done. The caller does the solving. For one thread.
/// </summary>
/// <param name="problem">The problem.</param>
/// <param name="hasDouble">Whether a member may leave single precision for double.</param>
internal sealed class ErrorController(TransientProblem problem, bool hasDouble)
{
    // What a pulse sends to the start of an axis is held in an element that is too brief for single precision.
    private readonly IStepControl control = problem.Grid.FixedStepsPerOutput is null
        ? new ToleranceControl(problem.Grid, hasDouble, suitsSingle: problem.Coefficients.Receivers.Length == 0)
        : new FixedStepControl(problem.Grid);

    private readonly SolutionChange change = new(
        problem.Grid,
        problem.Study.Series.Count,
        problem.Output.Solved,
        problem.Program.Compartments.Count - problem.Program.Unstructured
    );

    private double[]? gathered;

    /// <summary>A member on its first level, or with the reason that it cannot start.</summary>
    public Refinement Start(long member, double[] parameters, bool single)
    {
        var refinement = new Refinement { Single = single };
        if (!problem.Checked.Allows(member, parameters))
        {
            refinement.Status = MemberStatus.OutOfRange;
        }
        else if (problem.Coefficients.OwnRates.Fastest(parameters, 0, out _) > Limits.Rate)
        {
            refinement.Status = MemberStatus.TooFast;
        }
        else if (!problem.CanStart(parameters))
        {
            refinement.Status = MemberStatus.NoEquilibrium;
        }
        else
        {
            control.Start(refinement);
        }
        return refinement;
    }

    /// <summary>
    /// Takes the kernel's output for a member, and copies it over the solution that is kept if it is the better.
    /// </summary>
    public void Accept(Refinement refinement, MemberMesh mesh, ReadOnlySpan<double> output, Span<double> kept)
    {
        if (output[MemberOutput.Status] != MemberOutput.Finished)
        {
            control.Fail(refinement, isFinite: output[MemberOutput.Status] == MemberOutput.Stalled);
            return;
        }
        if (problem.Solved(refinement.Level) is TransientProblem expanded && expanded != problem)
        {
            gathered ??= new double[MemberOutput.Series + problem.Output.Length];
            output[..MemberOutput.Series].CopyTo(gathered);
            problem.Output.Gather(expanded.Output, output[MemberOutput.Series..], gathered.AsSpan(MemberOutput.Series));
            output = gathered;
        }
        change.Measure(
            kept,
            output,
            isRough: !mesh.FollowsAllFronts || problem.IsRough,
            (int)Math.Max(mesh.Edges[0][0], mesh.Edges[1][0])
        );
        if (!change.IsFinite)
        {
            control.Fail(refinement, isFinite: false);
        }
        else if (control.Assess(refinement, change))
        {
            output[MemberOutput.Series..].CopyTo(kept);
        }
    }

    /// <summary>Ends a member whose next level passes the limits.</summary>
    public static void GiveUp(Refinement refinement) =>
        refinement.Status = double.IsNaN(refinement.Estimate) ? MemberStatus.TooFast : MemberStatus.NotConverged;
}
