using System.Text.Json;
using HepBGpu.Tests.Solver.Steady;
using static HepBGpu.Tests.Support.Analyse;

namespace HepBGpu.Tests.Analysis.Bifurcation;

public sealed class BifurcationTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("slicr-bistable")]
    [InlineData("slicr-vertical")]
    public void TheReferenceFoldIsFound(string name)
    {
        JsonElement fold = OverBeta(name).List("folds")[0];
        JsonElement want = Repository.Answers(name).GetProperty("fold");
        Solve.Within(1e-6, want.Number("beta"), fold.Number("value"));
        Solve.Within(1e-4, want.Number("force"), fold.Number("force"));
    }

    [Fact]
    public void SlicrHasASecondFoldJustAboveAForwardThreshold()
    {
        // Carriage rises only as the square of the force, so G first falls.
        JsonElement got = OverBeta("slicr-bistable");
        JsonElement fold = Assert.Single(got.List("folds_above_threshold"));
        Assert.Equal(fold.Number("value"), Assert.Single(got.List("folds")[1..]).Number("value"));
        JsonElement threshold = Assert.Single(got.List("thresholds"));
        double G(double share) => PaperFormulaTests.SlicrG(share * fold.Number("force"), fold.Number("value"));
        Solve.Within(1e-6, 1, G(1));
        Assert.True(G(0.95) > G(1) && G(1.05) > G(1));
        Solve.Within(1e-6, 1, PaperFormulaTests.SlicrG(0, threshold.Number("value")));
        Assert.Equal("forward", threshold.GetProperty("direction").GetString());
        Assert.Equal(
            3,
            Json("analyze", Repository.Case("slicr-bistable"), "--set", "beta=2.555").List("endemic").Length
        );

        JsonElement curve = got.GetProperty("g_curve");
        Assert.All(curve.List("force").Zip(curve.List("g")).Where((_, index) => index % 10 == 0), point =>
            Solve.Within(1e-4, PaperFormulaTests.SlicrG(point.First.GetDouble(), 1.5), point.Second.GetDouble())
        );
    }

    [Theory]
    [InlineData("0.05", 0)]
    [InlineData("0.6", 0)]
    [InlineData("0.3", 0.5)]
    public void ConstantCarriageGivesNoSecondState(string q, double v)
    {
        JsonElement got = OverBeta("slicr-bistable", "--set", $"q={q}", "--set", $"v={v}");
        Assert.Empty(got.List("folds"));
        Assert.Equal("forward", Assert.Single(got.List("thresholds")).GetProperty("direction").GetString());
        Assert.All(got.List("branches")[1].List("points"), point => Assert.True(point.IsStable()));
    }

    [Fact]
    public void AnImperfectVaccineGivesTheKnownBackwardBifurcation()
    {
        // An SIS model with leaky vaccination, whose endemic states solve a quadratic (Kribs-Zaleta and
        // Velasco-Hernández 2000).
        const double Leak = 0.1;
        const double Rate = 2;
        const double Mu = 0.1;
        const double Recovery = 5;
        JsonElement got = Json(
            "bifurcate",
            sandbox.Scenario(
                $"""
                compartment S, V, I
                parameter beta = 30
                birth S = {Mu}
                flow S, V, I -> out at {Mu}
                vaccinate S -> V at {Rate}
                infect S -> I at beta * I
                infect V -> I at {Leak} * beta * I
                flow I -> S at {Recovery}
                """
            ),
            "--parameter",
            "beta",
            "--from",
            "1",
            "--to",
            "60"
        );
        JsonElement threshold = Assert.Single(got.List("thresholds"));
        JsonElement fold = Assert.Single(got.List("folds"));
        Assert.Equal("backward", threshold.GetProperty("direction").GetString());
        Solve.Within(1e-8, (Mu + Recovery) * (Mu + Rate) / (Mu + Leak * Rate), threshold.Number("value"));

        // In the force f: Leak f² + b f + c = 0.
        double beta = fold.Number("value");
        double b = Mu + Leak * Rate + Leak * (Mu + Recovery - beta);
        double c = (Mu + Recovery) * (Mu + Rate) - beta * (Mu + Leak * Rate);
        Solve.Within(1e-7, 4 * Leak * c, b * b);
        Solve.Within(1e-5, -b / (2 * Leak), beta * fold.Number("I"));
    }

    [Fact]
    public void TheMapAgreesWithThePapersG()
    {
        JsonElement map = OverBeta(
                "slicr-bistable",
                "--second",
                "alpha",
                "--second-from",
                "0.01",
                "--second-to",
                "0.2",
                "--cells",
                "4"
            )
            .GetProperty("map");
        double[] forces = [0, .. Enumerable.Range(0, 24).Select(index => 3e-4 * Math.Pow(1.4, index))];
        List<int> seen = [];
        foreach (
            (double alpha, JsonElement row) in map.GetProperty("second_values")
                .Numbers()
                .Zip(map.List("endemic_states"))
        )
        {
            double[] shape = [.. forces.Select(force => PaperFormulaTests.SlicrG(force, 1, alpha))];
            Assert.Equal(
                map.GetProperty("values")
                    .Numbers()
                    .Select(beta =>
                        (double)shape.Zip(shape.Skip(1)).Count(pair => beta * pair.First > 1 != beta * pair.Second > 1)
                    ),
                row.Numbers()
            );
            seen.AddRange(row.Numbers().Select(count => (int)count));
        }
        Assert.Equal([0, 1, 2], seen.Distinct().Order());
    }

    [Theory]
    [InlineData("bta", "0", "1", "Did you mean 'beta'")]
    [InlineData("beta", "1", "1", "two different")]
    [InlineData("omega", "0.5", "1.5", "outside [0, 1]")]
    [InlineData("force", "0", "1", "not a parameter")]
    public void ABadRangeIsRefused(string name, string from, string to, string expected)
    {
        Exit exit = Sandbox.Hepb(
            "bifurcate",
            Repository.Case("slicr-bistable"),
            "--parameter",
            name,
            "--from",
            from,
            "--to",
            to
        );
        Assert.Equal(2, exit.Status);
        Assert.Contains(expected, exit.Error, StringComparison.Ordinal);
    }

    private static JsonElement OverBeta(string name, params string[] more) =>
        Json("bifurcate", Repository.Case(name), ["--parameter", "beta", "--from", "0.2", "--to", "5", .. more]);
}
