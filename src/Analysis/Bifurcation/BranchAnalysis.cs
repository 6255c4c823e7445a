using System.Numerics;
using HepBGpu.Solver.Steady;

namespace HepBGpu.Analysis.Bifurcation;

/// <summary>Where the invaders of a face above a branch just last, so that a branch of that face meets it.</summary>
internal sealed record Junction(Face Upper, CurvePoint At, DiagramPoint Point);

/// <summary>
/// Goes over a traced branch for its stability, its folds, its junctions, and the points where stability changes.
/// </summary>
internal sealed class BranchAnalysis
{
    /// <summary>Near the threshold a branch is so nearly upright that a smaller lean is rounding.</summary>
    private const double LeastLean = 1e-4;

    private const int Bisections = 4;
    private const int MostCrossings = 6;

    private readonly ParameterCurve curve;
    private readonly Face[] above;
    private readonly StepCounter counter;

    /// <param name="curve">The curve.</param>
    /// <param name="points">The branch.</param>
    /// <param name="above">The faces that adjoin the branch's own from above.</param>
    /// <param name="parallel">The threads.</param>
    /// <param name="counter">Counts the points.</param>
    public BranchAnalysis(
        ParameterCurve curve,
        List<CurvePoint> points,
        Face[] above,
        ParallelOptions parallel,
        StepCounter counter
    )
    {
        (this.curve, this.above, this.counter) = (curve, above, counter);
        List<Classified> classified = [.. Threads.Map(points, parallel, Classify)];
        for (int halving = 0; halving < Bisections; halving++)
        {
            int[] steps = [.. NarrowestMargins(classified).SelectMany(index => (int[])[index - 1, index]).Distinct()];
            Classified?[] middles = Threads.Map(steps, parallel, step =>
                Middle(classified[step].At, classified[step + 1].At) is CurvePoint middle ? Classify(middle) : null
            );
            foreach ((int step, Classified? middle) in steps.Zip(middles).Reverse())
            {
                classified.InsertRange(step + 1, middle is null ? [] : [middle]);
            }
        }
        IsCertain = classified.TrueForAll(point => point.IsCertain);
        for (int index = 0; index < classified.Count; index++)
        {
            if (index > 0)
            {
                Inspect(classified[index - 1], classified[index]);
            }
            Points.Add(classified[index].Point);
        }
    }

    /// <summary>In order along the branch, with the special points among them.</summary>
    public List<DiagramPoint> Points { get; } = [];
    public List<DiagramPoint> Folds { get; } = [];
    public List<Junction> Junctions { get; } = [];
    public List<StabilityChange> Changes { get; } = [];

    /// <summary>Whether every point's stability is certain, and every change of it was located.</summary>
    public bool IsCertain { get; private set; }

    /// <summary>A point where an eigenvalue has no real part, which counts as unstable.</summary>
    private static DiagramPoint Neutral(ParameterCurve on, CurvePoint point) =>
        new(on.ValueAt(point.P), on.StateAt(point).Series, IsStable: false);

    /// <summary>Points beside which a pair of eigenvalues may cross the axis and come back within one step.</summary>
    private static IEnumerable<int> NarrowestMargins(List<Classified> points) =>
        Enumerable
            .Range(1, Math.Max(0, points.Count - 2))
            .Where(index =>
                (points[index - 1], points[index], points[index + 1]) is var (before, here, after)
                && before.Point.IsStable == here.Point.IsStable
                && after.Point.IsStable == here.Point.IsStable
                && here.Margin <= Math.Min(before.Margin, after.Margin)
                && here.Margin < 0.5 * Math.Max(before.Margin, after.Margin)
            );

    private CurvePoint? Along(CurvePoint point, double distance) =>
        curve.Step(point, distance, (point.AlongU, point.AlongP));

    private CurvePoint? Middle(CurvePoint from, CurvePoint to) =>
        Along(from, double.Hypot(to.U - from.U, to.P - from.P) / 2);

    private SteadyState Precise(CurvePoint point) => Equilibria.Refine(curve.StateAt(point), Thresholds.Precise);

    private Classified Classify(CurvePoint point)
    {
        counter.Begin("testing a branch's stability");
        SteadyState state = curve.StateAt(point);
        var stability = new Stability(state);
        return new Classified(
            point,
            new DiagramPoint(curve.ValueAt(point.P), state.Series, stability.Unstable == 0),
            stability.IsCertain,
            stability.Margin,
            Array.ConvertAll(above, upper => state.Invasibility(upper))
        );
    }

    private void Inspect(Classified first, Classified second)
    {
        (CurvePoint from, CurvePoint to) = (first.At, second.At);
        bool changes = first.Point.IsStable != second.Point.IsStable;
        List<(string Kind, DiagramPoint Point)> found = [];
        if (
            from.AlongP * to.AlongP < 0
            && Math.Abs(from.AlongP - to.AlongP) > LeastLean
            && Fold(from, to) is DiagramPoint fold
        )
        {
            Folds.Add(fold);
            found.Add(("fold", fold));
        }
        for (int index = 0; index < above.Length; index++)
        {
            Face upper = above[index];
            if (
                first.Excess[index] > 0 != second.Excess[index] > 0
                && Locate(from, to, point => Precise(point).Invasibility(upper)) is CurvePoint at
            )
            {
                Junctions.Add(new Junction(upper, at, Neutral(curve, at)));
                found.Add(("branch_point", Junctions[^1].Point));
            }
        }
        if (changes && found is [var (kind, point)])
        {
            Changes.Add(new StabilityChange(kind, point, 0));
        }
        else if (changes && Crossing(first, second) is StabilityChange change)
        {
            Changes.Add(change);
            found.Add((change.Kind, change.Point));
        }
        Points.AddRange(
            found.Select(special => special.Point).OrderBy(special => Math.Abs(special.Value - first.Point.Value))
        );
    }

    /// <summary>
    /// Where a measure is zero. It is taken on finer meshes, so its zero may lie just outside the step.
    /// </summary>
    private CurvePoint? Locate(CurvePoint from, CurvePoint to, Func<CurvePoint, double> measure)
    {
        const double Beyond = 0.01;
        (double first, double last) = (measure(from), measure(to));
        if (first * last > 0)
        {
            (from, to) = (Along(from, -Beyond) ?? from, Along(to, Beyond) ?? to);
            (first, last) = (measure(from), measure(to));
        }

        // The search also ends on a small value, so the measure is taken against its change over the step.
        return first * last <= 0
            ? curve.Find(from, to, (from.AlongU, from.AlongP), point => measure(point) / Math.Abs(last - first), 1e-7)
            : null;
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

    /// <summary>
    /// Where the rightmost eigenvalue's real part is zero. With a long delay many lie close together, so the step is
    /// narrowed first, and the one that is followed must be the last to cross.
    /// </summary>
    private StabilityChange? Crossing(Classified first, Classified second)
    {
        (CurvePoint from, CurvePoint to, bool gains) = (first.At, second.At, second.Point.IsStable);
        bool IsStable(CurvePoint point) => new Stability(curve.StateAt(point)).Unstable == 0;
        void Narrow(CurvePoint at, bool isStable) => (from, to) = isStable == gains ? (from, at) : (at, to);
        for (int halving = 0; halving < Bisections && Middle(from, to) is CurvePoint middle; halving++)
        {
            Narrow(middle, IsStable(middle));
        }
        for (int attempt = 0; attempt < MostCrossings; attempt++)
        {
            if (new Stability(curve.StateAt(gains ? from : to)).Leading(1) is not [Complex leading])
            {
                break;
            }
            Complex RootAt(CurvePoint point) => Stability.Nearest(Precise(point), leading) ?? Complex.NaN;
            if (Locate(from, to, point => RootAt(point).Real) is not CurvePoint found)
            {
                break;
            }
            if (Along(found, gains ? 1e-3 : -1e-3) is CurvePoint beyond && !IsStable(beyond))
            {
                Narrow(beyond, isStable: false);
                continue;
            }
            double frequency = RootAt(found).Imaginary;
            return new StabilityChange(frequency > 0 ? "hopf" : "branch_point", Neutral(curve, found), frequency);
        }
        IsCertain = false;
        return null;
    }

    private sealed record Classified(CurvePoint At, DiagramPoint Point, bool IsCertain, double Margin, double[] Excess);
}
