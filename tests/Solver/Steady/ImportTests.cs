using System.Text.Json;
using static HepBGpu.Tests.Support.Analyse;

namespace HepBGpu.Tests.Solver.Steady;

/// <summary>Infection that comes from outside: thresholds are without it, and endemic states with it.</summary>
public sealed class ImportTests : IDisposable
{
    private const string Sir = """
        grid years = 1500
        compartment S, I, R
        parameter beta = 3
        parameter imported = 0.001
        let N = S + I + R
        flow I -> R at 0.98
        flow S, I, R -> out at 0.02
        initial S = 1

        """;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("birth S = 0.02\ninfect S -> I at beta * I + imported")]
    [InlineData("birth S = 0.02\ninfect S -> I at beta * (I + imported) / N")]
    [InlineData("birth S = 0.02\ninfect S -> I at beta * I / N + imported / N")]
    [InlineData("birth S = 0.02\ninfect S -> I at 1 - exp(-beta * I - imported)")]
    [InlineData("birth S = 0.02\ninfect S -> I at beta * I\ninfect S -> I at imported")]
    [InlineData("birth S = 0.02\ninfect S -> I at beta * I\nflow S -> I at imported")]
    [InlineData("birth S = 0.02\ninfect S -> I at beta * I\nsource I = imported")]
    [InlineData("birth S = 0.02\ninfect S -> I at beta * I\nsource I = imported * N")]
    [InlineData("birth S = 0.02 * (1 - imported)\ninfect S -> I at beta * I\nbirth I = 0.02 * imported")]
    public void HoweverItIsWrittenR0IsWithoutItAndTheStateWithIt(string more)
    {
        string scenario = sandbox.Scenario(Sir + more, "[grid]\ntolerance = 1e-7");
        JsonElement got = Json("analyze", scenario);
        Solve.Within(1e-9, [3, 2], [got.Number("r0"), got.Number("growth_rate")]);
        Assert.True(got.GetProperty("imported").GetBoolean());
        Assert.Contains("imported", Assert.Single(got.List("notes")).GetString(), StringComparison.Ordinal);
        Solve.Within(
            1e-5,
            Solve.One(HepBGpu.Scenario.Load(scenario)).Series("I")[^1],
            Assert.Single(got.List("endemic")).Number("I")
        );
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-8)]
    public void ItLastsBelowTheThresholdOnOneBranch(double imported)
    {
        JsonElement got = Json(
            "bifurcate",
            sandbox.Scenario(
                Sir + "birth S = 0.02\ninfect S -> I at beta * I + imported",
                $"parameters.imported = {imported}"
            ),
            "--parameter",
            "beta",
            "--from",
            "0.2",
            "--to",
            "4"
        );
        Solve.Within(1e-8, 1, Assert.Single(got.List("thresholds")).Number("value"));
        Assert.Equal(2, got.List("branches").Length);
        JsonElement[] points = got.List("branches")[1].List("points");
        Solve.Within(
            1e-9,
            [0.2, 4],
            [points.Min(point => point.Number("value")), points.Max(point => point.Number("value"))]
        );

        // S = 1 - 50 I, and the flow into I equals I.
        Assert.All(points, point =>
            Solve.Within(
                1e-7,
                point.Number("I"),
                (point.Number("value") * point.Number("I") + imported) * (1 - 50 * point.Number("I"))
            )
        );
    }

    [Fact]
    public void AForceThatIsAllFromOutsideHasNoReproduction()
    {
        JsonElement got = Json(
            "analyze",
            sandbox.Scenario("compartment S, I over age\nbirth S = 1\ninfect S -> I at 0.05")
        );
        Assert.Equal(0, got.Number("r0"));
        Solve.Within(1e-7, 20 * (1 - Math.Exp(-5)), Assert.Single(got.List("endemic")).Number("S"));
    }

    [Fact]
    public void ANamedForceIsZeroInTheDiseaseFreeState()
    {
        JsonElement got = Json(
            "analyze",
            sandbox.Scenario(
                "grid age_max = 10\ncompartment S, I over age\nbirth S = 1\nflow I -> S at 1\n"
                    + "integral force = 0.2 * I + 1e-3\ninfect S -> I at force"
            )
        );
        Solve.Within(1e-7, 0.2 * (9 + Math.Exp(-10)), got.Number("r0"));
        Assert.Equal(0, got.GetProperty("disease_free").Number("force"));
        JsonElement state = Assert.Single(got.List("endemic"));
        Solve.Within(1e-7, 0.2 * state.Number("I") + 0.01, state.Number("force"));
    }

    [Fact]
    public void MembersWithAndWithoutItShareASweep()
    {
        string scenario = sandbox.Scenario(
            Sir + "birth S = 0.02\ninfect S -> I at beta * I + imported",
            "[initial]\nequilibrium = \"stable\"\n[sweep]\ndesign = \"grid\"\n"
                + "[sweep.parameters]\nbeta = [0.5, 2]\nimported = [0, 0.01]"
        );
        static double Infected(double beta, double imported) =>
            (beta - 1 - 50 * imported) / (100 * beta) is var half
                ? half + Math.Sqrt(half * half + imported / (50 * beta))
                : 0;
        Solve.Within(
            1e-6,
            [0, Infected(0.5, 0.01), Infected(2, 0), Infected(2, 0.01)],
            [.. Solve.All(HepBGpu.Scenario.Load(scenario)).Select(member => member.Series("I")[0])]
        );
    }
}
