namespace HepBGpu.Tests.Models;

/// <summary>
/// Strata, contact matrices, ranges and named flows, each against the same thing written out or worked by hand.
/// </summary>
public sealed class LanguageTests : IDisposable
{
    private const string Stratified = """
        grid age_max = 20, years = 10
        strata sex = female, male
        strata risk = low, high
        compartment S, I over age by sex, risk
        rate mu by sex = if(male, 0.2, 0.1)
        let force by sex = 0.1 * integral(sum(I, risk)) + 0.01 * integral(sum(I))
        birth S_low = 1
        flow S, I -> out at mu
        flow S_low -> S_high at 0.3
        infect S -> I at force * if(high, 2, 1)
        initial I_male = 0.1

        """;

    // Bands of 0 to 2 and 2 to 10 hold 2 and 8 people, of whom 1 and 0.8 are infectious.
    private const string Mixing = """
        grid age_max = 10, years = 1
        compartment N over age
        matrix contacts = 3
        birth N = 1
        initial N = 1
        let felt = mix(contacts, if(a < 2, 0.5, 0.1) * N, N)
        output young = integral(felt, 0, 2) / 2
        output old = integral(felt, 2, 10) / 8
        """;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void StrataMeanTheModelWrittenOut()
    {
        string Sex(string own, string other, double mu) =>
            $"""
                compartment S{own}, T{own}, I{own}, J{own} over age
                let f{own} = 0.11 * integral(I{own} + J{own}) + 0.01 * integral(I{other} + J{other})
                birth S{own} = 1
                flow S{own}, T{own}, I{own}, J{own} -> out at {mu}
                flow S{own} -> T{own} at 0.3
                infect S{own} -> I{own} at f{own}
                infect T{own} -> J{own} at 2 * f{own}

                """;
        MemberResult plain = Solve.One(
            sandbox.Model(
                $"grid age_max = 20, years = 10\n{Sex("f", "m", 0.1)}{Sex("m", "f", 0.2)}initial Im, Jm = 0.1",
                "grid.step = 0.25"
            )
        );
        MemberResult stratified = Solve.One(sandbox.Model(Stratified, "grid.step = 0.25"));
        Solve.Within(1e-12, plain.Series("Jf"), stratified.Series("I_female_high"));
        Solve.Within(1e-12, plain.Series("Sm"), stratified.Series("S_male_low"));
    }

    [Theory]
    [InlineData("parameters = { mu_male = 0.5, mu = 0.25 }", 0.25, 0.5)]
    [InlineData("parameters.mu = \"if(female, 0.3, 0.4)\"", 0.3, 0.4)]
    [InlineData("sweep = { design = \"grid\", parameters.mu = [0.7] }", 0.7, 0.7)]
    [InlineData("sweep = { design = \"grid\", parameters.mu_female = [0.7] }", 0.7, 0.2)]
    public void AScenarioSetsOneLevelOrAll(string setting, double female, double male)
    {
        MemberResult run = Solve.One(sandbox.Model(Stratified + "output rate_of by sex = mu", setting));
        Assert.Equal([female, male], [run.Series("rate_of_female")[0], run.Series("rate_of_male")[0]]);
    }

    [Theory]
    [InlineData("3", 3 * 0.18, 3 * 0.18)]
    [InlineData("{ matrix = [[1, 2], [3, 4]], bands = [0, 2], rows = \"participant\" }", 0.5 + 0.2, 1.5 + 0.4)]
    [InlineData("{ matrix = [[1, 2], [3, 4]], bands = [0, 2], rows = \"contact\" }", 0.5 + 0.3, 1 + 0.4)]
    [InlineData(
        "{ matrix = [[1, 2], [3, 4]], bands = [0, 2], rows = \"participant\", reciprocal = true }",
        0.5 + 28.0 / 4 * 0.1,
        28.0 / 16 * 0.5 + 0.4
    )]
    public void AMatrixMixesAsStated(string matrix, double young, double old)
    {
        MemberResult run = Solve.One(sandbox.Model(Mixing, $"parameters.contacts = {matrix}"));
        Solve.Within(1e-9, [young, old], [run.Series("young")[^1], run.Series("old")[^1]]);
    }

    [Fact]
    public void NamedFlowsAccountForEveryone()
    {
        MemberResult run = Solve.One(
            sandbox.Model(
                """
                grid age_max = 30, years = 10
                compartment S, V over age
                birth S = 2
                vaccinate S -> V at birth share 0.25 as dosed
                flow S -> out at 0.1 * a as dying
                flow V -> out at 0.3 as dying
                total dead = integral(dying)
                output everyone = integral(S + V) + dead
                output doses = dosed
                """
            )
        );
        Solve.Within(1e-4, Enumerable.Range(0, 11).Select(year => 2.0 * year), run.Series("everyone"));
        Solve.Within(1e-12, 0.5, run.Series("doses")[3]);
    }

    [Theory]
    [InlineData("output all = integral(I)", "Add over the strata with sum(...)")]
    [InlineData("rate x by sx = 1", "Did you mean 'sex'")]
    [InlineData("rate x = if(male, 1, 2)", "Declare that 'by sex'")]
    [InlineData("rate male = 1", "already declared")]
    [InlineData("strata place = inner_city, village", "no '_'")]
    [InlineData("output x = sum(3)", "nothing in this sum")]
    [InlineData("output x = integral(sum(I), 5, 0)", "the lower one first")]
    [InlineData("compartment D\nflow D -> out at 1 as gone\nflow I -> out at 1 as gone", "one axis")]
    public void AMistakeIsNamed(string line, string expected) =>
        Assert.Contains(
            expected,
            Assert.Throws<InputException>(() => sandbox.Model(Stratified + line)).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void AScenarioIsLaidOverItsBase()
    {
        Directory.CreateDirectory(sandbox["under"]);
        sandbox.Write("under/model.hepb", "compartment X\nrate r = 1\nrate s = 1\nsource X = r + s");
        sandbox.Write(
            "under/base.toml",
            "model = \"model.hepb\"\ngrid = { years = 2, step = 0.5 }\nparameters = { r = 2, s = 3 }"
        );
        string top = sandbox.Write("top.toml", "base = \"under/base.toml\"\ngrid.tolerance = 1e-3\nparameters.s = 5");
        Solve.Within(1e-12, [0, 7, 14], Solve.One(Scenario.Load(top)).Series("X"));
        Assert.Contains(
            "circle",
            Assert
                .Throws<InputException>(() => Scenario.Load(sandbox.Write("loop.toml", "base = \"loop.toml\"")))
                .Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void AReplacedValueNeedNotBeValid()
    {
        sandbox.Write("model.hepb", "grid years = 1\ncompartment X\nrate r = 1\nsource X = r");
        string broken = sandbox.Write("s.toml", "model = \"model.hepb\"\nparameters = { half = 2, r = \"2 * (half\" }");
        Assert.Contains("never closed", Assert.Throws<InputException>(() => Scenario.Load(broken)).Message);
        Solve.Within(
            1e-12,
            [0, 5],
            Solve.One(Scenario.Load(broken, new ScenarioOptions { Settings = ["r=5"] })).Series("X")
        );
    }

    [Fact]
    public void ReplacingAValueMayLeaveItsHelpersUnusedButNotSetThem()
    {
        sandbox.Write("model.hepb", "grid years = 1\ncompartment X\nrate r = 1\nsource X = r");
        string under = sandbox.Write(
            "base.toml",
            "model = \"model.hepb\"\nparameters = { half = 2, r = \"2 * half\" }"
        );
        Solve.Within(
            1e-12,
            [0, 7],
            Solve.One(Scenario.Load(sandbox.Write("top.toml", "base = \"base.toml\"\nparameters.r = 7"))).Series("X")
        );
        Solve.Within(
            1e-12,
            [0, 5],
            Solve.One(Scenario.Load(under, new ScenarioOptions { Settings = ["r=5"] })).Series("X")
        );
        Assert.Contains(
            "nothing uses",
            Assert
                .Throws<InputException>(() =>
                    Scenario.Load(under, new ScenarioOptions { Settings = ["r=5", "half=3"] })
                )
                .Message
        );
    }

    [Fact]
    public void TheManualsModelRuns()
    {
        string model = File.ReadAllText(Repository.Find("docs", "model-language.md")).Split("```")[1];
        Solve.Within(1e-4, 30 * (1 - Math.Exp(-1.6)) / 0.02, Solve.One(sandbox.Model(model)).Series("V")[^1]);
    }
}
