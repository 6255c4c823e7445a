using HepBGpu.Scenarios;
using HepBGpu.Solver.Discretisation;

namespace HepBGpu.Solver.ErrorControl;

/// <summary>
/// Solves on one level after another, each finer in age and time, until two agree within the tolerance, and keeps the
/// finer. See docs/numerics.md.
/// </summary>
internal sealed class ToleranceControl(Grid grid, bool hasDouble, bool suitsSingle) : IStepControl
{
    private const int MostLevels = 12;
    private const int MostStalls = 4;
    private const int MostFailures = 2;

    /// <summary>A change that falls by more than this from one level to the next has done so by chance.</summary>
    private const double SteepestFall = 10,
        SteepestRoughFall = 5;

    /// <summary>
    /// The error is taken to be this many times the change, since what two levels both smear falls only slowly. The
    /// first change is the safest guide where the first level lets no cohort keep its own edges. Where it does, two
    /// levels may cut the one cohort that matters much alike.
    /// </summary>
    private const double FirstFactor = 1.5,
        LaterFactor = 2,
        RoughFactor = 3,
        LargestFactor = 4;

    /// <summary>
    /// Profiles that have no tolerance of their own are refined towards this many times that of the series, while a
    /// level takes no more than so many updates of a compartment on an element.
    /// </summary>
    private const double ProfileAim = 10,
        CheapWork = 1e5;

    private const double FarOff = 1e-3;

    /// <summary>About what a first pair of levels takes.</summary>
    private const int UsualSteps = 200;

    private readonly bool startsWithCohorts = Level.Of(grid, 0).Cohorts > 0;

    public void Start(Refinement refinement)
    {
        if (refinement.Single && (!suitsSingle || Rounding.Allowance(single: true, UsualSteps) > grid.Tolerance / 2))
        {
            LeaveSingle(refinement);
        }
    }

    public bool Assess(Refinement refinement, SolutionChange change)
    {
        refinement.Step = grid.Years / change.Steps;
        double rounding = Rounding.Allowance(refinement.Single, change.Steps);
        if (grid.Effort != Effort.Checked)
        {
            refinement.Status = MemberStatus.Ok;
        }
        else if (refinement.HasSolution)
        {
            refinement.Estimate = Estimate(change.Difference, refinement.Change, change.IsRough) + rounding;
            refinement.ProfileEstimate =
                Estimate(change.ProfileDifference, refinement.ProfileChange, change.IsRough) + rounding;
            bool isAccurate = refinement.Estimate <= grid.Tolerance;
            bool progresses = isAccurate
                ? !(change.ProfileDifference > 0.9 * refinement.ProfileChange)
                : !(change.Difference > 0.9 * refinement.Change);
            refinement.Stalls += progresses ? 0 : 1;
            double aim = grid.ProfileTolerance
                ?? (
                    change.Work < CheapWork && refinement.Stalls == 0 && !refinement.Single
                        ? ProfileAim * grid.Tolerance
                        : double.PositiveInfinity
                );
            refinement.Status = isAccurate && refinement.ProfileEstimate <= aim ? SignOf(refinement, change) : null;
            (refinement.Change, refinement.ProfileChange) = (change.Difference, change.ProfileDifference);
        }
        (refinement.HasSolution, refinement.Undershoot) = (true, change.Undershoot);
        refinement.Level++;
        if (refinement.Status is null && refinement.Single && (refinement.Stalls > 0 || rounding > grid.Tolerance / 2))
        {
            LeaveSingle(refinement);
        }
        else if (refinement.Level == MostLevels || refinement.Stalls == MostStalls || IsHopeless(refinement, change))
        {
            refinement.Status ??= MemberStatus.NotConverged;
        }
        return true;
    }

    /// <summary>
    /// A coarse level may fail where the model does not, and values may only be too large for single precision.
    /// </summary>
    public void Fail(Refinement refinement, bool isFinite)
    {
        if (refinement.Single && hasDouble)
        {
            LeaveSingle(refinement);
        }
        else if (++refinement.Failures < MostFailures)
        {
            refinement.Level++;
        }
        else
        {
            refinement.Status = isFinite ? MemberStatus.NotConverged : MemberStatus.NotFinite;
        }
    }

    /// <summary>
    /// Each level costs three times the last, so a member that is far off and wavers is not waited for.
    /// </summary>
    private bool IsHopeless(Refinement refinement, SolutionChange change) =>
        refinement.Stalls > 0 && change.Work > CheapWork && change.Difference > Math.Max(FarOff, 100 * grid.Tolerance);

    /// <summary>If errors fall by a ratio ρ, the finer solution's is the change over ρ - 1.</summary>
    private double Estimate(double change, double before, bool isRough)
    {
        if (double.IsNaN(before))
        {
            return change * (isRough || startsWithCohorts ? RoughFactor : FirstFactor);
        }
        double factor = before > change ? change / (before - change) : LargestFactor;
        return Math.Max(
            change * Math.Clamp(factor, isRough ? RoughFactor : LaterFactor, LargestFactor),
            before / (isRough ? SteepestRoughFall : SteepestFall)
        );
    }

    /// <summary>
    /// A negative value that refining does not change belongs to the model. One that it does is refined away.
    /// </summary>
    private MemberStatus? SignOf(Refinement refinement, SolutionChange change)
    {
        bool isSettled = Math.Abs(change.Undershoot - refinement.Undershoot) < 0.05 * change.Undershoot;
        if (change.Undershoot > grid.Tolerance)
        {
            return isSettled ? MemberStatus.Negative : null;
        }
        return change.ProfileUndershoot > grid.Tolerance + 20 * change.ProfileDifference
            ? MemberStatus.Negative
            : MemberStatus.Ok;
    }

    private void LeaveSingle(Refinement refinement)
    {
        (refinement.Single, refinement.Status) = (false, hasDouble ? null : MemberStatus.Rounding);
        (refinement.Level, refinement.HasSolution, refinement.Stalls) = (0, false, 0);
        refinement.Change = refinement.ProfileChange = double.NaN;
    }
}
