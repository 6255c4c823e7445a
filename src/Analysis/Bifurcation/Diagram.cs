using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Checks;
using HepBGpu.Solver.Numerics;
using HepBGpu.Solver.Steady;

namespace HepBGpu.Analysis.Bifurcation;

/// <summary>The model's series at a steady state, for one value of the parameter.</summary>
internal sealed record DiagramPoint(double Value, double[] Series, bool IsStable);

/// <summary>
/// Where two endemic states meet. Below the threshold, it is how far the parameter must go to end an infection that is
/// established.
/// </summary>
internal sealed record Fold(DiagramPoint Point, bool IsBelowThreshold);

internal sealed record Branch(bool IsEndemic, List<DiagramPoint> Points);

/// <summary>
/// Where r_control is one. If it is backward, the endemic states nearby are on the side where the disease cannot
/// invade.
/// </summary>
internal sealed record Threshold(double Value, bool IsBackward);

/// <summary>
/// Where a branch gains or loses stability; by a pair of eigenvalues, if the frequency (radians a year) is not zero.
/// </summary>
internal sealed record StabilityChange(string Kind, DiagramPoint Point, double Frequency);

/// <summary>
/// Every branch of steady states over a range of one parameter, and the points where they turn, meet or change.
/// </summary>
internal sealed class Diagram
{
    private const int FreePoints = 41;
    private const int SeedEvery = 5;
    private const double BranchTolerance = 1e-4;

    private readonly SteadyProblem problem;
    private readonly ParallelOptions parallel;

    public Diagram(Study study, ParameterRange range, double? year, ParallelOptions parallel)
    {
        (Range, this.parallel) = (range, parallel);
        Study swept = ParameterRange.Sweep(study, FreePoints, range);
        problem = new SteadyProblem(CheckedStudy.Of(swept).Study, year);

        double[] values = [.. swept.Design.Rows(0).Select(row => row[0])];
        (double R, SteadyState State)?[] free = Threads.Map(values, parallel, value =>
            Try(value, parameters =>
                ((double, SteadyState)?)
                    (
                        new Thresholds(problem, parameters, BranchTolerance / 10).RControl,
                        Equilibria.Free(problem, parameters, BranchTolerance)
                    )
            )
        );
        if (Array.TrueForAll(free, point => point is null))
        {
            // This throws, with the reason that there is no steady state.
            new Thresholds(problem, ParametersAt(range.From)).RControlOn(0);
        }
        HasGaps = free.Contains(null);
        Thresholds =
        [
            .. Enumerable
                .Range(1, FreePoints - 1)
                .Where(index =>
                    free[index - 1]?.R < 1 ? free[index]?.R >= 1 : free[index - 1] is not null && free[index]?.R < 1
                )
                .Select(index => FindThreshold(values[index - 1], values[index])),
        ];
        IEnumerable<DiagramPoint> even = values
            .Zip(free)
            .Where(pair => pair.Second is not null)
            .Select(pair => new DiagramPoint(pair.First, pair.Second!.Value.State.Series, pair.Second.Value.R < 1));
        IEnumerable<DiagramPoint> neutral = Thresholds.Select(threshold => new DiagramPoint(
            threshold.Value,
            Equilibria.Free(problem, ParametersAt(threshold.Value), BranchTolerance).Series,
            IsStable: false
        ));
        Branches.Add(new Branch(IsEndemic: false, [.. even.Concat(neutral).OrderBy(point => point.Value)]));

        SteadyState[] seeds =
        [
            .. Threads
                .Map([.. values.Where((_, index) => index % SeedEvery == 0)], parallel, value =>
                    Try(value, parameters => new Equilibria(problem, parameters, BranchTolerance).Endemic) ?? []
                )
                .SelectMany(states => states),
        ];
        var curve = new ParameterCurve(
            problem,
            range.At,
            Math.Clamp(seeds.Select(seed => seed.Level).DefaultIfEmpty().Max(), 1, 3)
        );
        TraceAll(
            curve,
            [
                .. Thresholds.Select(threshold =>
                    curve.NearThreshold(ParametersAt(threshold.Value), range.ShareOf(threshold.Value))
                ),
                .. seeds.Select(seed => curve.Through(seed, range.ShareOf)),
            ]
        );
        Folds.Sort((x, y) => x.Point.Value.CompareTo(y.Point.Value));
        Changes.Sort((x, y) => x.Point.Value.CompareTo(y.Point.Value));
    }

    public ParameterRange Range { get; }

    /// <summary>The scenario, with the parameter swept.</summary>
    public Study Study => problem.Study;

    /// <summary>The disease-free one first.</summary>
    public List<Branch> Branches { get; } = [];
    public List<Threshold> Thresholds { get; }
    public List<Fold> Folds { get; } = [];

    /// <summary>On the endemic branches. The disease-free one changes at the thresholds.</summary>
    public List<StabilityChange> Changes { get; } = [];

    /// <summary>Whether the population has no steady state for some of the range.</summary>
    public bool HasGaps { get; }

    /// <summary>Whether a branch could not be followed to its end.</summary>
    public bool HasLostBranch { get; private set; }

    /// <summary>G by force at one value of the parameter; empty where the population has no steady state.</summary>
    public List<(double Force, double G)> ForceCurveAt(double value) =>
        Try(value, parameters => ForceCurve.Of(problem, parameters)) ?? [];

    /// <summary>Cuts a branch where its stability changes. Neighbouring stretches share that point.</summary>
    public static IEnumerable<(bool IsStable, List<DiagramPoint> Points)> Stretches(Branch branch)
    {
        List<DiagramPoint> points = branch.Points;
        bool IsStable(int segment) => points[segment].IsStable || points[segment + 1].IsStable;
        for (int first = 0, segment = 1; segment < points.Count; segment++)
        {
            if (segment == points.Count - 1 || IsStable(segment) != IsStable(first))
            {
                yield return (IsStable(first), points[first..(segment + 1)]);
                first = segment;
            }
        }
    }

    private double[] ParametersAt(double value) => [value, .. Study.NewParameters()[1..]];

    private T? Try<T>(double value, Func<double[], T> solve)
    {
        try
        {
            return solve(ParametersAt(value));
        }
        catch (NoSteadyStateException)
        {
            return default;
        }
    }

    private Threshold FindThreshold(double from, double to)
    {
        double value = Roots.Between(
            at => Math.Min(2, new Thresholds(problem, ParametersAt(at)).RControl) - 1,
            from,
            to,
            1e-9 * (to - from)
        );
        var curve = new GainCurve(problem, ParametersAt(value), 2);
        return new Threshold(
            value,
            IsBackward: curve.Start(ParameterCurve.LeastForce)?.P < curve.Start(1e-5 * ParameterCurve.LeastForce)?.P
        );
    }

    private void TraceAll(ParameterCurve curve, CurvePoint?[] seeds)
    {
        List<List<CurvePoint>> traced = [];
        foreach (CurvePoint seed in seeds.OfType<CurvePoint>())
        {
            // A branch stops a little short of the disease-free state, and is straight from there.
            CurvePoint seen = seed with { U = Math.Max(seed.U, Math.Log(ParameterCurve.LeastForce)) };
            if (
                !traced.Exists(points =>
                    points
                        .Zip(points.Skip(1))
                        .Any(pair => ParameterCurve.Distance(seen, pair.First, pair.Second) < 0.05)
                )
            )
            {
                (List<CurvePoint> points, bool isLost) = curve.Trace(seed, parallel.CancellationToken);
                HasLostBranch |= isLost;
                traced.Add(points);
                var survey = new BranchAnalysis(curve, points, parallel);
                Branches.Add(new Branch(IsEndemic: true, survey.Points));
                Folds.AddRange(
                    survey.Folds.Select(fold => new Fold(
                        fold,
                        new Thresholds(problem, ParametersAt(fold.Value)).RControl < 1
                    ))
                );
                Changes.AddRange(survey.Changes);
            }
        }
    }
}
