namespace HepBGpu.Tests.Analysis.Api;

/// <summary>Analyze, AnalyzeSweep, Bifurcate and Vaccinate, as a program sees them.</summary>
public sealed class SteadyApiTests : IDisposable
{
    // Nobody dies before 10 and all ages mix alike, so r0 = 10 beta / gamma, and gamma I = 1 - exp(-10 beta I).
    private const string Plain = """
        grid age_max = 10
        compartment S over age
        compartment I
        rate beta = 0.4
        rate gamma = 1
        birth S = 1
        infect S -> I at beta * I
        flow I -> out at gamma
        """;

    private const string Swept = "sweep = { design = \"grid\", parameters.beta = { min = 0.05, max = 1, count = 40 } }";

    private readonly Sandbox box = new();
    private readonly List<string> said = [];

    public void Dispose() => box.Dispose();

    [Fact]
    public void TheThresholdsAndTheEndemicStateHaveTheirClosedForms()
    {
        AnalyzeResult result = Hepb.Analyze(box.Model(Plain));
        Solve.Within(1e-7, [4, 4, 3], [result.R0, result.RControl, result.GrowthRate]);
        Equilibrium endemic = Assert.Single(result.Endemic);
        double infected = endemic.Series("I");
        Solve.Within(1e-7, 1 - Math.Exp(-4 * infected), infected);
        Solve.Within(1e-5, result.Ages.Select(age => Math.Exp(-0.4 * infected * age)), endemic.Profile("S"));
        Assert.True(endemic.IsStable && endemic.IsStabilityCertain && result.IsSearchComplete);
        Assert.True(endemic.Eigenvalues[0].Real < 0);
        Assert.False(result.DiseaseFree!.IsStable);
        Solve.Within(1e-7, 10, result.DiseaseFree.Series("S"));
        Assert.Empty(result.Warnings);
        Assert.Contains("'J'", Assert.Throws<ArgumentException>(() => endemic.Series("J")).Message);
        Assert.Throws<ArgumentException>(() => endemic.Profile("I"));
    }

    [Fact]
    public void RatesAreFrozenAndOnlyWhatIsAskedForIsWorkedOut()
    {
        Scenario rising = box.Model(Plain, "parameters.beta = \"0.1 + t / 100\"");
        Assert.Contains("vary in time", Refusal(() => Hepb.Analyze(rising)));
        AnalyzeResult result = Hepb.Analyze(rising, new() { Freeze = 20, Depth = AnalysisDepth.R0 });
        Solve.Within(1e-7, 3, result.R0);
        Assert.True(result is { RControl: double.NaN, DiseaseFree: null, Endemic: [], IsSearchComplete: false });
    }

    [Fact]
    public void ASweepGoesIntoAFileThatSensitivityReads()
    {
        (Scenario sweep, long done) = (box.Model(Plain, Swept), 0);
        Assert.Contains("sweep of 40 members", Refusal(() => Hepb.Analyze(sweep)));
        AnalyzeSummary summary = Hepb.AnalyzeSweep(
            sweep,
            box["r0.h5"],
            new() { Depth = AnalysisDepth.R0, Progress = new Immediate(count => done = count) }
        );
        Assert.Equal((40, 40, 0), (summary.Members, done, summary.Failures.Count));
        Assert.Contains("exists", Refusal(() => Hepb.AnalyzeSweep(sweep, box["r0.h5"])));

        SensitivityResult read = Hepb.SensitivityOfFile(box["r0.h5"], "r0", new() { Log = said.Add });
        Solve.Within(1e-4, [5.25, 1], [read.Mean, read.Parameters.Single(one => one.Name == "beta").Prcc.Value]);
        Assert.Contains(read.Warnings, warning => warning.Contains("only PRCC", StringComparison.Ordinal));
        Assert.Equal(read.Warnings.Select(warning => $"warning: {warning}"), said);
        Assert.Contains(
            "already solved",
            Refusal(() => Hepb.SensitivityOfFile(box["r0.h5"], "r0", new() { Samples = 8 }))
        );
    }

    [Fact]
    public void ACancelledSweepStopsAndLeavesNoFile()
    {
        using var stop = new CancellationTokenSource();
        List<long> counts = [];
        var options = new AnalyzeOptions
        {
            Threads = 1,
            Depth = AnalysisDepth.R0,
            Progress = new Immediate(count =>
            {
                counts.Add(count);
                stop.Cancel();
            }),
        };
        Assert.ThrowsAny<OperationCanceledException>(() =>
            Hepb.AnalyzeSweep(box.Model(Plain, Swept), box["out.h5"], options, stop.Token)
        );
        Assert.InRange(Assert.Single(counts), 1, 39);
        Assert.Empty(Directory.GetFiles(box.Folder, "out.*"));
    }

    [Fact]
    public void TheBranchesTheThresholdAndTheMapHaveTheirClosedForms()
    {
        List<long> counts = [];
        BifurcateResult result = Hepb.Bifurcate(
            box.Model(Plain, Swept),
            "beta",
            0.25,
            0.05,
            new()
            {
                Second = "gamma",
                SecondFrom = 1,
                SecondTo = 2,
                Cells = 3,
                At = 0.2,
                Progress = new Immediate(counts.Add),
                Log = said.Add,
            }
        );
        BifurcationPoint threshold = Assert.Single(result.Bifurcations);
        Assert.Equal((BifurcationKind.ForwardThreshold, 0), (threshold.Kind, threshold.State.Series("I")));
        Solve.Within(1e-6, 0.1, threshold.State.Value);
        Assert.All(result.DiseaseFree.Where(state => Math.Abs(state.Value - 0.1) > 1e-3), state =>
            Assert.Equal(state.Value < 0.1, state.IsStable)
        );
        IReadOnlyList<BranchState> branch = Assert.Single(result.Endemic);
        Solve.Within(
            1e-4,
            branch.Select(state => 1 - Math.Exp(-10 * state.Value * state.Series("I"))),
            [.. branch.Select(state => state.Series("I"))]
        );
        Solve.Within(1e-4, result.Forces.Select(force => 0.2 * (1 - Math.Exp(-10 * force)) / force), result.G);

        EndemicMap map = result.Map!;
        Assert.Equal((0.25, 2), (map.Values[2], map.SecondValues[2]));
        long points = 0;
        Hepb.Bifurcate(
            box.Model(Plain),
            "beta",
            0.05,
            0.25,
            new() { Progress = new Immediate(count => points = count) }
        );
        Assert.True(points > result.DiseaseFree.Count + branch.Count);
        Assert.Equal(points + 9, counts[^1]);
        Assert.Equal(counts.Distinct().Order(), counts);
        Solve.Within(1e-3, [2.5, 0.25], [map.RControl(2, 0), map.RControl(0, 2)]);
        Assert.Equal((1, 0), (map.EndemicStates(2, 0), map.EndemicStates(0, 2)));
        Assert.Contains("does not use the sweep", Assert.Single(result.Notes));
        Assert.Equal([$"note: {result.Notes[0]}"], said);
    }

    [Fact]
    public void AFoldAndABranchPointAreToldApart()
    {
        // Infection that helps itself: beta (1 + 4 I) (1 - I) = 1, which turns at I = 3 / 8.
        const string Groups = "compartment S, I\nrate beta = 1\nbirth S = 1\nflow S, I -> out at 1\n";
        IReadOnlyList<BifurcationPoint> points = Hepb.Bifurcate(
            box.Model(Groups + "infect S -> I at beta * I * (1 + 4 * I)"),
            "beta",
            0.5,
            1.4
        ).Bifurcations;
        Assert.Equal(
            [BifurcationKind.FoldBelowThreshold, BifurcationKind.BackwardThreshold],
            points.Select(point => point.Kind)
        );
        Solve.Within(1e-4, [0.64, 0.375], [points[0].State.Value, points[0].State.Series("I")]);

        // A response can last once 0.4 I passes 0.2.
        points = Hepb.Bifurcate(
            box.Model(Groups + "compartment Z\ninfect S -> I at beta * I\nflow I -> out at Z\ngrow Z at 0.4 * I - 0.2"),
            "beta",
            1.5,
            2.9
        ).Bifurcations;
        Assert.Equal(BifurcationKind.BranchPoint, Assert.Single(points).Kind);
        Solve.Within(1e-6, 2, points[0].State.Value);
    }

    [Fact]
    public void TheBestScheduleIsTheOneWorkedByHand()
    {
        // K(a) = 0.4 (10 - a), so half the cohort at birth halves r0.
        VaccinateResult best = Hepb.Vaccinate(box.Model(Plain, "vaccination = { target = 2, cost = 3 }"));
        Solve.Within(
            1e-4,
            [4, 2, 4, 1.5, 0, 0.5, 0.5],
            [
                best.R0,
                best.RControl,
                best.RControlAsGiven,
                best.Cost,
                .. best.Ages,
                .. best.CohortShares,
                .. best.Coverage,
            ]
        );
        Solve.Within(1e-4, best.CandidateAges.Select(age => 0.4 * (10 - age)), best.Falls);
        Assert.True(best is { IsTargetReached: true, IsLinearFormExact: true, Warnings: [] });

        VaccinateResult missed = Hepb.Vaccinate(
            box.Model(Plain, "vaccination = { target = 1, youngest = 5 }"),
            new() { Log = said.Add }
        );
        Assert.False(missed.IsTargetReached);
        Assert.Contains("cannot be reached", Assert.Single(missed.Warnings));
        Assert.Equal([$"warning: {missed.Warnings[0]}"], said);
    }

    [Theory]
    [InlineData(0.3, "gamma", 2, 3, "--at must lie between")]
    [InlineData(0.1, "gama", 2, 3, "'gama'")]
    [InlineData(0.1, "beta", 2, 3, "two different parameters")]
    [InlineData(0.1, "gamma", 1, 3, "two different, finite numbers")]
    [InlineData(0.1, "gamma", 2, 1, "cells a side, not 1")]
    public void ADiagramsOptionsAreCheckedBeforeItsFirstStep(
        double at,
        string second,
        double to,
        int cells,
        string fault
    )
    {
        List<long> counts = [];
        var options = new BifurcateOptions
        {
            At = at,
            Second = second,
            SecondFrom = 1,
            SecondTo = to,
            Cells = cells,
            Progress = new Immediate(counts.Add),
        };
        Assert.Contains(
            fault,
            Assert.Throws<InputException>(() => Hepb.Bifurcate(box.Model(Plain), "beta", 0.05, 0.25, options)).Message
        );
        Assert.Empty(counts);
    }

    [Fact]
    public void EachStepOfASearchIsCountedOnceAndInOrder()
    {
        Scenario scenario = box.Model(Plain, "vaccination.target = 2");
        List<long> counts = [];
        Hepb.Analyze(scenario, new() { Progress = new Immediate(counts.Add) });
        Assert.Equal([1, 2, 3], counts);

        counts.Clear();
        VaccinateResult best = Hepb.Vaccinate(scenario, new() { Threads = 4, Progress = new Immediate(counts.Add) });
        Assert.True(counts.Count > best.CandidateAges.Count);
        Assert.Equal(Enumerable.Range(1, counts.Count).Select(count => (long)count), counts);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(0.6)]
    [InlineData(0.9)]
    public void ADiagramStopsAtTheStepThatCancelsIt(double share)
    {
        using var stop = new CancellationTokenSource();
        (long reached, long last) = (0, long.MaxValue);
        var options = new BifurcateOptions
        {
            Threads = 1,
            Progress = new Immediate(count =>
            {
                if ((reached = count) == last)
                {
                    stop.Cancel();
                }
            }),
        };
        Hepb.Bifurcate(box.Model(Plain), "beta", 0.05, 0.25, options);
        last = (long)(share * reached);
        Assert.ThrowsAny<OperationCanceledException>(() =>
            Hepb.Bifurcate(box.Model(Plain), "beta", 0.05, 0.25, options, stop.Token)
        );
        Assert.Equal(last, reached);
    }

    [Fact]
    public void WorkThatHasBegunIsCancelled()
    {
        // The note on the unused sweep comes after the checks, and before the work.
        Scenario scenario = box.Model(Plain, Swept + "\nvaccination.target = 2");
        using CancellationTokenSource first = new();
        using CancellationTokenSource second = new();
        Assert.ThrowsAny<OperationCanceledException>(() =>
            Hepb.Bifurcate(scenario, "beta", 0.05, 1, new() { Log = _ => first.Cancel() }, first.Token)
        );
        Assert.ThrowsAny<OperationCanceledException>(() =>
            Hepb.Vaccinate(scenario, new() { Log = _ => second.Cancel() }, second.Token)
        );
        Assert.ThrowsAny<OperationCanceledException>(() => Hepb.Analyze(box.Model(Plain), null, first.Token));
    }

    [Fact]
    public void BadInputIsAnInputException()
    {
        Scenario plain = box.Model(Plain);
        Assert.Contains("--threads", Refusal(() => Hepb.Analyze(plain, new() { Threads = 0 })));
        Assert.Contains("finite year", Refusal(() => Hepb.Vaccinate(plain, new() { Freeze = double.NaN })));
        Assert.Contains("not a depth", Refusal(() => Hepb.Analyze(plain, new() { Depth = (AnalysisDepth)9 })));
        Assert.Contains("two different", Refusal(() => Hepb.Bifurcate(plain, "beta", 1, 1)));
        Assert.Contains("'beta'", Refusal(() => Hepb.Bifurcate(plain, "betta", 1, 2)));
        Assert.Contains("go together", Refusal(() => Hepb.Bifurcate(plain, "beta", 1, 2, new() { Second = "gamma" })));

        Scenario dying = box.Model(
            "compartment S, I\nrate beta = 1\nbirth S = 0.01 * S / (1 + S)\nflow S, I -> out at 1\n"
                + "infect S -> I at beta * I\ninitial S = 1"
        );
        Assert.Contains("dies out", Refusal(() => Hepb.Analyze(dying)));
        Assert.Contains("dies out", Refusal(() => Hepb.Bifurcate(dying, "beta", 1, 2)));
    }

    [Fact]
    public void AScenarioThatCannotBeRunCanBeLoadedForAnalysis()
    {
        string path = box.Scenario(
            Plain,
            "sweep = { design = \"grid\", parameters.beta = [-1, 1] }\nvaccination.target = 2"
        );
        string refusal = Refusal(() => Scenario.Load(path));
        Scenario scenario = Scenario.LoadForAnalysis(path);
        Solve.Within(1e-4, 2, Hepb.Vaccinate(scenario).RControl);
        Assert.Equal(refusal, Refusal(() => Sweep.Run(scenario, box["out.h5"])));
        Assert.Empty(Directory.GetFiles(box.Folder, "out.*"));
    }

    private static string Refusal(Func<object> call) => Assert.Throws<InputException>(call).Message;
}
