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
internal sealed record StabilityChange(string Kind, DiagramPoint Point, double Frequency)
{
    /// <summary>Of the cycles that begin there, in years; infinite if there are none.</summary>
    public double Period => 2 * Math.PI / Frequency;
}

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
    private readonly StepCounter steps;

    public Diagram(Study study, ParameterRange range, double? year, ParallelOptions parallel, StepCounter? steps = null)
    {
        (Range, this.parallel, this.steps) = (range, parallel, steps ?? StepCounter.None);
        Study swept = ParameterRange.Sweep(study, FreePoints, range);
        var model = new SteadyModel(CheckedStudy.Of(swept).Study, year, parallel.CancellationToken);
        double[] values = [.. swept.Design.Rows(0).Select(row => row[0])];
        Study = model.Study;
        (problem, double expansionError) = UsualPopulation(model, values);
        Remarks.UnionWith(Remark.OnExpansion(expansionError, study.Grid.Tolerance));
        FreePoint?[] free = Threads.Map(values, parallel, value =>
            Try("following the disease-free state", value, FreeAt)
        );
        if (free.Contains(null))
        {
            Remarks.Add(
                new Remark(
                    "over part of the range the population has no steady state of the same kind, even without disease",
                    IsWarning: true
                )
            );
        }
        Setting[] settings = [.. free.OfType<FreePoint>().Select(point => point.Setting)];
        Remarks.UnionWith(settings.SelectMany(Remark.On));
        Remarks.UnionWith(Array.Exists(free, point => point?.IsSettled == false) ? [Remark.Unsettled] : []);
        bool hasImports = Array.Exists(settings, setting => setting.HasImports);
        Thresholds =
        [
            .. Enumerable
                .Range(1, FreePoints - 1)
                .Where(index =>
                    free[index - 1]?.R < 1 ? free[index]?.R >= 1 : free[index - 1] is not null && free[index]?.R < 1
                )
                .Select(index => FindThreshold(values[index - 1], values[index])),
        ];
        IEnumerable<DiagramPoint> even = free.OfType<FreePoint>().Select(point => point.Point);
        IEnumerable<DiagramPoint> neutral = Thresholds.Select(threshold => new DiagramPoint(
            threshold.Value,
            Equilibria.Free(problem, ParametersAt(threshold.Value), BranchTolerance).Series,
            IsStable: false
        ));
        Branches.Add(new Branch(IsEndemic: false, [.. even.Concat(neutral).OrderBy(point => point.Value)]));

        Equilibria[] searches =
        [
            .. Threads
                .Map([.. values.Where((_, index) => index % SeedEvery == 0)], parallel, value =>
                    Try("looking for endemic states", value, parameters => new Equilibria(
                        problem,
                        parameters,
                        BranchTolerance
                    ))
                )
                .OfType<Equilibria>(),
        ];
        Remarks.UnionWith(Remark.On(searches.Select(search => search.Search).DefaultIfEmpty().Max()));
        SteadyState[] seeds = [.. searches.SelectMany(search => search.Endemic)];
        var tracer = new BranchTracer(
            problem,
            range,
            Math.Clamp(seeds.Select(seed => seed.Level).DefaultIfEmpty().Max(), 1, 3),
            parallel,
            this.steps
        );
        if (!hasImports && problem.SeeksEndemicStates)
        {
            Thresholds.ForEach(threshold => tracer.FromThreshold(ParametersAt(threshold.Value)));
        }

        // Smaller faces come first, since the branches of larger ones end on theirs.
        foreach (SteadyState seed in seeds.OrderBy(seed => problem.Faces.IndexOf(seed.Face!)))
        {
            tracer.Through(seed);
        }
        Remarks.UnionWith(tracer.Remarks);
        Branches.AddRange(tracer.Branches());
        Changes.AddRange(tracer.Analyses.SelectMany(analysis => analysis.Changes));
        Junctions =
        [
            .. tracer
                .Analyses.SelectMany(analysis => analysis.Junctions)
                .Select(junction => junction.Point)
                .OrderBy(point => point.Value),
        ];
        Folds.AddRange(
            tracer
                .Analyses.SelectMany(analysis => analysis.Folds)
                .Select(fold => new Fold(fold, new Thresholds(problem, ParametersAt(fold.Value)).RControl < 1))
        );
        Folds.Sort((x, y) => x.Point.Value.CompareTo(y.Point.Value));
        Changes.Sort((x, y) => x.Point.Value.CompareTo(y.Point.Value));
    }

    public ParameterRange Range { get; }

    /// <summary>The scenario, with the parameter swept.</summary>
    public Study Study { get; }

    /// <summary>The disease-free one first.</summary>
    public List<Branch> Branches { get; } = [];
    public List<Threshold> Thresholds { get; }
    public List<Fold> Folds { get; } = [];

    /// <summary>On the endemic branches. The disease-free one changes at the thresholds.</summary>
    public List<StabilityChange> Changes { get; } = [];

    /// <summary>Where an endemic branch meets another, on which an infection or a response is absent.</summary>
    public List<DiagramPoint> Junctions { get; }
    public HashSet<Remark> Remarks { get; } = [];

    /// <summary>G by force at one value of the parameter; empty where the population has no steady state.</summary>
    public List<(double Force, double G)> ForceCurveAt(double value) =>
        Try("working out the G curve", value, parameters => ForceCurve.Of(problem, parameters)) ?? [];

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

    /// <summary>
    /// The kind of population that most of the range has, in the finest expansion that any of it needs. If none has
    /// any, this throws with the reason.
    /// </summary>
    private Solved<SteadyProblem> UsualPopulation(SteadyModel model, double[] values)
    {
        Solved<SteadyProblem>[] At(IEnumerable<double> some) =>
            [
                .. Threads
                    .Map([.. some], parallel, value =>
                        Try("finding the kind of population", value, parameters =>
                            model.For(parameters, withStates: true)
                        )
                    )
                    .OfType<Solved<SteadyProblem>>(),
            ];
        Solved<SteadyProblem>[] found = At(values.Where((_, index) => index % SeedEvery == 0));
        found = found.Length > 0 ? found : At(values);
        return found.GroupBy(one => one.Result.Population).MaxBy(kind => kind.Count()) is { } usual
            ? new(usual.MaxBy(one => one.Result.Variables.Count)!.Result, usual.Max(one => one.ExpansionError))
            : model.For(ParametersAt(values[0]));
    }

    private double[] ParametersAt(double value) => [value, .. Study.NewParameters()[1..]];

    private FreePoint FreeAt(double[] parameters)
    {
        double r = new Thresholds(problem, parameters, BranchTolerance / 10).RControl;
        SteadyState state = Equilibria.Free(problem, parameters, BranchTolerance);
        var setting = new Setting(problem, parameters, 0);
        bool isSettled = Stability.IsSettled(state);
        bool isStable = !setting.HasImports && r < 1 && isSettled;
        return new FreePoint(r, new DiagramPoint(parameters[0], state.Series, isStable), setting, isSettled);
    }

    private T? Try<T>(string purpose, double value, Func<double[], T> solve)
    {
        steps.Begin(purpose);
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
        steps.Begin("locating a threshold");
        double value = Roots.Between(
            at => Math.Min(2, new Thresholds(problem, ParametersAt(at)).RControl) - 1,
            from,
            to,
            1e-9 * (to - from)
        );
        return new Threshold(
            value,
            IsBackward: GainCurve.Leading(problem, ParametersAt(value), 2, ParameterCurve.LeastForce, imports: false)
                is var (curve, start)
                && start.P < curve.Start(1e-5 * ParameterCurve.LeastForce)?.P
        );
    }

    private sealed record FreePoint(double R, DiagramPoint Point, Setting Setting, bool IsSettled);
}
