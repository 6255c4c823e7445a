using HepBGpu.Core;
using HepBGpu.Scenarios;

namespace HepBGpu.Solver.ErrorControl;

/// <summary>Solves at the scenario's step, and once more at twice or half that step to estimate the error.</summary>
internal sealed class FixedStepControl(Grid grid) : IStepControl
{
    /// <summary>The level of the step itself.</summary>
    private const int Asked = 1;

    public void Start(Refinement refinement) { }

    public bool Assess(Refinement refinement, SolutionChange change)
    {
        // The coarser solution is no guide where it is the one at fault, so then the finer one is taken as well.
        bool isFiner = refinement.Level++ > Asked;
        if (!isFiner && (!refinement.HasSolution || change.Difference > Limits.LargestTolerance / 10))
        {
            (refinement.HasSolution, refinement.Undershoot) = (true, change.Undershoot);
            return true;
        }

        // Halving is taken to halve the error, though in a smooth model it does far more.
        double factor = isFiner ? 2 : 1;
        double rounding = Rounding.Allowance(refinement.Single, change.Steps);
        refinement.Step = grid.Every / grid.FixedStepsPerOutput!.Value;
        refinement.Estimate = factor * change.Difference + rounding;
        refinement.ProfileEstimate = factor * change.ProfileDifference + rounding;
        double allowed = Math.Max(Grid.DefaultTolerance, Math.Max(refinement.Estimate, refinement.ProfileEstimate));
        bool isNegative =
            (isFiner ? refinement.Undershoot : change.Undershoot) > allowed
            || change.ProfileUndershoot > allowed + 20 * change.ProfileDifference;
        refinement.Status = refinement.Estimate switch
        {
            > Limits.LargestTolerance => MemberStatus.NotConverged,
            _ => isNegative ? MemberStatus.Negative : MemberStatus.Ok,
        };
        return !isFiner;
    }

    public void Fail(Refinement refinement, bool isFinite)
    {
        if (refinement.Level++ >= Asked)
        {
            refinement.Status = isFinite ? MemberStatus.NotConverged : MemberStatus.NotFinite;
        }
    }
}
