using HepBGpu.Solver.Steady;

namespace HepBGpu.Analysis.Bifurcation;

/// <summary>Traces each endemic branch once, from any of its states, and then the branches that meet it.</summary>
/// <param name="problem">The equations.</param>
/// <param name="range">The parameter.</param>
/// <param name="level">The mesh.</param>
/// <param name="parallel">The threads.</param>
/// <param name="steps">Counts the points.</param>
internal sealed class BranchTracer(
    SteadyProblem problem,
    ParameterRange range,
    int level,
    ParallelOptions parallel,
    StepCounter steps
)
{
    /// <summary>A point that is this near a branch of its face, in the plane, is on it.</summary>
    private const double OnBranch = 0.05;

    private readonly List<(Face Face, List<CurvePoint> Points, BranchAnalysis? Analysis)> traced = [];

    public IEnumerable<BranchAnalysis> Analyses => traced.Select(branch => branch.Analysis).OfType<BranchAnalysis>();
    public HashSet<Remark> Remarks { get; } = [];

    /// <summary>The branch that leaves the disease-free state at a threshold.</summary>
    public void FromThreshold(double[] parameters)
    {
        if (GainCurve.Leading(problem, parameters, level, ParameterCurve.LeastForce) is var (gain, start))
        {
            ParameterCurve curve = CurveOn(gain.Face);
            double p = ParameterCurve.Span * range.ShareOf(parameters[0]);
            Trace(curve, curve.Correct(start.Values, start.U, p, ParameterCurve.AtFixedForce));
        }
    }

    public void Through(SteadyState state)
    {
        ParameterCurve curve = CurveOn(state.Face!);
        Trace(curve, curve.Through(state, range.ShareOf));
    }

    /// <summary>A branch stops just short of its face's boundary, so the junction there is added as its end.</summary>
    public IEnumerable<Branch> Branches()
    {
        foreach ((Face face, List<CurvePoint> points, BranchAnalysis? analysis) in traced)
        {
            IEnumerable<DiagramPoint> JunctionAt(CurvePoint end) =>
                Analyses
                    .SelectMany(lower => lower.Junctions)
                    .Where(junction =>
                        junction.Upper == face
                        && double.Hypot(junction.At.U - end.U, junction.At.P - end.P) < 2 * ParameterCurve.NearBoundary
                    )
                    .Select(junction => junction.Point)
                    .Take(1);
            if (analysis is not null)
            {
                yield return new Branch(
                    IsEndemic: true,
                    [.. JunctionAt(points[0]), .. analysis.Points, .. JunctionAt(points[^1])]
                );
            }
        }
    }

    private ParameterCurve CurveOn(Face face) => new(problem, face, range.At, level);

    private void Trace(ParameterCurve curve, CurvePoint? seed)
    {
        if (seed is null || IsKnown(curve, seed))
        {
            return;
        }
        (List<CurvePoint> points, bool isLost) = curve.Trace(seed, () => steps.Begin("following a branch"));
        if (
            problem.Growth is int growth
            && !points.TrueForAll(point => Equilibria.IsSteady(problem, point.Values[growth]))
        )
        {
            traced.Add((curve.Face, points, null));
            Remarks.UnionWith(Remark.On(Search.NotMade));
            return;
        }
        Face[] above = [.. problem.Faces.Where(upper => upper.Adjoins(curve.Face))];
        var analysis = new BranchAnalysis(curve, points, above, parallel, steps);
        traced.Add((curve.Face, points, analysis));
        if (isLost)
        {
            Remarks.Add(
                new Remark("a branch ends inside the range, where it meets another or a rate jumps", IsWarning: true)
            );
        }
        if (!analysis.IsCertain)
        {
            Remarks.Add(Remark.UnsureStability);
        }
        foreach (
            SteadyState state in analysis
                .Junctions.Select(junction => curve.Beside(junction.At, junction.Upper))
                .OfType<SteadyState>()
        )
        {
            Through(state);
        }
    }

    private bool IsKnown(ParameterCurve curve, CurvePoint seed)
    {
        // A branch stops a little short of the disease-free state, and is straight from there.
        CurvePoint seen = seed with { U = Math.Max(seed.U, curve.LeastU) };
        return traced.Exists(branch =>
            branch.Face == curve.Face
            && branch
                .Points.Zip(branch.Points.Skip(1).Append(branch.Points[^1]))
                .Any(pair => ParameterCurve.Distance(seen, pair.First, pair.Second) < OnBranch)
        );
    }
}
