using HepBGpu.Scenarios;
using HepBGpu.Solver.Discretisation;

namespace HepBGpu.Solver.ErrorControl;

/// <summary>
/// Halves the cohorts or the step, one at a time, until the changes show that the two errors together meet the tolerance.
/// Cohorts come first, while the step is long and solutions are cheap. See docs/numerics.md.
/// </summary>
internal sealed class ToleranceControl(Coefficients coefficients, MeshChooser chooser, bool hasDouble) : IStepControl
{
    /// <summary>A member that is still not finite at this step, and after two halvings, is taken to have no solution.</summary>
    private const double ShortestRetry = 1.0 / 1024;
    private const int FewestRetries = 2;

    /// <summary>Solutions further apart than this say that the step was unstable, not that it was inaccurate.</summary>
    private const double Unrelated = 0.5;
    private const int MostUnrelatedRestarts = 4;
    private const int MostStalls = 4;

    // The step's error falls up to 16 times a halving, but a rate such as a^0.455 leaves a slower part that the rest can hide.
    // Were the fourth and fifth orders to cancel in a change, the error would be 1/460 of the change before.
    private static readonly Trust SmoothInTime = new(FirstFactor: 1, BestRatio: 3, SteepestFall: 224);

    // A brief outbreak leaves a sharp mark on the cohorts. Until they resolve it, the changes may fall while the error stays.
    private static readonly Trust SmoothInAge = new(FirstFactor: 8, BestRatio: 1.5, SteepestFall: 32);
    private static readonly Trust Rough = new(FirstFactor: double.PositiveInfinity, BestRatio: 2, SteepestFall: 4);

    // A jump whose place the mesh does not know gives first order, by an amount that depends on where it happens to fall.
    private static readonly Trust Erratic = Rough with { BestRatio = 1.5, SteepestFall = 1.5 };

    // Jumps on the lattice cost no order.
    private static readonly Trust OnLattice = new(FirstFactor: 1, BestRatio: 3, SteepestFall: 16);

    private readonly Grid grid = coefficients.Study.Grid;

    public void Start(Trial trial, double[] parameters)
    {
        trial.Mesh = chooser.First(parameters);
        trial.IsJoint = chooser.FollowsLattice && !trial.Mesh.CanNarrow;
        LeaveSingleIfTooCoarse(trial, trial.Mesh.Quicker());
    }

    public bool Judge(Trial trial, Comparison comparison)
    {
        trial.HasBlownUp = !comparison.IsFinite;
        if (!comparison.IsFinite && trial.Single && hasDouble && trial.Restarts >= FewestRetries)
        {
            // The values may only be too large for single precision.
            trial.Single = false;
            Restart(trial, trial.Mesh);
        }
        else if (!comparison.IsFinite && trial.Step <= ShortestRetry && trial.Restarts >= FewestRetries)
        {
            trial.Status = MemberStatus.NotFinite;
        }
        else if (!comparison.IsFinite || (trial.Refining is not null && comparison.Differences.Max() > Unrelated && trial.Restarts < MostUnrelatedRestarts))
        {
            Restart(trial, trial.Mesh.Quicker());
        }
        else
        {
            trial.Refining?.Add(comparison, AssumptionFor(trial));
            Conclude(trial, comparison.Dip);
        }
        LeaveSingleIfTooCoarse(trial, trial.Mesh);
        return true;
    }

    private static void Restart(Trial trial, Mesh mesh)
    {
        (trial.Mesh, trial.Refining) = (mesh, null);
        trial.InTime.Reset();
        trial.InAge.Reset();
        trial.Restarts++;
    }

    private Trust AssumptionFor(Trial trial)
    {
        bool inTime = trial.Refining == trial.InTime;
        if (coefficients.IsSmooth)
        {
            return inTime ? SmoothInTime : SmoothInAge;
        }
        if (chooser.HasLattice)
        {
            return inTime ? OnLattice : Rough;
        }
        bool refinesStepAlone = inTime && !trial.IsJoint;
        bool hasHiddenJump = refinesStepAlone ? coefficients.Program.HasStateSwitch : coefficients.HasFronts;
        return hasHiddenJump ? Erratic : Rough;
    }

/// <summary>Estimates the error, ends the member if that settles it, and picks the next mesh.</summary>
    private void Conclude(Trial trial, double dip)
    {
        double inAge = coefficients.Program.Axes.Count == 0 || trial.IsJoint ? 0 : trial.InAge.Estimate;
        double rounding = Rounding.Allowance(trial.Single, grid.Years / trial.Step);
        trial.Estimate = (inAge == 0 ? trial.InTime.Estimate : trial.InTime.Plus(trial.InAge)) + rounding;
        trial.ProfileEstimate = trial.InAge.ProfileChange + trial.InTime.ProfileChange + rounding;
        bool accurate = trial.Estimate <= grid.Tolerance;

        CountSettledDips(trial, dip);
        trial.Status = accurate ? StatusWhenAccurate(trial, dip) : StatusWhenInaccurate(trial);
        ChooseNextMesh(trial, accurate, inAge, rounding);
    }

    /// <summary>A negative value that neither refinement changes belongs to the model.</summary>
    private static void CountSettledDips(Trial trial, double dip)
    {
        bool unchanged = trial.Refining is not null && Math.Abs(dip - trial.EarlierDip) < 0.05 * dip;
        (trial.SettledDips, trial.EarlierDip) = (unchanged ? trial.SettledDips + 1 : 0, dip);
    }

    private MemberStatus? StatusWhenAccurate(Trial trial, double dip)
    {
        if (dip <= grid.Tolerance)
        {
            return MemberStatus.Ok;
        }
        return trial.SettledDips >= 2 ? MemberStatus.Negative : null;
    }

    private MemberStatus? StatusWhenInaccurate(Trial trial)
    {
        bool stalled = trial.InTime.Stalls >= MostStalls || trial.InAge.Stalls >= 2 * MostStalls;
        return !trial.Single && stalled && trial.InTime.Estimate > grid.Tolerance ? MemberStatus.NotConverged : null;
    }

    private void ChooseNextMesh(Trial trial, bool accurate, double inAge, double rounding)
    {
        // The cohorts may take half the tolerance, while that leaves the step a quarter of what rounding does not take.
        double share = Math.Min(grid.Tolerance / 2, 0.75 * (grid.Tolerance - rounding));

        // An accurate member goes on only to test a negative value, in each direction by turns.
        bool cohortsAreDue = accurate ? trial.Refining == trial.InTime && inAge > 0 : inAge > share;
        if (cohortsAreDue && trial.Mesh.CanNarrow)
        {
            (trial.Mesh, trial.Refining) = (trial.Mesh.Narrower(), trial.InAge);
            return;
        }

        // Narrow cohorts have measured the error of the wider ones, on which the costly short steps can then be taken.
        bool turnsToTheStep = trial.Refining == trial.InAge && trial.InTime.Changes == 0;
        if (coefficients.IsSmooth && turnsToTheStep && trial.InAge.TryStepBack(share))
        {
            trial.Mesh = trial.Mesh.Wider();
        }
        (trial.Mesh, trial.Refining) = (WithShorterStep(trial), trial.InTime);
    }

    /// <summary>More nodes do little for a jump inside a cohort, so where there may be one the cohorts are halved.</summary>
    private Mesh WithShorterStep(Trial trial) => (trial.IsJoint, chooser.HasLattice) switch
    {
        (false, _) => trial.Mesh.Quicker(),
        (true, true) => trial.Mesh.Finer(),
        (true, false) => trial.Mesh.Refined(),
    };

    private void LeaveSingleIfTooCoarse(Trial trial, Mesh next)
    {
        bool tooCoarse = Rounding.Allowance(single: true, (double)next.StepsPerOutput * grid.Intervals) > grid.Tolerance / 2
            || (trial.InTime.Stalls >= 2 && trial.InTime.Estimate > grid.Tolerance / 4);
        if (trial.Single && trial.Status is null && tooCoarse)
        {
            (trial.Single, trial.Status) = (false, hasDouble ? null : MemberStatus.Rounding);
            if (trial.Refining is not null)
            {
                // Changes that were only rounding say nothing about what is left.
                trial.InTime.Reset();
            }
        }
    }
}
