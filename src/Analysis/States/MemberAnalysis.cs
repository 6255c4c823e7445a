using System.Numerics;
using HepBGpu.Models.Expressions;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Checks;
using HepBGpu.Solver.Steady;

namespace HepBGpu.Analysis.States;

/// <summary>How much of an analysis is wanted; each takes in the one before.</summary>
internal enum Depth
{
    R0,

    /// <summary>Also r_control and the growth rate.</summary>
    Thresholds,

    /// <summary>Also the steady states, and whether they are stable.</summary>
    States,
    Eigenvalues,
}

/// <summary>A steady state, and how many of its eigenvalues have a positive real part, if that is certain.</summary>
internal sealed record ClassifiedState(SteadyState State, int Unstable, bool IsCertain, List<Complex> Leading)
{
    public bool IsStable => Unstable == 0;
}

/// <summary>One member's thresholds and steady states. What was not asked for is NaN or empty.</summary>
internal sealed class MemberAnalysis
{
    private readonly bool isSettled = true;

    private MemberAnalysis(SteadyProblem problem, double[] parameters, Depth depth, double tolerance, StepCounter steps)
    {
        steps.Begin("working out the thresholds");
        var thresholds = new Thresholds(problem, parameters, tolerance);
        R0 = thresholds.R0;
        (RControl, GrowthRate) =
            depth >= Depth.Thresholds ? (thresholds.RControl, thresholds.GrowthRate()) : (double.NaN, double.NaN);
        Setting = new Setting(problem, parameters, thresholds.Level);
        if (depth >= Depth.States)
        {
            steps.Begin("looking for steady states");
            var equilibria = new Equilibria(problem, parameters, tolerance);
            (Free, Search) = (Equilibria.Free(problem, parameters, tolerance), equilibria.Search);
            isSettled = Stability.IsSettled(Free);
            Endemic = equilibria.Endemic.ConvertAll(state =>
            {
                steps.Begin("testing a state's stability");
                var stability = new Stability(state);
                return new ClassifiedState(
                    state,
                    stability.Unstable,
                    stability.IsCertain,
                    depth == Depth.Eigenvalues ? stability.Leading() : []
                );
            });
        }
        ErrorEstimate = Endemic
            .Select(classified => classified.State.ErrorEstimate)
            .Append(Free?.ErrorEstimate ?? 0)
            .Aggregate(thresholds.ErrorEstimate, double.MaxNumber);
    }

    /// <summary>
    /// Checks and analyses a scenario of one member, with its rates held at a year's values if one is given.
    /// </summary>
    public static MemberAnalysis Of(
        Study study,
        double? year,
        Depth depth,
        StepCounter steps,
        CancellationToken cancellation
    )
    {
        var model = new SteadyModel(CheckedStudy.Of(study).Study, year, cancellation);
        double[] parameters = study.NewParameters();
        study.Design.Rows(0).First().CopyTo(parameters, 0);
        return Of(model, parameters, depth, steps: steps);
    }

    /// <exception cref="NoSteadyStateException">The population is of no kind that can be analysed.</exception>
    public static MemberAnalysis Of(
        SteadyModel model,
        double[] parameters,
        Depth depth,
        double tolerance = Thresholds.Precise,
        StepCounter? steps = null
    )
    {
        (MemberAnalysis analysis, double expansionError) = model.Solve(
            problem => new MemberAnalysis(problem, parameters, depth, tolerance, steps ?? StepCounter.None),
            one => [one.R0, one.RControl, .. one.Endemic.SelectMany(endemic => endemic.State.Series)]
        );
        analysis.ErrorEstimate = Math.Max(analysis.ErrorEstimate, expansionError);
        return analysis;
    }

    public Setting Setting { get; }
    public double R0 { get; }
    public double RControl { get; }
    public double GrowthRate { get; }
    public SteadyState? Free { get; }
    public bool IsFreeStable => !Setting.HasImports && RControl < 1 && isSettled;

    /// <summary>By rising infection.</summary>
    public List<ClassifiedState> Endemic { get; } = [];
    public Search Search { get; }
    public double ErrorEstimate { get; private set; }

    public IEnumerable<Remark> Remarks =>
        Remark
            .On(Setting)
            .Concat(Remark.On(Search))
            .Concat(isSettled ? [] : [Remark.Unsettled])
            .Concat(Endemic.TrueForAll(state => state.IsCertain) ? [] : [Remark.UnsureStability]);

    /// <summary>Where an analysis gives profiles. There are as many points on either axis.</summary>
    public static double[] ProfilePositions(Grid grid, Axis axis)
    {
        double every = grid.KeepsProfiles ? grid.AgeEvery : grid.AgeMax / 100;
        return
        [
            .. Enumerable
                .Range(0, (int)(grid.AgeMax / every + 1e-9) + 1)
                .Select(index => Math.Round(index * every * (grid.Length(axis) / grid.AgeMax), 12)),
        ];
    }
}
