using HepBGpu.Solver.Steady;

namespace HepBGpu.Analysis.Bifurcation;

/// <summary>
/// Goes over a traced branch for its stability, its folds, and the other points where stability changes.
/// </summary>
internal sealed class BranchAnalysis
{
    /// <summary>Near the threshold a branch is so nearly upright that a smaller lean is rounding.</summary>
    private const double LeastLean = 1e-4;

    private readonly ParameterCurve curve;

    public BranchAnalysis(ParameterCurve curve, List<CurvePoint> points, ParallelOptions parallel)
    {
        this.curve = curve;
        (DiagramPoint Point, int Unstable)[] classified = Threads.Map(points, parallel, Classify);
        for (int index = 0; index < points.Count; index++)
        {
            if (index > 0)
            {
                Inspect(points[index - 1], points[index], classified[index - 1].Unstable, classified[index].Unstable);
            }
            Points.Add(classified[index].Point);
        }
    }

    /// <summary>In order along the branch, with the special points among them.</summary>
    public List<DiagramPoint> Points { get; } = [];
    public List<DiagramPoint> Folds { get; } = [];
    public List<StabilityChange> Changes { get; } = [];

    /// <summary>A point where an eigenvalue has no real part, which counts as unstable.</summary>
    private static DiagramPoint Neutral(ParameterCurve on, CurvePoint point) =>
        new(on.ValueAt(point.P), on.StateAt(point).Series, IsStable: false);

    private (DiagramPoint Point, int Unstable) Classify(CurvePoint point)
    {
        (SteadyState state, int unstable) = curve.Classify(point);
        return (new DiagramPoint(curve.ValueAt(point.P), state.Series, unstable == 0), unstable);
    }

    private void Inspect(CurvePoint from, CurvePoint to, int before, int after)
    {
        if (
            from.AlongP * to.AlongP < 0
            && Math.Abs(from.AlongP - to.AlongP) > LeastLean
            && Fold(from, to) is DiagramPoint fold
        )
        {
            Folds.Add(fold);
            Points.Add(fold);
            if (before == 0 != (after == 0))
            {
                Changes.Add(new StabilityChange("fold", fold, 0));
            }
        }
        else if (before == 0 != (after == 0) && Crossing(from, to, before == 0) is StabilityChange change)
        {
            Changes.Add(change);
            Points.Add(change.Point);
        }
    }

    /// <summary>The turn, found again on finer meshes until it stays put.</summary>
    private DiagramPoint? Fold(CurvePoint from, CurvePoint to)
    {
        const double Near = 0.01;
        ParameterCurve on = curve;
        CurvePoint? fold = on.Find(from, to, (Math.Sign(to.U - from.U), 0), point => point.AlongP, 1e-8);
        double moved = 1;
        while (fold is not null && moved > 1e-7 && on.Finer() is ParameterCurve finer)
        {
            CurvePoint? Beside(double offset) =>
                finer.Correct(fold.Values, fold.U + offset, fold.P, ParameterCurve.AtFixedForce);
            if (
                Beside(-Near) is not CurvePoint low
                || Beside(Near) is not CurvePoint high
                || low.AlongP * high.AlongP >= 0
                || finer.Find(low, high, ParameterCurve.AtFixedForce, point => point.AlongP, 1e-8)
                    is not CurvePoint better
            )
            {
                break;
            }
            (moved, fold, on) = (Math.Abs(better.P - fold.P), better, finer);
        }
        return fold is null ? null : Neutral(on, fold);
    }

    /// <summary>Where the rightmost eigenvalue's real part is zero.</summary>
    private StabilityChange? Crossing(CurvePoint from, CurvePoint to, bool losesStability)
    {
        CurvePoint stable = losesStability ? from : to;
        CurvePoint unstable = losesStability ? to : from;
        if (curve.LeadingEigenvalues(unstable) is not [var root, ..])
        {
            return null;
        }
        double RealPart(CurvePoint point) => (root = curve.NearestEigenvalue(point, root) ?? root).Real;
        CurvePoint found = (
            RealPart(unstable) > 0 && RealPart(stable) < 0
                ? curve.Find(from, to, (from.AlongU, from.AlongP), RealPart, 1e-8)
                : null
        ) ?? stable;
        RealPart(found);
        return new StabilityChange(root.Imaginary > 0 ? "hopf" : "branch_point", Neutral(curve, found), root.Imaginary);
    }
}
