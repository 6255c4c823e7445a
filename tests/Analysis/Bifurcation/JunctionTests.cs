using System.Text.Json;
using HepBGpu.Tests.Solver.Steady;
using static HepBGpu.Tests.Support.Analyse;

namespace HepBGpu.Tests.Analysis.Bifurcation;

/// <summary>Branches that end on others, where an infection or a response runs out.</summary>
public sealed class JunctionTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void ACoInfectionEndsWhereTheSecondInfectionCannotInvade()
    {
        JsonElement got = Over(BoundaryStateTests.CoInfection, "beta_H", 0.005, 0.1);
        AssertOneExchangeAt(0.02, got, ["S", "B", "H", "BH"]);
        JsonElement[] both = Assert.Single(Branches(got), points => points.Any(point => point.Number("BH") > 0.1));
        Solve.Within(1e-7, 0.02, both.Min(point => point.Number("value")));
        Assert.All(both, point => Assert.Equal(1 - 0.02 / point.Number("value"), point.Number("H") + point.Number("BH"), 1e-7));
    }

    [Fact]
    public void AnImmuneResponseEndsWhereItIsNoLongerStimulated()
    {
        JsonElement got = Over(
            "compartment T, I, V, Z\nparameter beta = 0.5\nbirth T = 1\nflow T -> out at 0.1\ninfect T -> I at beta * V\n"
                + "flow I -> out at 0.5 + Z\nsource V = 2 * I\nflow V -> out at 3\ngrow Z at 0.4 * I - 0.2",
            "beta",
            0.02,
            0.5
        );
        AssertOneExchangeAt(0.1, got, ["T", "I", "V", "Z"]);
        Assert.Contains(Branches(got).SelectMany(points => points), point => point.IsStable() && point.Number("Z") > 0.1);
    }

    [Fact]
    public void ANarrowRangeOfCoexistenceIsFoundFromItsEnds()
    {
        // Y takes over a few of those with X. It invades X at 3 / 1.02, and X cannot invade it past the root below.
        JsonElement got = Over(
            "compartment S, X, Y\nparameter b = 1\nbirth S = 1\nflow S, X, Y -> out at 1\ninfect S -> X at 3 * X\n"
                + "infect S -> Y at b * Y\ninfect X -> Y at 0.01 * b * Y",
            "b",
            0.5,
            5
        );
        double[] ends = [3 / 1.02, (Math.Sqrt(0.99 * 0.99 + 0.12) - 0.99) / 0.02];
        Solve.Within(1e-7, ends, [.. got.List("branch_points").Select(point => point.Number("value"))]);
        JsonElement[] both = Assert.Single(Branches(got), points => points.Any(point => point.Number("X") * point.Number("Y") > 0));
        Solve.Within(1e-7, ends, [both.Min(point => point.Number("value")), both.Max(point => point.Number("value"))]);
    }

    private static IEnumerable<JsonElement[]> Branches(JsonElement got) =>
        got.List("branches").Select(branch => branch.List("points"));

    private static void AssertOneExchangeAt(double value, JsonElement got, string[] compartments)
    {
        JsonElement change = Assert.Single(got.List("stability_changes"));
        Assert.Equal("branch_point", change.GetProperty("kind").GetString());
        Solve.Within(1e-7, value, change.Number("value"));
        Assert.All(Branches(got).SelectMany(points => points), point => Assert.True(compartments.Min(name => point.Number(name)) >= 0));
        Assert.Empty(got.List("warnings"));
    }

    private JsonElement Over(string model, string parameter, double from, double to) =>
        Json("bifurcate", sandbox.Scenario(model), "--parameter", parameter, "--from", $"{from}", "--to", $"{to}");
}
