using System.Numerics;
using System.Text.Json;
using static HepBGpu.Tests.Support.Analyse;

namespace HepBGpu.Tests.Solver.Steady;

/// <summary>Analyses of models that are not built in, each with a known answer.</summary>
public sealed class OwnModelTests : IDisposable
{
    private const string Sir =
        "compartment S, I, R\nflow S, I, R -> out at 0.02\nflow I -> R at 1\ninitial S = 990\ninitial I = 10\n";

    // Immunity that lasts a fixed time makes the endemic state oscillate (Hethcote, Stech and van den Driessche 1981).
    private const string TemporaryImmunity = """
        grid age_max = 12, years = 400
        compartment S, I
        compartment R over tau
        parameter beta = 4
        parameter lasting = 6
        birth S = 0.02
        flow S, I, R -> out at 0.02
        infect S -> I at beta * I
        flow I -> R at 2
        flow R -> S at if(tau > lasting, 6, 0)
        """;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void AClosedPopulationKeepsItsSize()
    {
        JsonElement got = Json(
            "analyze",
            sandbox.Scenario(
                Sir + "let N = S + I + R\nbirth S = 0.02 * N\ninfect S -> I at 3 * I / N\ntotal cases = 3 * I * S / N"
            )
        );
        JsonElement state = Assert.Single(got.List("endemic"));
        const double R0 = 3 / 1.02;
        Solve.Within(
            1e-9,
            [R0, 3 - 1.02, 1000 / R0, 20 * (R0 - 1) / 3],
            [got.Number("r0"), got.Number("growth_rate"), state.Number("S"), state.Number("I")]
        );
        Assert.Equal(JsonValueKind.Null, state.GetProperty("cases").ValueKind);
        Complex root = Assert.Single(Eigenvalues(state));
        Solve.Within(
            1e-7,
            [-0.01 * R0, Math.Sqrt(0.02 * 1.02 * (R0 - 1) - 1e-4 * R0 * R0)],
            [root.Real, root.Imaginary]
        );
    }

    [Fact]
    public void IncidenceWithoutAThresholdStillHasTwoStates()
    {
        JsonElement got = Json(
            "analyze",
            sandbox.Scenario("compartment S, I\nbirth S = 1\nflow S, I -> out at 1\ninfect S -> I at 6.25 * I^2")
        );
        Assert.Equal(0, got.Number("r0"));
        Solve.Within(1e-9, [0.2, 0.8], [.. got.List("endemic").Select(state => state.Number("I"))]);
        Assert.Equal([false, true], got.List("endemic").Select(state => state.IsStable()));
    }

    [Fact]
    public void TwoStrainsGiveThreeStates()
    {
        // X takes over those who have Y, so they can live together.
        JsonElement got = Json(
            "analyze",
            sandbox.Scenario(
                "compartment S, X, Y\nbirth S = 1\nflow S, X, Y -> out at 1\ninfect S -> X at 2 * X\n"
                    + "infect S -> Y at 10 * Y\ninfect Y -> X at 2 * X"
            )
        );
        Solve.Within(1e-9, 10, got.Number("r0"));
        (double X, double Y, bool)[] states =
        [
            .. got.List("endemic")
                .Select(state => (Math.Round(state.Number("X"), 8), Math.Round(state.Number("Y"), 8), state.IsStable()))
                .Order(),
        ];
        Assert.Equal([(0, 0.9, false), (0.5, 0, false), (0.5, 0.3, true)], states);
    }

    [Fact]
    public void TwoGroupsThatInfectEachOtherHaveTheGeometricMean()
    {
        JsonElement got = Json(
            "analyze",
            sandbox.Scenario(
                """
                strata sex = female, male
                compartment S, I by sex
                birth S = 1
                flow S, I -> out at 1
                infect S -> I at if(female, 8 * I_male, 2 * I_female)
                """
            )
        );
        JsonElement state = Assert.Single(got.List("endemic"));
        Solve.Within(
            1e-9,
            [4, 3, 15.0 / 18, 15.0 / 24],
            [got.Number("r0"), got.Number("growth_rate"), state.Number("I_female"), state.Number("I_male")]
        );
    }

    [Fact]
    public void ThreeGroupsGiveTheirLargestEigenvalue()
    {
        // Every row of the matrix adds up to 3.
        string scenario = sandbox.Scenario(
            "strata group = x, y, z\ncompartment S, I by group\nbirth S = 1\nflow S, I -> out at 1\n"
                + "infect S -> I at if(x, 2 * I_y + I_z, if(y, 3 * I_z, I_x + 2 * I_y))"
        );
        JsonElement got = Json("analyze", scenario);
        Solve.Within(
            1e-9,
            [3, 2, 2.0 / 3],
            [got.Number("r0"), got.Number("growth_rate"), Assert.Single(got.List("endemic")).Number("I_y")]
        );
    }

    [Fact]
    public void AgeBandsThatMixThroughAMatrixSettleWhereARunDoes()
    {
        string scenario = sandbox.Scenario(
            "grid age_max = 10, years = 60\ncompartment S, I over age\nmatrix contacts = 1\nbirth S = 1\n"
                + "flow I -> S at 1\ninfect S -> I at mix(contacts, I, S + I)\ninitial S, I = 0.5",
            "parameters.contacts = { matrix = [[2, 1, 0], [1, 1, 1], [0, 0.5, 0.2]], bands = [0, 2, 5], "
                + "rows = \"participant\", reciprocal = true }"
        );
        Solve.Within(
            1e-4,
            Solve.One(HepBGpu.Scenario.Load(scenario)).Series("I")[^1],
            Assert.Single(Json("analyze", scenario).List("endemic")).Number("I")
        );
    }

    [Fact]
    public void InfectionWithinAnAgeCountsTowardsR0()
    {
        JsonElement got = Json(
            "analyze",
            sandbox.Scenario(
                "grid age_max = 10\ncompartment S, I over age\nbirth S = 1\nflow I -> S at 1\n"
                    + "infect S -> I at 0.8 * I + 0.1 * integral(I)"
            )
        );

        // At the threshold, I' = (0.8 / r0 - 1) I + 0.1 / r0 gives back an integral of one.
        double rate = 1 - 0.8 / got.Number("r0");
        Solve.Within(1e-6, 1, 0.1 / got.Number("r0") * (10 - (1 - Math.Exp(-10 * rate)) / rate) / rate);
    }

    [Fact]
    public void APopulationLimitedByCrowdingIsFound()
    {
        JsonElement got = Json(
            "analyze",
            sandbox.Scenario(
                "grid age_max = 50\ncompartment S over age\ncompartment I\nbirth S = 0.1 * integral(S) / (1 + "
                    + "integral(S) / 1000)\ninfect S -> I at 1e-3 * I\nflow I -> out at 2\ninitial S = 1"
            )
        );
        Solve.Within(1e-7, [4000, 2], [got.GetProperty("disease_free").Number("S"), got.Number("r0")]);
    }

    [Fact]
    public void TemporaryImmunityOscillates()
    {
        string scenario = sandbox.Scenario(
            TemporaryImmunity,
            "[initial]\nequilibrium = \"endemic\"\nI = 0.03\n[output]\nevery = 0.25\nprofiles = \"none\""
        );
        JsonElement state = Assert.Single(Json("analyze", scenario).List("endemic"));
        Complex root = Eigenvalues(state)[0];
        Assert.False(state.IsStable());
        Assert.True(root is { Real: > 0.01, Imaginary: > 0.1 });
        Assert.InRange(ImmunityEquation(4, root).Magnitude, 0, 1e-6);

        double[] late = [.. Solve.One(HepBGpu.Scenario.Load(scenario)).Series("I").TakeLast(200)];
        Assert.True(late.Max() > 3 * late.Min());
    }

    [Fact]
    public void TheHopfPointSolvesTheCharacteristicEquation()
    {
        JsonElement got = Json(
            "bifurcate",
            sandbox.Scenario(TemporaryImmunity),
            "--parameter",
            "beta",
            "--from",
            "1",
            "--to",
            "4"
        );
        Solve.Within(1e-8, 2.02, Assert.Single(got.List("thresholds")).Number("value"));
        JsonElement hopf = Assert.Single(got.List("stability_changes"));
        Assert.Equal("hopf", hopf.GetProperty("kind").GetString());
        Assert.InRange(
            ImmunityEquation(hopf.Number("value"), new Complex(0, hopf.Number("frequency"))).Magnitude,
            0,
            1e-5
        );
    }

    [Theory]
    [InlineData("birth S = 20", "marks no infection")]
    [InlineData("birth S = 20\ninfect S -> I at 0.003 * I * (1 + sin(t) / 2)", "--freeze")]
    [InlineData("birth S = 20\ninfect S -> I at 0.001 * exp(I / 1000)", "cannot be told")]
    [InlineData("birth S = 20 + 0.03 * S\ninfect S -> I at 0.003 * I", "does not shrink")]
    [InlineData("birth S = 0.01 * S / (1 + S)\ninfect S -> I at 0.003 * I", "dies out")]
    public void WhatCannotBeAnalysedIsNamed(string more, string expected)
    {
        Exit exit = Sandbox.Hepb("analyze", sandbox.Scenario(Sir + more));
        Assert.Equal(2, exit.Status);
        Assert.Contains(expected, exit.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void TooMuchFertilityIsNamedWithItsSize() =>
        Assert.Contains(
            "∫ fertility × survival = 1.2,",
            Sandbox
                .Hepb(
                    "analyze",
                    Repository.Case("vertical-3"),
                    "--set",
                    "fertility=0.02",
                    "--set",
                    "mu=0",
                    "--set",
                    "age_max=60"
                )
                .Error,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData(2)]
    [InlineData(150)]
    public void TheSecondAxisHasItsOwnLengthAndPulses(double length)
    {
        JsonElement got = Json(
            "analyze",
            sandbox.Scenario(
                $"grid age_max = 40, tau_max = {length}\ncompartment S over age\ncompartment I over tau\nbirth S = 1\n"
                    + "infect S -> I at 0.2 * integral(I)\nflow I -> out at 0.01\nflow I -> out at tau 1 share 0.25\n"
                    + "output young = at(S, 10)"
            )
        );
        double lifetime = 100 * (1 - 0.25 * Math.Exp(-0.01) - 0.75 * Math.Exp(-0.01 * length));
        Solve.Within(1e-7, 8 * lifetime, got.Number("r0"));
        JsonElement state = Assert.Single(got.List("endemic"));
        double force = 0.2 * state.Number("I");
        double infections = 1 - Math.Exp(-40 * force);
        Solve.Within(1e-6, [infections * lifetime, Math.Exp(-10 * force)], [state.Number("I"), state.Number("young")]);
        JsonElement profiles = state.GetProperty("profiles");
        Assert.Equal(length, profiles.List("tau")[^1].GetDouble());
        Solve.Within(1e-6, 0.75 * infections * Math.Exp(-0.01 * length), profiles.List("I")[^1].GetDouble());
    }

    [Fact]
    public void TimeCanBeFrozen() =>
        Solve.Within(
            1e-9,
            4.5 / 1.02,
            Json(
                    "analyze",
                    sandbox.Scenario(Sir + "birth S = 20\ninfect S -> I at 0.003 * I * (1 + t / 100)"),
                    "--freeze",
                    "50"
                )
                .Number("r0")
        );

    private static Complex[] Eigenvalues(JsonElement state) =>
        [
            .. state
                .List("eigenvalues")
                .Select(root => new Complex(root.Number("real"), root.Number("imaginary")))
                .Where(root => root.Imaginary > 0),
        ];

    /// <summary>λ + β I (1 + γ L(λ)), where L is the Laplace transform of the chance of still being immune.</summary>
    private static Complex ImmunityEquation(double beta, Complex lambda)
    {
        static Complex Immune(Complex rate) =>
            (1 - Complex.Exp(-6 * rate)) / rate + Complex.Exp(-6 * rate) / (rate + 6);
        double infected = (1 - 2.02 / beta) / (1 + 2 * Immune(0.02).Real);
        return lambda + beta * infected * (1 + 2 * Immune(lambda + 0.02));
    }
}
