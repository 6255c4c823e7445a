using System.Text.Json;
using static HepBGpu.Tests.Support.Analyse;

namespace HepBGpu.Tests.Solver.Steady;

/// <summary>Steady states in which an infection or an immune response is absent.</summary>
public sealed class BoundaryStateTests : IDisposable
{
    /// <summary>Two lifelong infections that do not affect each other.</summary>
    public const string CoInfection = """
        compartment S, B, H, BH
        parameter beta_B = 0.12
        parameter beta_H = 0.08
        birth S = 0.02
        flow S, B, H, BH -> out at 0.02
        infect S -> B at beta_B * (B + BH)
        infect H -> BH at beta_B * (B + BH)
        infect S -> H at beta_H * (H + BH)
        infect B -> BH at beta_H * (H + BH)
        """;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void TwoIndependentInfectionsHaveThreeStates()
    {
        JsonElement got = Json("analyze", sandbox.Scenario(CoInfection));
        Solve.Within(1e-9, 6, got.Number("r0"));
        Assert.Equal("from_guesses", got.GetProperty("search").GetString());
        Assert.Single(got.List("notes"));

        // Each force is beta - mu where its infection is present.
        AssertStates(
            got,
            ["S", "B", "H", "BH"],
            ([1.0 / 4, 0, 3.0 / 4, 0], false),
            ([1.0 / 6, 5.0 / 6, 0, 0], false),
            ([1.0 / 9, 5.0 / 36, 1.0 / 18, 25.0 / 36], true)
        );
    }

    [Fact]
    public void HepatitisBIsSteadyWithoutDAlthoughDInvadesIt()
    {
        JsonElement got = Json(
            "analyze",
            sandbox.Scenario(
                "compartment S, B, D\nbirth S = 0.02\nflow S, B -> out at 0.02\nflow D -> out at 0.03\n"
                    + "infect S -> B at 0.1 * (B + D)\ninfect S, B -> D at 0.15 * D"
            )
        );

        // With both, S + B = 0.2 and D = 8/15, so S (0.1 (0.2 - S) + 0.25 D + 0.02) = 0.02.
        const double Half = (0.04 + 2.0 / 15) / 0.2;
        double susceptible = Half - Math.Sqrt(Half * Half - 0.2);
        AssertStates(got, ["S", "B", "D"], ([0.2, 0.8, 0], false), ([susceptible, 0.2 - susceptible, 8.0 / 15], true));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(6)]
    public void EveryMixOfAntibodiesAndKillerCellsIsFoundAtAnyScale(int seed)
    {
        var random = new Random(seed);
        double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        (double cells, double beta) = (Math.Pow(10, random.Next(9)), Between(0.3, 2));
        (double virusAtAntibodies, double infectedAtKillers) = (Between(0.1, 1), Between(0.2, 1.5));
        JsonElement got = Json(
            "analyze",
            sandbox.Scenario(
                $"""
                compartment T, I, V, W, Z
                birth T = {cells}
                flow T -> out at 0.1
                infect T -> I at {beta / cells} * V
                flow I -> out at 0.5 + Z
                source V = 2 * I
                flow V -> out at 3 + W
                grow W at V / {virusAtAntibodies * cells} - 1
                grow Z at I / {infectedAtKillers * cells} - 1
                output i = I / {cells}
                output v = V / {cells}
                """
            )
        );

        // Antibodies fix the virus, and killer cells the infected. A state is stable if neither can invade it.
        double Incidence(double v) => beta * v / (0.1 + beta * v);
        double alone = 4.0 / 3 - 0.1 / beta;
        (double I, double V)[] candidates =
        [
            (1.5 * alone, alone),
            (2 * Incidence(virusAtAntibodies), virusAtAntibodies),
            (infectedAtKillers, infectedAtKillers / 1.5),
            (infectedAtKillers, virusAtAntibodies),
        ];
        AssertStates(
            got,
            ["i", "v", "W", "Z"],
            [
                .. candidates
                    .Select(state =>
                        (double[])[state.I, state.V, 2 * state.I / state.V - 3, Incidence(state.V) / state.I - 0.5]
                    )
                    .Where(state => state.Min() > -1e-12)
                    .Select(state => (state, state[0] <= infectedAtKillers && state[1] <= virusAtAntibodies)),
            ]
        );
        Assert.Empty(got.List("warnings"));
    }

    [Fact]
    public void AResponseThatIsAlwaysSuppliedIsNotFollowedPastItsPole()
    {
        JsonElement got = Json(
            "analyze",
            sandbox.Scenario(
                "compartment T, I, Z\nbirth T = 1\nflow T -> out at 0.1\ninfect T -> I at 0.7 * I\n"
                    + "flow I -> out at 0.5 + Z\nbirth Z = 0.01\ngrow Z at 0.4 * I - 0.2"
            )
        );
        JsonElement state = Assert.Single(got.List("endemic"));
        double infected = state.Number("I");
        Assert.InRange(infected, 0.1, 0.5);
        Solve.Within(1e-9, 0.5 + 0.01 / (0.2 - 0.4 * infected), 0.7 / (0.1 + 0.7 * infected));
    }

    [Fact]
    public void StatesOnAnotherCurveThanTheThresholdsAreFound()
    {
        // Much antigen exhausts the response, so one force of infection goes with three states.
        JsonElement got = Json(
            "analyze",
            sandbox.Scenario(
                "compartment T, I, Z\nbirth T = 0.64\nflow T -> out at 0.07\ninfect T -> I at 0.7 * I\n"
                    + "flow I -> out at 0.22 + 0.57 * Z\nbirth Z = 0.0005\ngrow Z at 0.58 * I / (1 + 0.8 * I^2) - 0.307"
            )
        );
        Assert.Equal([true, false, true], got.List("endemic").Select(state => state.IsStable()));
        Assert.All(got.List("endemic").Select(state => state.Number("I")), i =>
            Solve.Within(1e-8, 0.448 / (0.07 + 0.7 * i), 0.22 + 0.57 * 0.0005 / (0.307 - 0.58 * i / (1 + 0.8 * i * i)))
        );
        Assert.Equal("from_guesses", got.GetProperty("search").GetString());
    }

    [Fact]
    public void AResponseThatGrowsWithoutInfectionIsWarnedOf() =>
        Assert.Contains(
            "warning: the disease-free state is unstable even without infection",
            Sandbox
                .Hepb(
                    "analyze",
                    sandbox.Scenario(
                        "compartment T, I, Z\nbirth T = 1\nflow T -> out at 0.1\ninfect T -> I at 0.7 * I\n"
                            + "flow I -> out at 0.5 + Z\ngrow Z at 0.3 * (1 - Z / 2)"
                    )
                )
                .Error,
            StringComparison.Ordinal
        );

    [Fact]
    public void EachStateOfACoInfectionOverAgeIsWhereARunSettles()
    {
        string scenario = sandbox.Scenario(
            """
            grid age_max = 20, years = 200
            compartment S, B, H, BH over age
            parameter with_B = 1
            parameter with_H = 1
            integral force_B = 0.02 * (B + BH)
            integral force_H = 0.015 * if(a > 5, H + BH, 0)
            birth S = 1
            infect S -> B at force_B
            infect H -> BH at force_B
            infect S -> H at force_H
            infect B -> BH at 2 * force_H
            flow BH -> out at 0.05
            initial S = 0.8
            initial B = 0.1 * with_B
            initial H = 0.1 * with_H
            """
        );
        double[] Settled(params string[] settings)
        {
            MemberResult run = Solve.One(HepBGpu.Scenario.Load(scenario, new ScenarioOptions { Settings = settings }));
            return [run.Series("force_B")[^1], run.Series("force_H")[^1]];
        }
        JsonElement[] states = Json("analyze", scenario).List("endemic");
        Assert.Equal([false, false, true], states.Select(state => state.IsStable()));
        Solve.Within(
            1e-4,
            [.. Settled("with_B=0"), .. Settled("with_H=0"), .. Settled()],
            [.. states.SelectMany(state => (double[])[state.Number("force_B"), state.Number("force_H")])]
        );
    }

    [Fact]
    public void AStateThatMustBeMissingIsWarnedOf()
    {
        // Killer cells that kill nothing invade the only state, and grow for ever.
        Exit exit = Sandbox.Hepb(
            "analyze",
            sandbox.Scenario(
                "compartment S, I, Z\nbirth S = 1\nflow S, I -> out at 1\ninfect S -> I at 4 * I\ngrow Z at I - 0.1"
            ),
            "--json"
        );
        Assert.False(Assert.Single(exit.Json.List("endemic")).IsStable());
        Assert.Equal("incomplete", exit.Json.GetProperty("search").GetString());
        Assert.Contains("warning: the search for endemic states", exit.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("slicr-bistable")]
    [InlineData("seicrv")]
    [InlineData("vertical-1")]
    public void OneForceLeavesNoDoubt(string name)
    {
        Exit exit = Sandbox.Hepb("analyze", Repository.Case(name), "--json");
        Assert.Equal(("complete", ""), (exit.Json.GetProperty("search").GetString(), exit.Error));
    }

    private static void AssertStates(JsonElement got, string[] names, params (double[] Values, bool IsStable)[] wanted)
    {
        Assert.Equal(wanted.Length, got.List("endemic").Length);
        Assert.All(wanted, want =>
            Assert.Contains(got.List("endemic"), state =>
                state.IsStable() == want.IsStable
                && Solve.Error(want.Values, [.. names.Select(name => state.Number(name))]) < 1e-8
            )
        );
    }
}
