namespace HepBGpu.Tests.Analysis.Api;

/// <summary>A burden of x a year, of which a policy averts a share at a price.</summary>
public sealed class CompareApiTests : IDisposable
{
    private const string Model = """
        compartment X
        parameter x = 1
        parameter share = 0
        parameter price = 0
        initial X = x
        output burden = (1 - share) * X
        output cost = price + 0 * X
        """;

    private readonly Sandbox box = new();
    private readonly Scenario baseline;

    public CompareApiTests()
    {
        box.Write("m.hepb", Model);
        baseline = Policy("none", 0, 0);
    }

    public void Dispose() => box.Dispose();

    [Fact]
    public void PoliciesAreRankedOnTheSameDraws()
    {
        long done = 0;
        ComparisonResult result = Hepb.Compare(
            baseline,
            [Policy("all", 1, 300), Policy("half", 0.5, 100), Policy("dear", 0.25, 200), Policy("mix", 0.6, 190)],
            new()
            {
                Draws = box.Write("draws.csv", "x\n1\n2\n3\n"),
                Dalys = "burden",
                From = 10,
                Device = "cpu",
                Progress = new Immediate(count => done = count),
            }
        );
        Assert.Equal((10, 20, 3, 0, 15), (result.From, result.To, result.Members, result.Failed, done));
        Assert.Equal(
            [Dominance.None, Dominance.None, Dominance.None, Dominance.Strong, Dominance.Extended],
            result.Outcomes.Select(outcome => outcome.Dominance)
        );
        Assert.Equal([box["none.toml"], box["half.toml"], box["all.toml"]], result.Frontier.Select(one => one.Name));
        PolicyOutcome all = result.Outcomes[1];
        UncertaintyInterval averted = all.Dalys!.Difference;
        Solve.Within(1e-9, [10, 20, 30, 0], [averted.Low, averted.Mean, averted.High, all.Dalys.Total.Mean]);
        Solve.Within(1e-9, [3000, 150, 200], [all.Cost!.Difference.Mean, all.CostPerDaly!.Value, all.Icer!.Value]);
        Assert.True(result.Outcomes[0] is { CostPerDaly: null, Icer: null, Deaths: null, YearBelowTarget: null });
        Assert.Contains(result.Notes, note => note.StartsWith("Skipped deaths", StringComparison.Ordinal));

        // A member's own prices are 200 / x for the first half, and 400 / x for the second.
        PolicyChoice choice = result.Choose(150);
        Assert.Same(result.Outcomes[2], choice.Best);
        Solve.Within(1e-9, 500, choice.NetBenefits[2]);
        Solve.Within(1e-9, [1 / 3.0, 1 / 3.0, 1 / 3.0, 0, 0], choice.SharesBest!);
        Assert.Throws<InputException>(() => result.Choose(-1));
    }

    [Fact]
    public void ItWarnsStopsAndRefuses()
    {
        using var stop = new CancellationTokenSource();
        (List<string> said, long done) = ([], 0);
        var options = new ComparisonOptions
        {
            Draws = box.Write("draws.csv", "price\n1\n2\n"),
            Device = "cpu",
            Log = said.Add,
            Progress = new Immediate(count =>
            {
                done = count;
                stop.Cancel();
            }),
        };
        Scenario[] policies = [Policy("half", 0.5, 100)];
        Assert.ThrowsAny<OperationCanceledException>(() => Hepb.Compare(baseline, policies, options, stop.Token));
        Assert.InRange(done, 1, 2);
        Assert.EndsWith("gives 'price' a value of its own, which the draws replace.", Assert.Single(said));

        Assert.Contains("needs a policy", Assert.Throws<InputException>(() => Hepb.Compare(baseline, [])).Message);
        Assert.Contains(
            "no series 'dead'",
            Assert.Throws<InputException>(() => Hepb.Compare(baseline, policies, new() { Deaths = "dead" })).Message
        );
    }

    private Scenario Policy(string name, double share, double price) =>
        Scenario.LoadForAnalysis(
            box.Write(
                $"{name}.toml",
                $"model = \"m.hepb\"\ngrid.years = 20\nparameters = {{ share = {share}, price = {price} }}"
            )
        );
}
