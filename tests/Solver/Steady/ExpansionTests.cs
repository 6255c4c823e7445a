using System.Text.Json;
using static HepBGpu.Tests.Support.Analyse;

namespace HepBGpu.Tests.Solver.Steady;

/// <summary>Analyses of models with a kernel, or with a compartment over two axes.</summary>
public sealed class ExpansionTests : IDisposable
{
    private const string Gaussian = """
        grid age_max = 10, years = 60
        compartment S, I over age
        parameter b = 0.6
        birth S = 1
        infect S -> I at integral(b * exp(-((a - a2) / 3)^2) * I(a2))
        flow I -> S at 1
        initial S, I = 0.5
        """;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void AKernelHasTheRadiusOfItsOperatorAndTheStateOfARun()
    {
        string scenario = sandbox.Scenario(Gaussian, "grid.tolerance = 1e-5\noutput.profiles = \"none\"");
        JsonElement got = Json("analyze", scenario);
        Solve.Within(1e-5, 0.6 * GaussianRadius(), got.Number("r0"));
        Assert.InRange(got.Number("error_estimate"), 0, 1e-5);
        JsonElement state = Assert.Single(got.List("endemic"));
        Assert.True(state.IsStable());
        Solve.Within(3e-5, Solve.One(HepBGpu.Scenario.Load(scenario)).Series("I")[^1], state.Number("I"));
    }

    [Fact]
    public void AKernelHasItsThreshold()
    {
        JsonElement got = Json("bifurcate", sandbox.Scenario(Gaussian), "--parameter", "b", "--from", "0.1", "--to", "0.5");
        Solve.Within(1e-4, 1 / GaussianRadius(), Assert.Single(got.List("thresholds")).Number("value"));
        Assert.All(got.List("branches")[1].List("points"), point => Assert.True(point.IsStable()));
        Assert.Empty(got.List("warnings"));
    }

    [Fact]
    public void InfectiousnessByTimeSinceInfectionIsIntegratedOverBothAxes()
    {
        JsonElement got = Json(
            "analyze",
            sandbox.Scenario(
                "grid age_max = 10\ncompartment S over age\ncompartment I over age, tau\nbirth S = 1\n"
                    + "infect S -> I at integral(0.2 * exp(-tau / 2) * I)"
            )
        );
        Solve.Within(1e-4, 0.4 * (8 + 2 * Math.Exp(-5)), got.Number("r0"));

        // Those infected at age a pass on 0.4 (1 - exp((a - 10) / 2)).
        JsonElement profiles = Assert.Single(got.List("endemic")).GetProperty("profiles");
        double force = -Math.Log(profiles.List("S")[5].GetDouble()) / 5;
        Solve.Within(1e-4, 1, Integral(10, a => 0.4 * Math.Exp(-force * a) * (1 - Math.Exp((a - 10) / 2))));
        Solve.Within(1e-4, 1 - Math.Exp(-5 * force), profiles.List("I")[5].GetDouble());
    }

    [Fact]
    public void ADoseThatWanesWithTimeIsGivenJustBeforeTheRisk()
    {
        // Only those from 5 to 6 are at risk, and a dose at 5 - x protects them by exp(-x) (1 - 1/e).
        JsonElement got = Json(
            "vaccinate",
            sandbox.Scenario(
                """
                grid age_max = 10
                compartment S over age
                compartment V over age, tau
                compartment I
                birth S = 1
                vaccinate S -> V at birth share 0
                infect S -> I at if(a >= 5 and a < 6, 1.2 * I, 0)
                infect V -> I at if(a >= 5 and a < 6, 1.2 * I * (1 - exp(-tau)), 0)
                flow I -> out at 1
                """,
                "[vaccination]\ntarget = 1"
            )
        );
        Solve.Within(1e-4, 5, Assert.Single(got.List("ages")).GetDouble());
        Solve.Within(1e-4, 1 / (6 * (1 - 1 / Math.E)), got.Number("cost"));
    }

    /// <summary>By power iteration with the trapezoidal rule, extrapolated from two grids.</summary>
    private static double GaussianRadius()
    {
        static double On(int steps)
        {
            double h = 10.0 / steps;
            double[] infected = [.. Enumerable.Repeat(1.0, steps + 1)];
            double radius = 0;
            for (int generation = 0; generation < 60; generation++)
            {
                double[] force =
                [
                    .. infected.Select((_, i) =>
                        infected.Select((x, j) => (j % steps == 0 ? h / 2 : h) * x * Math.Exp(-Math.Pow((i - j) * h / 3, 2))).Sum()
                    ),
                ];
                infected[0] = 0;
                for (int i = 0; i < steps; i++)
                {
                    infected[i + 1] = (infected[i] * (1 - h / 2) + h / 2 * (force[i] + force[i + 1])) / (1 + h / 2);
                }
                radius = infected.Max();
                infected = [.. infected.Select(x => x / radius)];
            }
            return radius;
        }
        return (4 * On(200) - On(100)) / 3;
    }
}
