using System.Numerics;
using System.Text.Json;
using static HepBGpu.Tests.Support.Analyse;

namespace HepBGpu.Tests.Solver.Steady;

/// <summary>
/// A brief infection in a life of fixed length. Its endemic state has many eigenvalues close to the imaginary axis, and
/// a characteristic equation in closed form.
/// </summary>
public sealed class StabilityTests : IDisposable
{
    private const string FixedLife = """
        grid age_max = 70
        compartment S, I, R over age
        parameter gamma = 73
        parameter b = 3.1
        integral force = b * gamma * if(a >= 5, I, 0)
        birth S = 1 / 70
        infect S -> I at force
        flow I -> R at gamma
        """;

    private const string FromStable = "[grid]\nyears = 1\n[initial]\nequilibrium = \"stable\"\n[output]\nprofiles = \"none\"\n";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void ABarelyStableStateIsStable()
    {
        JsonElement state = Assert.Single(Json("analyze", sandbox.Scenario(FixedLife), "--set", "gamma=365").List("endemic"));
        Solve.Within(1e-7, 0.0331777363, state.Number("force"));
        Assert.True(state.IsStable() && state.GetProperty("stability_is_certain").GetBoolean());
        JsonElement root = state.List("eigenvalues")[0];
        Assert.Equal(-0.0026525, root.Number("real"), 1e-6);
        Assert.Equal(3.461615, root.Number("imaginary"), 1e-5);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    public void TheUnstableEigenvaluesAreThoseOfTheClosedForm(int seed)
    {
        var random = new Random(seed);
        (double gamma, double b) = (20 + 200 * random.NextDouble(), 1.2 + 12 * random.NextDouble());
        JsonElement state = Assert.Single(
            Json("analyze", sandbox.Scenario(FixedLife), "--set", $"gamma={gamma}", "--set", $"b={b}").List("endemic")
        );

        // The argument principle, in steps that are far shorter than any loop.
        double force = state.Number("force");
        double turned = 0;
        for (double frequency = 1e-4; frequency < 50 * gamma; frequency += Step(frequency))
        {
            Complex At(double y) => Characteristic(gamma, b, force, new Complex(0, y));
            turned += (At(frequency + Step(frequency)) / At(frequency)).Phase;
        }
        Assert.Equal(Math.Round(-turned / Math.PI), state.Number("unstable_eigenvalues"));

        static double Step(double frequency) => frequency < 20 ? 1e-4 : 0.01 * frequency;
    }

    [Theory]
    [InlineData("1.6", "1.7", 1.6531176, 0.924130024)]
    [InlineData("4", "9", 6.90679601, 2.20968442)]
    public void HopfPointsSolveTheClosedForm(string from, string to, double value, double frequency)
    {
        JsonElement got = Json("bifurcate", sandbox.Scenario(FixedLife), "--parameter", "b", "--from", from, "--to", to);
        JsonElement hopf = Assert.Single(got.List("stability_changes"));
        Assert.Equal("hopf", hopf.GetProperty("kind").GetString());
        Solve.Within(1e-6, value, hopf.Number("value"));
        Solve.Within(1e-6, [frequency, 2 * Math.PI / frequency], [hopf.Number("frequency"), hopf.Number("period")]);
        Assert.InRange(Characteristic(73, value, hopf.Number("force"), new Complex(0, frequency)).Magnitude, 0, 1e-5);
        Assert.Empty(got.List("warnings"));
    }

    [Fact]
    public void ARunStartsFromABarelyStableState() =>
        Solve.Within(
            1e-3,
            0.0331777363,
            Solve.One(sandbox.Model(FixedLife, FromStable + "[parameters]\ngamma = 365")).Series("force")[0]
        );

    [Fact]
    public void ARunIsRefusedWhereNoStateIsStable()
    {
        string scenario = sandbox.Scenario(FixedLife, FromStable + "[parameters]\nb = 16");
        Exit exit = Sandbox.Hepb("run", scenario, "-o", sandbox["out.h5"]);
        Assert.Equal(2, exit.Status);
        Assert.Contains("unstable, and so is every endemic one", exit.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void AMemberWithoutAStableStateFails() =>
        Assert.Equal(
            [MemberStatus.Ok, MemberStatus.Ok, MemberStatus.NoEquilibrium],
            Solve
                .All(sandbox.Model(FixedLife, FromStable + "[sweep]\ndesign = \"grid\"\n[sweep.parameters]\nb = [0.5, 2.5, 16]"))
                .Select(member => member.Status)
        );

    [Fact]
    public void AnEigenvalueOnTheAxisIsNotCalledCertain()
    {
        // Rosenzweig and MacArthur's model, exactly at its Hopf point.
        Exit exit = Sandbox.Hepb(
            "analyze",
            sandbox.Scenario("compartment S, I\ngrow S at 1 - S / 3\ninfect S -> I at I / (1 + S)\nflow I -> out at 0.5\ninitial S = 3"),
            "--json"
        );
        Assert.False(Assert.Single(exit.Json.List("endemic")).GetProperty("stability_is_certain").GetBoolean());
        Assert.Contains("warning: an eigenvalue is too near", exit.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void TwoHopfPointsWithinOneStepAreFound()
    {
        // The same model cycles while its capacity is above 3, which is for a 250th of the range.
        JsonElement got = Json(
            "bifurcate",
            sandbox.Scenario(
                "compartment S, I\nparameter x = 0\ngrow S at 1 - S / (3.000004 - (x - 0.4321)^2)\n"
                    + "infect S -> I at I / (1 + S)\nflow I -> out at 0.5\ninitial S = 3"
            ),
            "--parameter",
            "x",
            "--from",
            "0",
            "--to",
            "1"
        );
        Solve.Within(1e-6, [0.4301, 0.4341], [.. got.List("stability_changes").Select(hopf => hopf.Number("value"))]);
    }

    [Theory]
    [InlineData(3, true)]
    [InlineData(6, false)]
    public void APopulationThatCyclesWithoutDiseaseIsUnstable(double logFertility, bool isStable)
    {
        // Births of B exp(r - B), spread over ages 8 to 12, lose stability at about r = 2.1 (slope 1 - r).
        JsonElement got = Json(
            "analyze",
            sandbox.Scenario(
                "grid age_max = 12\ncompartment S over age\ncompartment I\nlet adults = integral(S, 8, 12) / 4\n"
                    + $"birth S = adults * exp({logFertility / 2} - adults)\ninfect S -> I at 1e-3 * I\n"
                    + "flow I -> out at 1\ninitial S = 3"
            )
        );
        Assert.InRange(got.Number("r_control"), 0, 0.1);
        Assert.Equal(isStable, got.GetProperty("disease_free").IsStable());
    }

    /// <summary>One less the force that a unit disturbance of the force makes.</summary>
    private static Complex Characteristic(double gamma, double b, double force, Complex lambda)
    {
        static Complex Adults(Complex rate) => (Complex.Exp(-5 * rate) - Complex.Exp(-70 * rate)) / rate;
        Complex Infected(Complex rate) => (Adults(rate) - Adults(gamma + lambda)) / (gamma + lambda - rate);
        return 1 - b * gamma / 70 * ((1 - force / lambda) * Infected(force) + force / lambda * Infected(force + lambda));
    }
}
