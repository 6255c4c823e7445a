using HepBGpu.Scenarios.Sweeps;
using MathNet.Numerics.Statistics;

namespace HepBGpu.Tests.Scenarios.Sweeps;

public sealed class DesignTests
{
    private const string Square = "x = { min = 0, max = 1 }\ny = { min = 0, max = 1 }";

    [Fact]
    public void AGridTakesEveryCombinationWithTheLastFastest()
    {
        double[][] rows = Rows(
            "grid",
            null,
            "x = { values = [1, 2] }\ny = { min = 1, max = 100, scale = \"log\", count = 3 }"
        );
        Assert.Equal(
            [1, 1, 1, 10, 1, 100, 2, 1, 2, 10, 2, 100],
            rows.SelectMany(row => row).Select(value => Math.Round(value, 12))
        );
        Assert.Equal([1, 1], Rows("grid", 9, Square)[8]);
    }

    [Theory]
    [InlineData("lhs", 1)]
    [InlineData("lhs", 1000)]
    [InlineData("sobol", 1024)]
    public void EachStratumHoldsOneMember(string design, int members)
    {
        double[][] rows = Rows(design, members, Square);
        Assert.All([0, 1], column =>
            Assert.Equal(Enumerable.Range(0, members), rows.Select(row => (int)(row[column] * members)).Order())
        );
    }

    [Fact]
    public void SobolPointsFillEverySquare() =>
        Assert.Equal(
            256,
            Rows("sobol", 256, Square).Select(row => ((int)(16 * row[0]), (int)(16 * row[1]))).Distinct().Count()
        );

    [SkippableFact]
    public void SobolPointsAreSciPys()
    {
        string expected = Tools.Python(
            "scipy.stats",
            "print(*(scipy.stats.qmc.Sobol(256, scramble=False).random(32768)[[5, 1000, "
                + "32767]] * 2**32).astype('int64').ravel(), end='')"
        );
        var sobol = new Sobol(256, 0);
        Assert.Equal(
            expected,
            string.Join(
                ' ',
                ((int[])[5, 1000, 32767]).SelectMany(index =>
                    Enumerable.Range(0, 256).Select(dimension => sobol.Unscrambled(index, dimension))
                )
            )
        );
    }

    [Theory]
    [InlineData("sobol")]
    [InlineData("lhs")]
    [InlineData("random")]
    public void ASeedFixesThePointsAndColumnsAreUncorrelated(string design)
    {
        double[][] rows = Rows(design, 4096, Square);
        Assert.Equal(rows, Rows(design, 4096, Square));
        Assert.NotEqual(rows[0], Rows(design, 4096, Square, seed: 2)[0]);
        Assert.InRange(Correlation.Pearson(rows.Select(row => row[0]), rows.Select(row => row[1])), -0.05, 0.05);
        Assert.InRange(rows.Average(row => row[0]), 0.485, 0.515);
    }

    [Theory]
    [InlineData("min = 2, max = 8", 5, 3)]
    [InlineData("min = 1, max = \"exp(1)\", log = true", 1.718282, 0.242036)]
    [InlineData("values = [1, 2, 6]", 3, 4.666667)]
    [InlineData("distribution = \"normal\", mean = 3, sd = 0.5", 3, 0.25)]
    [InlineData("distribution = \"normal\", mean = 0, sd = 1, min = 0", 0.797885, 0.363380)]
    [InlineData("distribution = \"lognormal\", meanlog = 0, sdlog = 0.25", 1.031743, 0.068654)]
    [InlineData("distribution = \"beta\", alpha = 2, beta = 6", 0.25, 0.020833)]
    [InlineData("distribution = \"gamma\", shape = 3, scale = 2", 6, 12)]
    [InlineData("distribution = \"gamma\", shape = 0.5, rate = 2", 0.25, 0.125)]
    [InlineData("distribution = \"triangular\", min = 0, mode = 1, max = 5", 2, 1.166667)]
    public void DistributionsHaveTheirMoments(string spec, double mean, double variance)
    {
        double[] values = [.. Rows("lhs", 8192, $"x = {{ {spec} }}\ny = [1]").Select(row => row[0])];
        Solve.Within(1e-3, mean, values.Mean());
        Solve.Within(1e-2, variance, values.Variance());
    }

    private static double[][] Rows(string design, int? members, string parameters, int seed = 1) =>
        [
            .. Scenario
                .Parse(
                    $"model = \"sei\"\nparameters.influx = \"x + y\"\n[sweep]\ndesign = \"{design}\"\nseed = "
                        + $"{seed}\n{(members is null ? "" : $"members = {members}")}\n"
                        + $"[sweep.parameters]\n{parameters}"
                )
                .Study.Design.Rows(0)
                .Select(row => row.ToArray()),
        ];
}
