using HepBGpu.Analysis;
using HepBGpu.Analysis.Fitting;
using HepBGpu.Scenarios.Calibration;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static HepBGpu.Tests.Support.Catalytic;

namespace HepBGpu.Tests.Analysis.Fitting;

/// <summary>
/// Posteriors against closed forms and quadrature. The allowances are about four standard errors of the particles.
/// </summary>
public sealed class PosteriorTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void ABetaPriorGivesTheConjugatePosterior()
    {
        box.Write("m.hepb", "compartment X\nprobability p = 0.5\ninitial X = p");
        box.Write("t.csv", "k,n\n30,200\n52,300");
        Posterior posterior = Catalytic.Fit(
            box.Write(
                "s.toml",
                """
                model = "m.hepb"
                [fit]
                particles = 2000
                priors.p = { distribution = "beta", alpha = 6, beta = 4 }
                surveys.one.file = "t.csv"
                surveys.one.year = 1
                surveys.one.positives = "k"
                surveys.one.size = "n"
                surveys.one.numerator = "X"
                surveys.one.denominator = 1
                """
            )
        );
        var exact = new Beta(6 + 82, 4 + 418);
        Interval found = posterior.Summary(0);
        Assert.Equal(exact.Mean, found.Mean, 0.1 * exact.StdDev);
        Assert.Equal(0.025, exact.CumulativeDistribution(found.Low), 0.014);
        Assert.Equal(0.975, exact.CumulativeDistribution(found.High), 0.014);
        double evidence =
            SpecialFunctions.BinomialLn(200, 30)
            + SpecialFunctions.BinomialLn(300, 52)
            + SpecialFunctions.BetaLn(88, 422)
            - SpecialFunctions.BetaLn(6, 4);
        Assert.Equal(evidence, posterior.State.LogEvidence, 0.25);
        Assert.Empty(posterior.Doubts());
        Assert.Equal(["p"], posterior.InPriorTail());
    }

    [Fact]
    public void ARateAndAnOverdispersionMatchAGriddedPosterior()
    {
        var random = new Random(1);
        (int Age, int Positives)[] rows =
        [
            .. Enumerable.Range(1, 15).Select(age => (age, Count(random, 100, Infected(0.08, age, 2010), 0.05))),
        ];
        Posterior posterior = Catalytic.Fit(
            Write(
                box,
                "year,age,positive,n\n" + string.Concat(rows.Select(row => $"2010,{row.Age},{row.Positives},100\n")),
                Prior + "overdispersion = { min = 0, max = 0.3 }\nparticles = 1000"
            )
        );

        (double[] Point, double Weight)[] grid =
        [
            .. Enumerable
                .Range(0, 150 * 150)
                .Select(cell => new[] { 0.01 + 0.29 * (cell / 150 + 0.5) / 150, 0.3 * (cell % 150 + 0.5) / 150 })
                .Select(point =>
                    (
                        point,
                        rows.Aggregate(1.0, (product, row) =>
                            product
                            * BetaBinomial.PMF(
                                100,
                                Infected(point[0], row.Age, 2010) * (1 / point[1] - 1),
                                (1 - Infected(point[0], row.Age, 2010)) * (1 / point[1] - 1),
                                row.Positives
                            )
                        )
                    )
                ),
        ];
        grid = Array.FindAll(grid, cell => double.IsFinite(cell.Weight));
        double Expected(Func<double[], double> value) =>
            grid.Sum(cell => cell.Weight * value(cell.Point)) / grid.Sum(cell => cell.Weight);
        Assert.All([0, 1], column =>
        {
            double mean = Expected(point => point[column]);
            double deviation = Math.Sqrt(Expected(point => Math.Pow(point[column] - mean, 2)));
            Assert.Equal(mean, posterior.Summary(column).Mean, 0.13 * deviation);
            Solve.Within(0.15, deviation, posterior.Values.Select(values => values[column]).StandardDeviation());
        });
    }

    [Fact]
    public void IntervalsCoverTheTruthAsOftenAsTheySay()
    {
        const int Sets = 60;
        var random = new Random(2);

        // With the truth drawn from the prior, its rank among the particles is uniform if the posterior is right.
        double[] ranks =
        [
            .. Enumerable
                .Range(0, Sets)
                .Select(seed =>
                {
                    double truth = 0.01 + 0.29 * random.NextDouble();
                    string table =
                        "year,age,positive,n\n"
                        + string.Concat(
                            Enumerable
                                .Range(1, 4)
                                .Select(age => $"2003,{age},{Count(random, 150, Infected(truth, age, 2003), 0)},150\n")
                        );
                    return Catalytic
                        .Fit(Write(box, table, Prior + $"particles = 100\nseed = {seed}"))
                        .Values.Average(values => values[0] < truth ? 1.0 : 0);
                }),
        ];
        Assert.InRange(ranks.Count(rank => rank is >= 0.025 and <= 0.975), 52, Sets);
        Assert.InRange(ranks.Count(rank => rank is >= 0.25 and <= 0.75), 20, 40);
        Assert.InRange(ranks.Average(), 0.38, 0.62);
    }

    [Fact]
    public void ANarrowRidgeInEightDimensionsKeepsItsWidthAndItsLength()
    {
        // The sum of the coordinates is measured as 4 ± 0.05, so it is normal; directions across it keep their prior.
        double[][] points = Sample(8, point => -Math.Pow((point.Sum() - 4) / 0.05, 2) / 2);
        Assert.Equal(4 * 8 / (8 + 0.0025), points.Average(point => point.Sum()), 0.007);
        Solve.Within(0.1, 0.05, points.Select(point => point.Sum()).StandardDeviation());
        Solve.Within(0.1, Math.Sqrt(2), points.Select(point => point[0] - point[1]).StandardDeviation());
    }

    [Fact]
    public void BothModesSurviveAndFailedRunsAreImpossible()
    {
        double[][] points = Sample(2, point =>
            point[1] < 0 ? double.NegativeInfinity : -Math.Pow((Math.Abs(point[0]) - 1) / 0.1, 2) / 2
        );
        Assert.InRange(points.Average(point => point[0] > 0 ? 1.0 : 0), 0.4, 0.6);
        Assert.Equal(Math.Sqrt(2 / Math.PI), points.Average(point => point[1]), 0.08);
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.1)]
    [InlineData(0.8)]
    public void APredictionIsTheMixtureOfItsDraws(double overdispersion)
    {
        double Mass(double p, int count) =>
            overdispersion == 0
                ? Binomial.PMF(p, 80, count)
                : BetaBinomial.PMF(80, p * (1 / overdispersion - 1), (1 - p) * (1 / overdispersion - 1), count);
        double[] masses = [.. Enumerable.Range(0, 81).Select(count => (Mass(0.2, count) + Mass(0.4, count)) / 2)];
        int Quantile(double share) => Enumerable.Range(0, 81).First(count => masses[..(count + 1)].Sum() >= share);
        Prediction prediction = Prediction.Of(
            new Observation("", 1, null!, 0, null, 20, 80, false),
            [new(0.2, new Draw([], overdispersion)), new(0.4, new Draw([], overdispersion))]
        );
        Assert.Equal((Quantile(0.025), Quantile(0.975)), ((int)prediction.Low, (int)prediction.High));
        Assert.Equal(Math.Log(masses[20]), prediction.LogScore, 1e-9);
    }

    private static int Count(Random random, int size, double share, double overdispersion) =>
        Binomial.Sample(
            random,
            overdispersion == 0
                ? share
                : Beta.Sample(random, share * (1 / overdispersion - 1), (1 - share) * (1 / overdispersion - 1)),
            size
        );

    private static double[][] Sample(int dimensions, Func<double[], double> logLikelihood)
    {
        var sampler = new Sampler(1, 10, points => [.. points.Select(logLikelihood)]);
        SamplerState state = sampler.Start(Sampler.PriorPoints(1, 1000, dimensions));
        while (!sampler.IsDone(state))
        {
            state = sampler.Advance(state);
        }
        return Array.ConvertAll(state.Particles, particle => particle.Point);
    }
}
