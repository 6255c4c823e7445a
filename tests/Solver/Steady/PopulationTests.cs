using System.Text.Json;
using PureHDF;
using static HepBGpu.Tests.Support.Analyse;

namespace HepBGpu.Tests.Solver.Steady;

/// <summary>Thresholds in populations that have no one steady size: closed, stationary and growing.</summary>
public sealed class PopulationTests : IDisposable
{
    private const string Vital = """
        compartment S, I, R
        let N = S + I + R
        flow I -> R at 1
        flow I -> out at 0.18
        flow S, I, R -> out at 0.02
        initial S = 990
        initial I = 10

        """;

    private const string Growing = """
        grid age_max = 80
        compartment S, A, C, R over age
        let people = S + A + C + R
        let chronic = exp(-0.645 * a^0.455)
        integral newborn = if(a > 15 and a < 45, 0.15 * sin(pi * (a - 15) / 30), 0) * people
        integral force = 5 * exp(-a / 40) * (A + 0.16 * C) / integral(people)
        birth S = newborn
        infect S -> A at force
        vaccinate S -> R at 0
        flow A -> C at 4 * chronic
        flow A -> R at 4 * (1 - chronic)
        flow C -> R at 0.025
        flow S, A, C, R -> out at 0.006 + 0.08 * exp(-a) + 0.0002 * exp(a / 12)
        """;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("compartment S, I, R\ninfect S -> I at 0.002 * I\nflow I -> R at 0.5\ninitial I = 10", 4, 4)]
    [InlineData("compartment S, I, R\ninfect S -> I at 2 * I / (S + I + R)\nflow I -> R at 0.5\ninitial R = 10", 4, 4)]
    [InlineData("compartment S, I\ninfect S -> I at 0.002 * I\nflow S, I -> out at 0.5\ninitial I = 10", 4, 4)]
    [InlineData(
        "compartment S, I, V\ninfect S -> I at 0.002 * I\nflow I -> out at 0.5\nvaccinate S -> V at 1\ninitial V = 10",
        4,
        3.96
    )]
    [InlineData(
        "compartment S\ncompartment I over tau\ninfect S -> I at integral(0.003 * exp(-tau) * I)\n"
            + "flow I -> out at 1\ninitial I = 10 * exp(-tau)",
        1.5,
        1.5
    )]
    public void AnOutbreakMeetsTheWholeInitialPopulation(string model, double r0, double rControl)
    {
        JsonElement got = Json("analyze", sandbox.Scenario(model + "\ninitial S = 990"));
        Solve.Within(1e-7, [r0, rControl], [got.Number("r0"), got.Number("r_control")]);
        Assert.Empty(got.List("endemic").Concat(got.List("warnings")));
        Assert.Equal("complete", got.GetProperty("search").GetString());
    }

    [Fact]
    public void AnOutbreakOverAgeHasTheMeanSusceptibility()
    {
        string scenario = sandbox.Scenario(
            """
            compartment S, I, R over age
            infect S -> I at (0.4 + 0.6 * exp(-a / 20)) * 156 * integral(I) / integral(S + I + R)
            flow I -> R at 52
            initial S = if(a < 80, 900 * exp(-a / 40), 0)
            initial I = if(a < 80, 100 * exp(-a / 40), 0)
            vaccinate S -> R at 0
            """
        );
        JsonElement got = Json("analyze", scenario);
        Assert.Equal("outbreak", got.GetProperty("population").GetString());
        Solve.Within(1e-7, 3 * (0.4 + 0.2 * (1 - Math.Exp(-6)) / (1 - Math.Exp(-2))), got.Number("r0"));
        Solve.Within(
            1e-12,
            1000 / Math.E,
            got.GetProperty("disease_free").GetProperty("profiles").List("S")[40].GetDouble()
        );
        Assert.Contains(
            "no birth cohort",
            Sandbox.Hepb("vaccinate", scenario, "--set", "target=1").Error,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData(0.02, "")]
    [InlineData(0.05, "")]
    [InlineData(0.005, "")]
    [InlineData(0.05, " + 30")]
    public void ProportionsSettleWhetherThePopulationGrowsOrNot(double births, string influx)
    {
        JsonElement got = Json(
            "analyze",
            sandbox.Scenario(Vital + $"birth S = {births} * N{influx}\ninfect S -> I at 3 * I / N")
        );
        Assert.Equal("proportions", got.GetProperty("population").GetString());
        Assert.Equal(births - 0.02, got.Number("population_growth"), 1e-12);
        Solve.Within(1e-9, [3 / (1.18 + births), 3 - 1.18 - births], [got.Number("r0"), got.Number("growth_rate")]);

        // The equations of the proportions.
        JsonElement state = Assert.Single(got.List("endemic"));
        (double s, double i, double r) = (state.Number("S"), state.Number("I"), state.Number("R"));
        double dilution = births - 0.18 * i;
        Solve.Within(1e-9, [1, 1.18 + dilution, i], [s + i + r, 3 * s, dilution * r]);
        Assert.Equal(dilution - 0.02, state.Number("population_growth"), 1e-12);

        // The trace of their Jacobian in s and i.
        Assert.True(state.IsStable());
        Solve.Within(1e-6, (0.18 * i - 3 * i - dilution) / 2, Assert.Single(state.List("eigenvalues")).Number("real"));
    }

    [Fact]
    public void MassActionIsTakenAtTheInitialSize()
    {
        Exit Analysed(double births) =>
            Sandbox.Hepb(
                "analyze",
                sandbox.Scenario(Vital + $"birth S = {births} * N\ninfect S -> I at 0.003 * I"),
                "--json"
            );
        JsonElement stationary = Analysed(0.02).Json;
        Solve.Within(1e-9, 2.5, stationary.Number("r0"));
        Assert.Empty(stationary.List("endemic").Concat(stationary.List("warnings")));
        Assert.Equal("not_made", stationary.GetProperty("search").GetString());
        Assert.Contains("warning: infection depends on the size", Analysed(0.03).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void ThoseWhoLeaveAtTheLastAgeCanBeBornAgain()
    {
        JsonElement got = Json(
            "analyze",
            sandbox.Scenario(
                "grid age_max = 50\ncompartment S, I over age\nbirth S = integral(0.02 * (S + I)) + at(S + I, 50)\n"
                    + "infect S -> I at 0.004 * integral(I)\nflow I -> S at 1\nflow S, I -> out at 0.02\ninitial S = 10"
            )
        );
        double reachingTheEnd = 0.02 * (Math.Exp(-1) - Math.Exp(-51)) / (1 - Math.Exp(-1));
        Solve.Within(1e-7, 2 / 1.02 * (1 - reachingTheEnd), got.Number("r0"));
        Assert.True(Assert.Single(got.List("endemic")).IsStable());
    }

    [Fact]
    public void ASweepSaysWhatItAssumedOfEachMember()
    {
        string scenario = sandbox.Scenario(
            Vital + "parameter b = 0.02\nbirth S = b * N\ninfect S -> I at 0.003 * I",
            "[sweep]\ndesign = \"sobol\"\nmembers = 16\nparameters.b = { min = 0.03, max = 0.05 }"
        );
        const string Warning = "infection depends on the size of the population";
        Assert.Contains(
            "warning: for 16 members, " + Warning,
            Sandbox.Hepb("analyze", scenario, "-o", sandbox["out.h5"]).Error,
            StringComparison.Ordinal
        );
        using (var file = H5File.OpenRead(sandbox["out.h5"]))
        {
            double[] Read(string name) => file.Dataset(name).Read<double[]>();
            Solve.Within(1e-9, Read("b").Select(births => births - 0.02), Read("population_growth"));
            Assert.All(Read("search"), search => Assert.Equal(3, search));
        }
        Assert.Contains(
            Warning,
            Sandbox.Hepb("sensitivity", scenario, "--output", "r0").Error,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void AnOutbreakNeedsAnInitialPopulation() =>
        Assert.Contains(
            "nothing sets the size of the population",
            Sandbox.Hepb("analyze", sandbox.Scenario("compartment S, I\ninfect S -> I at I\nflow I -> out at 1")).Error,
            StringComparison.Ordinal
        );

    [Fact]
    public void GroupsThatEachKeepTheirSizeAreTakenAtIt() =>
        Solve.Within(
            1e-9,
            4,
            Json(
                    "analyze",
                    sandbox.Scenario(
                        """
                        strata group = x, y
                        compartment S, I by group
                        birth S = 0.02 * (S + I)
                        flow S, I -> out at 0.02
                        flow I -> out at 0.98
                        infect S -> I at 0.02 * if(x, I_y, I_x)
                        initial S = if(x, 100, 400)
                        """
                    )
                )
                .Number("r0")
        );

    [Fact]
    public void AGrowingPopulationHasItsStableAgeDistribution()
    {
        // From adaptive integration in age, apart from this program.
        JsonElement got = Json("analyze", sandbox.Scenario(Growing));
        Solve.Within(1e-7, 1.86484326, got.Number("r0"));
        Assert.Equal(0.02623, got.Number("population_growth"), 1e-5);
        JsonElement state = Assert.Single(got.List("endemic"));
        Assert.All(
            ((string, double)[])
                [
                    ("S", 0.300199394),
                    ("A", 0.00689165742),
                    ("C", 0.123862286),
                    ("R", 0.569046663),
                    ("force", 0.0927494383),
                    ("newborn", 0.0404546088),
                ],
            want => Solve.Within(1e-6, want.Item2, state.Number(want.Item1))
        );
    }

    [Fact]
    public void AGrowingPopulationHasItsBestAge()
    {
        // From the adjoint equations, discounted at the growth rate.
        JsonElement got = Json(
            "vaccinate",
            sandbox.Scenario(Growing, "[vaccination]\ncost = \"1 + 2 * exp(-a / 0.4)\"\ntarget = 1")
        );
        Solve.Within(1e-5, [1, 0.596401753], [got.Number("r_control"), got.Number("cost")]);
        Solve.Within(1e-3, 1.46568121, Assert.Single(got.List("ages")).GetDouble());
        Solve.Within(1e-3, 0.567326729, Assert.Single(got.List("cohort_shares")).GetDouble());
    }

    [Fact]
    public void EnoughBirthsDiluteAnInfection()
    {
        JsonElement got = Json(
            "bifurcate",
            sandbox.Scenario(Vital + "parameter b = 0.03\nbirth S = b * N\ninfect S -> I at 1.25 * I / N"),
            "--parameter",
            "b",
            "--from",
            "0.01",
            "--to",
            "0.2"
        );
        Solve.Within(1e-7, 0.07, Assert.Single(got.List("thresholds")).Number("value"));
        Assert.All(got.List("branches")[1].List("points"), point =>
            Solve.Within(1e-7, 1.18 + point.Number("value") - 0.18 * point.Number("I"), 1.25 * point.Number("S"))
        );
    }

    [Theory]
    [InlineData(0.2)]
    [InlineData(0.27)]
    [InlineData(0.31)]
    public void ARunningTotalDoesNotPassForAShrinkingPopulation(double fertility)
    {
        const string Model = """
            grid age_max = 3
            compartment S, I over age
            rate fertility = 1
            birth S = 0.49 * integral(fertility * (S + I)) + 0.51 * integral(fertility * exp(-a / 1e9) * S)
            infect S -> I at 2 * integral(I) / (integral(S + I) + 1e-30)
            flow I -> S at 1
            initial S = 1
            total born = integral(fertility * S)
            """;
        sandbox.Write("model.hepb", Model);
        string scenario = sandbox.Write(
            "shrinking.toml",
            $"model = \"model.hepb\"\nparameters.fertility = {fertility}"
        );
        double growth = Json("analyze", scenario, "--only", "thresholds").Number("population_growth");

        // Lotka's equation.
        Solve.Within(1e-6, 1, fertility * (1 - Math.Exp(-3 * growth)) / growth);
    }

    [Theory]
    [InlineData(0.0013, false)]
    [InlineData(0.00152, true)]
    public void TheFrozenCountryModelGrowsOrDiesOutAsItsR0Says(double transmission, bool grows)
    {
        string scenario = sandbox.Write(
            "country.toml",
            $$"""
            model = "country"
            [grid]
            years = 300
            tolerance = 1e-5
            [output]
            every = 50
            series = ["population", "hbsag_prevalence"]
            profiles = "none"
            [parameters]
            fertility = "0.3 * exp(-t / 150) * exp(-((a - 28) / 10)^2)"
            contacts = { matrix = [[20, 6], [3, 10]], bands = [0, 15], rows = "participant", reciprocal = true }
            child_transmission = {{transmission}}
            adult_transmission = {{transmission}}
            initial_carriers = 1e-12
            """
        );
        JsonElement got = Json("analyze", scenario, "--freeze", "30", "--only", "thresholds");
        Assert.Equal(grows, got.Number("r0") > 1);
        MemberResult run = Solve.One(
            HepBGpu.Scenario.Load(scenario, new ScenarioOptions { Settings = ["grid.freeze=30"] })
        );
        double Rate(string name) => Math.Log(run.Series(name)[^1] / run.Series(name)[^2]) / 50;
        Solve.Within(1e-3, got.Number("population_growth"), Rate("population"));
        Solve.Within(1e-2, got.Number("growth_rate"), Rate("hbsag_prevalence"));
    }
}
