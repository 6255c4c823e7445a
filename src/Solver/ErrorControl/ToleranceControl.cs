using HepBGpu.Scenarios;
using HepBGpu.Solver.Discretisation;

namespace HepBGpu.Solver.ErrorControl;

/// <summary>
/// Halves the cohorts or the step, one at a time, until the changes show that the two errors together meet the
/// tolerance. Cohorts come first, while the step is long and solutions are cheap. See docs/numerics.md.
/// </summary>
internal sealed class ToleranceControl(Coefficients coefficients, MeshChooser chooser, bool hasDouble) : IStepControl
{
    /// <summary>
    /// A member that is still not finite at this step, and after two halvings, is taken to have no solution.
    /// </summary>
    private const double ShortestRetry = 1.0 / 1024;
    private const int FewestRetries = 2;

    /// <summary>Solutions further apart than this say that the step was unstable, not that it was inaccurate.</summary>
    private const double Unrelated = 0.5;
    private const int MostUnrelatedRestarts = 4;
    private const int MostStalls = 4;

    // The step's error falls up to 16 times a halving, but a rate such as a^0.455 leaves a slower part that the rest
    // can hide. Were the fourth and fifth orders to cancel in a change, the error would be 1/460 of the change before.
    private static readonly ConvergenceAssumption SmoothInTime = new(FirstFactor: 1, BestRatio: 3, SteepestFall: 224);

    // A brief outbreak leaves a sharp mark on the cohorts. Until they resolve it, the changes may fall while the error
    // stays.
    private static readonly ConvergenceAssumption SmoothInAge = new(FirstFactor: 8, BestRatio: 1.5, SteepestFall: 32);
    private static readonly ConvergenceAssumption Rough = new(
        FirstFactor: double.PositiveInfinity,
        BestRatio: 2,
        SteepestFall: 4
    );

    // A jump whose place the mesh does not know gives first order, by an amount that depends on where it happens to
    // fall.
    private static readonly ConvergenceAssumption Erratic = Rough with { BestRatio = 1.5, SteepestFall = 1.5 };

    // Jumps on the lattice cost no order.
    private static readonly ConvergenceAssumption OnLattice = new(FirstFactor: 1, BestRatio: 3, SteepestFall: 16);

    private readonly Grid grid = coefficients.Study.Grid;

    public void Start(Refinement refinement, double[] parameters)
    {
        refinement.Mesh = chooser.First(parameters);
        refinement.IsJoint = chooser.FollowsLattice && !refinement.Mesh.CanNarrow;
        LeaveSingleIfTooCoarse(refinement, refinement.Mesh.WithHalfStep());
    }

    public bool Assess(Refinement refinement, SolutionChange change)
    {
        refinement.HasBlownUp = !change.IsFinite;
        if (!change.IsFinite && refinement.Single && hasDouble && refinement.Restarts >= FewestRetries)
        {
            // The values may only be too large for single precision.
            refinement.Single = false;
            Restart(refinement, refinement.Mesh);
        }
        else if (!change.IsFinite && refinement.Step <= ShortestRetry && refinement.Restarts >= FewestRetries)
        {
            refinement.Status = MemberStatus.NotFinite;
        }
        else if (
            !change.IsFinite
            || (
                refinement.Refining is not null
                && change.Differences.Max() > Unrelated
                && refinement.Restarts < MostUnrelatedRestarts
            )
        )
        {
            Restart(refinement, refinement.Mesh.WithHalfStep());
        }
        else
        {
            refinement.Refining?.Add(change, AssumptionFor(refinement));
            Conclude(refinement, change.Undershoot);
        }
        LeaveSingleIfTooCoarse(refinement, refinement.Mesh);
        return true;
    }

    private static void Restart(Refinement refinement, Mesh mesh)
    {
        (refinement.Mesh, refinement.Refining) = (mesh, null);
        refinement.InTime.Reset();
        refinement.InAge.Reset();
        refinement.Restarts++;
    }

    private ConvergenceAssumption AssumptionFor(Refinement refinement)
    {
        bool inTime = refinement.Refining == refinement.InTime;
        if (coefficients.IsSmooth)
        {
            return inTime ? SmoothInTime : SmoothInAge;
        }
        if (chooser.HasLattice)
        {
            return inTime ? OnLattice : Rough;
        }
        bool refinesStepAlone = inTime && !refinement.IsJoint;
        bool hasHiddenJump = refinesStepAlone ? coefficients.Program.HasStateSwitch : coefficients.HasFronts;
        return hasHiddenJump ? Erratic : Rough;
    }

    /// <summary>Estimates the error, ends the member if that settles it, and picks the next mesh.</summary>
    private void Conclude(Refinement refinement, double undershoot)
    {
        double inAge = coefficients.Program.Axes.Count == 0 || refinement.IsJoint ? 0 : refinement.InAge.Estimate;
        double rounding = Rounding.Allowance(refinement.Single, grid.Years / refinement.Step);
        refinement.Estimate =
            (inAge == 0 ? refinement.InTime.Estimate : refinement.InTime.Plus(refinement.InAge)) + rounding;
        refinement.ProfileEstimate = refinement.InAge.ProfileChange + refinement.InTime.ProfileChange + rounding;
        bool accurate = refinement.Estimate <= grid.Tolerance;

        CountSettledUndershoots(refinement, undershoot);
        refinement.Status = accurate ? StatusWhenAccurate(refinement, undershoot) : StatusWhenInaccurate(refinement);
        ChooseNextMesh(refinement, accurate, inAge, rounding);
    }

    /// <summary>A negative value that neither refinement changes belongs to the model.</summary>
    private static void CountSettledUndershoots(Refinement refinement, double undershoot)
    {
        bool unchanged =
            refinement.Refining is not null && Math.Abs(undershoot - refinement.EarlierUndershoot) < 0.05 * undershoot;
        refinement.SettledUndershoots = unchanged ? refinement.SettledUndershoots + 1 : 0;
        refinement.EarlierUndershoot = undershoot;
    }

    private MemberStatus? StatusWhenAccurate(Refinement refinement, double undershoot)
    {
        if (undershoot <= grid.Tolerance)
        {
            return MemberStatus.Ok;
        }
        return refinement.SettledUndershoots >= 2 ? MemberStatus.Negative : null;
    }

    private MemberStatus? StatusWhenInaccurate(Refinement refinement)
    {
        bool stalled = refinement.InTime.Stalls >= MostStalls || refinement.InAge.Stalls >= 2 * MostStalls;
        return !refinement.Single && stalled && refinement.InTime.Estimate > grid.Tolerance
            ? MemberStatus.NotConverged
            : null;
    }

    private void ChooseNextMesh(Refinement refinement, bool accurate, double inAge, double rounding)
    {
        // The cohorts may take half the tolerance, while that leaves the step a quarter of what rounding does not take.
        double share = Math.Min(grid.Tolerance / 2, 0.75 * (grid.Tolerance - rounding));

        // An accurate member goes on only to test a negative value, in each direction by turns.
        bool cohortsAreDue = accurate ? refinement.Refining == refinement.InTime && inAge > 0 : inAge > share;
        if (cohortsAreDue && refinement.Mesh.CanNarrow)
        {
            (refinement.Mesh, refinement.Refining) = (refinement.Mesh.Narrower(), refinement.InAge);
            return;
        }

        // Narrow cohorts have measured the error of the wider ones, on which the costly short steps can then be taken.
        bool turnsToTheStep = refinement.Refining == refinement.InAge && refinement.InTime.Changes == 0;
        if (coefficients.IsSmooth && turnsToTheStep && refinement.InAge.TryStepBack(share))
        {
            refinement.Mesh = refinement.Mesh.Wider();
        }
        (refinement.Mesh, refinement.Refining) = (WithShorterStep(refinement), refinement.InTime);
    }

    /// <summary>
    /// More nodes do little for a jump inside a cohort, so where there may be one the cohorts are halved.
    /// </summary>
    private Mesh WithShorterStep(Refinement refinement) =>
        (refinement.IsJoint, chooser.HasLattice) switch
        {
            (false, _) => refinement.Mesh.WithHalfStep(),
            (true, true) => refinement.Mesh.Finer(),
            (true, false) => refinement.Mesh.Refined(),
        };

    private void LeaveSingleIfTooCoarse(Refinement refinement, Mesh next)
    {
        bool tooCoarse =
            Rounding.Allowance(single: true, (double)next.StepsPerOutput * grid.Intervals) > grid.Tolerance / 2
            || (refinement.InTime.Stalls >= 2 && refinement.InTime.Estimate > grid.Tolerance / 4);
        if (refinement.Single && refinement.Status is null && tooCoarse)
        {
            (refinement.Single, refinement.Status) = (false, hasDouble ? null : MemberStatus.Rounding);
            if (refinement.Refining is not null)
            {
                // Changes that were only rounding say nothing about what is left.
                refinement.InTime.Reset();
            }
        }
    }
}
