using HepBGpu.Core;
using HepBGpu.Models.Binding;
using HepBGpu.Scenarios;
using HepBGpu.Solver.Discretisation;

namespace HepBGpu.Solver.ErrorControl;

/// <summary>Solves at the scenario's step, and once more at twice or half that step to estimate the error.</summary>
internal sealed class FixedStepControl : IStepControl
{
    private const int Period = 16;
    private const double Grading = 0.25;

    private readonly Coefficients coefficients;
    private readonly MeshChooser chooser;
    private readonly Grid grid;
    private readonly double step;
    private readonly bool canDouble;

    public FixedStepControl(Coefficients coefficients, MeshChooser chooser)
    {
        (this.coefficients, this.chooser, grid) = (coefficients, chooser, coefficients.Study.Grid);
        int steps = grid.FixedStepsPerOutput!.Value;
        int period = Period;
        step = grid.Every / steps;
        while (period > 1 && period * step > grid.AgeMax / 8)
        {
            period /= 2;
        }

        // On a lattice, the cohorts of this step and of twice this step must fit into it.
        long? spanned = chooser.LatticeSteps(step);
        while (spanned / (2 - spanned % 2) % period > 0)
        {
            period--;
        }
        Mesh = new Mesh(steps, period, Grading);
        canDouble =
            spanned % 2 != 1
            && steps % 2 == 0
            && 2 * step <= grid.AgeMax / 4
            && (!grid.KeepsProfiles || Numbers.Multiple(grid.AgeEvery / grid.AgeSubdivisions, 2 * step) is not null);

        (Compartment? compartment, double rate) = chooser.Fastest(
            coefficients.Study.NewParameters(),
            unsweptOnly: true
        );
        if (rate * step > MeshChooser.StableStiffness)
        {
            throw grid.Location.Error(
                $"the step is too long to be stable, since {compartment!.Name} changes at {Numbers.Show(rate)} a year",
                "Use step = "
                    + $"\"{Numbers.Show(grid.Every)}/{Numbers.Show(Math.Ceiling(grid.Every * rate / 2))}\" or less, "
                    + "or give a tolerance instead."
            );
        }
        if (chooser.PulseGap(coefficients.Study.NewParameters()) is double gap && !Fits(step, gap))
        {
            throw grid.Location.Error(
                $"the step is longer than the {Numbers.Show(gap)} years between pulses, or from birth to the first",
                "Shorten it, or give a tolerance instead."
            );
        }
    }

    public Mesh Mesh { get; }

    public void Start(Refinement refinement, double[] parameters)
    {
        double stiffness = step * chooser.Fastest(parameters).Rate;
        double gap = chooser.PulseGap(parameters);
        refinement.Status = stiffness > MeshChooser.StableStiffness || !Fits(step, gap) ? MemberStatus.TooFast : null;
        refinement.Mesh =
            canDouble && stiffness <= 1 && Fits(2 * step, gap)
                ? Mesh with
                {
                    StepsPerOutput = Mesh.StepsPerOutput / 2,
                }
                : Mesh;
        refinement.Mesh = chooser.WithOwnPulses(refinement.Mesh, parameters);
    }

    public bool Assess(Refinement refinement, SolutionChange change)
    {
        bool isCoarser = refinement.Mesh.StepsPerOutput < Mesh.StepsPerOutput;
        bool isFiner = refinement.Mesh.StepsPerOutput > Mesh.StepsPerOutput;
        if (!change.IsFinite && !isCoarser)
        {
            refinement.Status = MemberStatus.NotFinite;
            return false;
        }

        // The coarser solution is no guide where it is the one at fault, so then the finer one is taken as well.
        double difference = change.Differences.Max();
        if (!isFiner && (refinement.Refining is null || difference > Limits.LargestTolerance / 10))
        {
            refinement.Refining = change.IsFinite ? refinement.InTime : null;
            refinement.EarlierUndershoot = change.Undershoot;
            refinement.Mesh = refinement.Mesh.Refined();
            return true;
        }

        // Halving is taken to cut the error four times in a smooth model, and twice in a rough one.
        double ratio = coefficients.IsSmooth ? 4 : 2;
        double factor = (isFiner ? ratio : 1) / (ratio - 1);
        double rounding = Rounding.Allowance(refinement.Single, grid.Years / step);
        refinement.Step = step;
        refinement.Estimate = factor * difference + rounding;
        refinement.ProfileEstimate = factor * change.ProfileDifference + rounding;
        double undershoot = isFiner ? refinement.EarlierUndershoot : change.Undershoot;
        double allowedUndershoot = Math.Max(
            Grid.DefaultTolerance,
            Math.Max(refinement.Estimate, refinement.ProfileEstimate)
        );
        refinement.Status = refinement.Estimate switch
        {
            > Limits.LargestTolerance => MemberStatus.NotConverged,
            _ when undershoot > allowedUndershoot => MemberStatus.Negative,
            _ => MemberStatus.Ok,
        };
        return !isFiner;
    }

    private static bool Fits(double length, double gap) => length <= gap * (1 + 1e-9);
}
