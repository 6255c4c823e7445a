using HepBGpu.Analysis.Fitting;
using HepBGpu.Scenarios.Calibration;
using MathNet.Numerics.Statistics;
using static HepBGpu.Tests.Support.Catalytic;

namespace HepBGpu.Tests.Scenarios.Calibration;

public sealed class CorrelationTests : IDisposable
{
    private const string Priors = """
        priors.x = { distribution = "normal", mean = 3, sd = 2 }
        priors.y = { distribution = "lognormal", meanlog = 0, sdlog = 0.5 }
        priors.alone = { min = 0, max = 1 }
        priors.k = { min = 0.01, max = 0.3 }

        """;

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void PriorsKeepTheirDistributionsAndGainTheirCorrelations()
    {
        FitPlan plan = Plan("'k', 'x', 'y'", "[1, 0.5, -0.3], [0.5, 1, -0.8], [-0.3, -0.8, 1]");
        double[][] draws = Array.ConvertAll(Sampler.PriorPoints(1, 20_000, 4), plan.ValuesAt);
        double[] Column(int column) => Array.ConvertAll(draws, draw => draw[column]);
        double[] logs = Array.ConvertAll(Column(1), Math.Log);
        Assert.Equal(-0.8, Correlation.Pearson(Column(0), logs), 0.01);

        // A Gaussian copula's rank correlation is 6 asin(r / 2) / pi.
        Assert.Equal(6 * Math.Asin(0.25) / Math.PI, Correlation.Spearman(Column(3), Column(0)), 0.025);
        Assert.Equal(6 * Math.Asin(-0.15) / Math.PI, Correlation.Spearman(Column(3), logs), 0.025);
        Assert.Equal(0, Correlation.Spearman(Column(2), Column(0)), 0.03);
        Assert.Equal(2, Column(0).StandardDeviation(), 0.04);
        Assert.Equal(0.5, logs.StandardDeviation(), 0.01);
    }

    [Fact]
    public void ASurveyOfOneValueMovesThoseThatGoWithIt()
    {
        box.Write("m.hepb", "compartment X\nprobability p = 0.5\nrate q = 1\ninitial X = p\nflow X -> out at q");
        box.Write("t.csv", "k,n\n65000,100000");
        Posterior posterior = Catalytic.Fit(
            box.Write(
                "s.toml",
                """
                model = "m.hepb"
                [fit]
                priors.p = { distribution = "normal", mean = 0.5, sd = 0.05 }
                priors.q = { distribution = "normal", mean = 1, sd = 0.1 }
                correlation = { names = ["p", "q"], matrix = [[1, 0.8], [0.8, 1]] }
                surveys.a = { file = "t.csv", year = 0, positives = "k", size = "n", numerator = "X", denominator = 1 }
                """
            )
        );

        // p is three deviations up, so q is 0.8 of three up, with 0.6 of its deviation left.
        Assert.Equal(1.24, posterior.Summary(1).Mean, 0.012);
        Assert.Equal(0.06, posterior.Values.Select(values => values[1]).StandardDeviation(), 0.008);
        Assert.Equal(["p", "q"], posterior.InPriorTail());
    }

    [Theory]
    [InlineData("'x', 'alon'", "[1, 0], [0, 1]", "Did you mean 'alone'?")]
    [InlineData("'x', 'x'", "[1, 0], [0, 1]", "named twice")]
    [InlineData("'x', 'y'", "1, 0, 0, 1", "must have 2 rows, and has 4")]
    [InlineData("'x', 'y'", "[1], [0, 1]", "not square: the row of 'x'")]
    [InlineData("'x', 'y'", "[1, 0.2], [0.3, 1]", "not symmetric: 'y' with 'x' is 0.3 here, and 0.2")]
    [InlineData("'x', 'y'", "[4, 0], [0, 1]", "'x' with 'x' is 4")]
    [InlineData("'x', 'y'", "[1, -1], [-1, 1]", "above -1 and below 1")]
    [InlineData("'x', 'y', 'k'", "[1, 0.9, 0.9], [0.9, 1, 0], [0.9, 0, 1]", "definite: the correlations of 'k'")]
    public void AMatrixThatIsNoCorrelationIsRefused(string names, string rows, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Plan(names, rows)).Message);

    [Fact]
    public void PriorsWithoutASurveySayHowToAddOne()
    {
        string path = box.Write("s.toml", "model = \"seicrv\"\n[fit.priors]\npsi = { min = 0, max = 1 }");
        Exit exit = Sandbox.Hepb("fit", path, "-o", box["out.csv"]);
        Assert.Equal(2, exit.Status);
        Assert.Contains("no survey to fit them to", exit.Error);
        Assert.Matches(@"\n *\[fit.surveys.mine\]\r?\n *file =", exit.Error);
    }

    private FitPlan Plan(string names, string rows) =>
        Load(
            Write(
                box,
                "year,age,positive,n\n2010,5,1,9",
                $"{Priors}correlation = {{ names = [{names}], matrix = [{rows}] }}"
            )
        );
}
