using HepBGpu.Analysis.Pooling;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace HepBGpu.Tests.Analysis.Pooling;

public sealed class MixedModelTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void ThePosteriorIsThatOfConditioningTheWholeNormal(int seed)
    {
        var random = new Random(seed);
        double[] Noise(int count) => [.. Normal.Samples(random, 0, 1).Take(count)];
        Dictionary<string, double> deviations = new()
        {
            ["own"] = 0.7,
            ["group"] = 1.3,
            ["all"] = 2,
        };
        Unit[] units =
        [
            .. Enumerable
                .Range(0, 5)
                .Select(rows => new Unit(
                    Noise(rows),
                    [.. Noise(rows).Select(Math.Exp)],
                    [
                        (new("own"), Noise(rows)),
                        (new("group", $"{rows % 2}"), Noise(rows)),
                        (new("own"), Noise(rows)),
                        (new("all", ""), Noise(rows)),
                    ]
                )),
        ];

        // Cov(effects, y) Cov(y)⁻¹, with no elimination.
        static int Place(int unit, int term) =>
            term switch
            {
                0 => 3 + 2 * unit,
                1 => unit % 2,
                2 => 4 + 2 * unit,
                _ => 2,
            };
        Matrix<double> prior = Matrix<double>.Build.DenseOfDiagonalArray([
            1.69,
            1.69,
            4,
            .. Enumerable.Repeat(0.49, 10),
        ]);
        Matrix<double> design = Matrix<double>.Build.DenseOfRowArrays(
            units.SelectMany(
                (unit, index) =>
                    unit.Observed.Select(
                        (_, row) =>
                            Enumerable
                                .Range(0, 13)
                                .Select(place =>
                                    unit.Terms.Where((_, term) => Place(index, term) == place)
                                        .Sum(term => term.Column[row])
                                )
                                .ToArray()
                    )
            )
        );
        Matrix<double> gain =
            prior
            * design.Transpose()
            * (
                design * prior * design.Transpose()
                + Matrix<double>.Build.DenseOfDiagonalArray([
                    .. units.SelectMany(unit => unit.Noise).Select(noise => noise * noise),
                ])
            ).Inverse();
        Vector<double> mean = gain * Vector<double>.Build.DenseOfEnumerable(units.SelectMany(unit => unit.Observed));
        Matrix<double> covariance = prior - gain * design * prior;
        foreach ((int unit, UnitPosterior got) in new MixedModel(units, deviations).Posteriors.Index())
        {
            for (int term = 0; term < 4; term++)
            {
                Assert.Equal(mean[Place(unit, term)], got.Mean[term], 1e-10);
                Assert.All(Enumerable.Range(0, 4), other =>
                    Assert.Equal(covariance[Place(unit, term), Place(unit, other)], got.Covariance[term, other], 1e-10)
                );
            }
        }
    }

    [Fact]
    public void ReweighingFindsTheModeOfAStudentT()
    {
        double[] observed = [0.1, -0.2, 0.05, 0.3, 6];
        var unit = new Unit(observed, [1, 1, 1, 1, 1], [(new("own"), [1, 1, 1, 1, 1])]);
        Vector<double> Mean() =>
            new MixedModel([unit], new Dictionary<string, double> { ["own"] = 2 }).Posteriors[0].Mean;
        for (int step = 0; step < 40; step++)
        {
            unit = unit.Reweighed(Mean(), scale: 0.25, freedom: 3);
        }
        double best = Enumerable
            .Range(-1000, 3000)
            .Select(step => step / 2000.0)
            .MaxBy(mean => Normal.PDFLn(0, 2, mean) + observed.Sum(value => StudentT.PDFLn(mean, 0.25, 3, value)));
        Assert.Equal(best, Mean()[0], 5e-4);
    }

    [Fact]
    public void ALearntDeviationIsTheLikeliest()
    {
        // With y = effect + noise, that is the root of the mean square less one.
        double[] observed = [.. Normal.Samples(new Random(1), 0, 2).Take(200)];
        Unit[] units = Array.ConvertAll(observed, value => new Unit([value], [1], [(new("own"), [1])]));
        double deviation = 0.5;
        for (int step = 0; step < 30; step++)
        {
            deviation = new MixedModel(units, new Dictionary<string, double> { ["own"] = deviation }).Updated(
                "own",
                deviation,
                prior: 1,
                weight: 0
            );
        }
        Assert.Equal(Math.Sqrt(observed.Average(value => value * value) - 1), deviation, 1e-8);
    }
}
