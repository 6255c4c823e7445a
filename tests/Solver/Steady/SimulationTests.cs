using System.Text.Json;
using static HepBGpu.Tests.Support.Analyse;

namespace HepBGpu.Tests.Solver.Steady;

/// <summary>Analyses against simulation, which shares no numerics with them.</summary>
public sealed class SimulationTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("seicrv", "psi = 0.15", "I", 40)]
    [InlineData("slicr", "omega = 0.7", "C", 250)]
    [InlineData("sei-vertical", "beta_i = 0.035", "I", 40)]
    public void AFewCasesGrowAtTheGrowthRate(string model, string parameters, string seeded, int years)
    {
        string scenario = Write(model, parameters, $"equilibrium = \"free\"\n{seeded} = 1e-14", years);
        IReadOnlyList<double> cases = Solve.One(HepBGpu.Scenario.Load(scenario)).Series(seeded);
        Solve.Within(5e-3, Json("analyze", scenario).Number("growth_rate"), Math.Log(cases[^1] / cases[^11]) / 10);
    }

    [Theory]
    [InlineData("sei")]
    [InlineData("sei-infection-age")]
    [InlineData("sei-vertical")]
    [InlineData("slicr")]
    [InlineData("seicrv")]
    public void ARunFromTheEquilibriumStaysThere(string model)
    {
        string scenario = Write(model, "", "equilibrium = \"stable\"", 30);
        JsonElement state = Json("analyze", scenario).List("endemic")[^1];
        MemberResult run = Solve.One(HepBGpu.Scenario.Load(scenario));
        Assert.All((string[])["S", "I"], name =>
            Solve.Within(1e-5, Enumerable.Repeat(state.Number(name), 31), run.Series(name))
        );
    }

    [Theory]
    [InlineData(0.98, false)]
    [InlineData(1.02, true)]
    public void TheUnstableStateDividesTheBasins(double push, bool persists)
    {
        // A brief change in transmission moves the population off the lower state.
        string scenario = Write("slicr", $"beta = \"1.5 * if(t > 0 and t < 2, {push}, 1)\"", "equilibrium = 1", 500);
        JsonElement[] states = Json("analyze", scenario, "--freeze", "10").List("endemic");
        double last = Solve
            .One(HepBGpu.Scenario.Load(scenario, new ScenarioOptions { Settings = ["tolerance=1e-3"] }))
            .Series("force")[^1];
        Assert.InRange(
            Math.Abs(last - (persists ? states[1].Number("force") : 0)),
            0,
            1e-3 * states[0].Number("force") + (persists ? 1e-3 * last : 0)
        );
    }

    [Theory]
    [InlineData(0.8, false)]
    [InlineData(1.3, true)]
    public void AnOptimalScheduleDecidesWhetherTheDiseaseDiesOut(double target, bool persists)
    {
        JsonElement best = Json("vaccinate", Repository.Case("vaccinate-two-ages"), "--set", $"target={target}");
        string pulses = string.Join(
            ", ",
            best.List("ages").Zip(best.List("coverage"), (age, coverage) => $"{{ age = {age}, coverage = {coverage} }}")
        );
        string[] settings =
        [
            $"vaccination.pulses=[{pulses}]",
            "years=400",
            "tolerance=1e-3",
            "profiles=none",
            "series=force",
        ];
        JsonElement analysis = Json("analyze", Repository.Case("vaccinate-two-ages"), "--set", settings[0]);
        Solve.Within(1e-6, target, analysis.Number("r_control"));
        IReadOnlyList<double> force = Solve.One(Repository.Load("vaccinate-two-ages", settings)).Series("force");
        Assert.Equal(persists, force[^1] > 0.01 * force.Max());
        Solve.Within(
            0.01,
            persists
                ? analysis.List("endemic")[0].Number("force")
                : force[^101] * Math.Exp(100 * analysis.Number("growth_rate")),
            force[^1]
        );
    }

    [Fact]
    public void EachMemberOfASweepStartsFromItsOwnState()
    {
        string sweep = "[sweep]\ndesign = \"grid\"\nparameters.beta_i = [2e-5, 1e-4, 2e-4]";
        List<MemberResult> members = Solve.All(
            HepBGpu.Scenario.Load(Write("sei", "", $"equilibrium = \"endemic\"\n{sweep}", 10))
        );
        Assert.Equal(
            [MemberStatus.NoEquilibrium, MemberStatus.Ok, MemberStatus.Ok],
            members.Select(member => member.Status)
        );
        Solve.Within(1e-5, 284.997, members[1].Series("I")[0]);
        Solve.Within(1e-5, members[2].Series("I")[0], members[2].Series("I")[^1]);
    }

    private string Write(string model, string parameters, string initial, int years) =>
        sandbox.Write(
            "scenario.toml",
            $"model = \"{model}\"\ngrid = {{ years = {years}, tolerance = 1e-5 }}\noutput.profiles = \"none\"\n"
                + $"[parameters]\n{parameters}\n[initial]\n{initial}"
        );
}
