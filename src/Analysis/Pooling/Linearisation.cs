using HepBGpu.Analysis.Countries;
using MathNet.Numerics.LinearAlgebra;

namespace HepBGpu.Analysis.Pooling;

/// <summary>A country's model near one point.</summary>
/// <param name="Point">The fitted parameters, on their normal scales.</param>
/// <param name="Residuals">The log of each view over the model's value.</param>
/// <param name="Slopes">For each parameter, the slope of the log of the model's value for each view.</param>
internal sealed record Linearisation(double[] Point, double[] Residuals, double[][] Slopes)
{
    /// <summary>Of a parameter's step: large against the solver's error, small against the model's curvature.</summary>
    private const double Difference = 0.03;

    /// <summary>The point, and then a step along each parameter.</summary>
    public static double[][] Members(double[] point) =>
        [
            .. Enumerable
                .Range(-1, point.Length + 1)
                .Select(moved =>
                    FittedParameter.ValuesAt(
                        point.Select((place, index) => index == moved ? place - Step(index) : place)
                    )
                ),
        ];

    /// <summary>From the residuals of <see cref="Members"/>.</summary>
    public static Linearisation Of(double[] point, double[][] residuals) =>
        new(
            point,
            residuals[0],
            [
                .. residuals[1..]
                    .Select((moved, index) => moved.Zip(residuals[0], (x, y) => (x - y) / Step(index)).ToArray()),
            ]
        );

    /// <summary>The most that the log of a modelled value changes on the way to another point.</summary>
    public double ChangeTo(double[] other) => Shifts(other).Select(Math.Abs).DefaultIfEmpty().Max();

    /// <summary>The parameters' effects come first among its terms.</summary>
    /// <param name="country">Whose.</param>
    /// <param name="views">Those that the residuals are of.</param>
    /// <param name="isCut">
    /// Whether deaths and cancers bear on liver disease alone. Otherwise the model raises prevalence to mend the ages
    /// of its deaths, although those estimates were themselves made from one of prevalence.
    /// </param>
    public Unit ToUnit(Country country, IReadOnlyList<View> views, bool isCut)
    {
        Linearisation line = this with
        {
            Slopes =
            [
                .. Slopes.Zip(FittedParameter.All, (slopes, parameter) =>
                    slopes
                        .Zip(views, (slope, view) =>
                            isCut && parameter.IsOfLiver == (view.Burden == Burden.Prevalence) ? 0 : slope
                        )
                        .ToArray()
                ),
            ],
        };
        return new Unit(
            [.. Residuals.Zip(line.Shifts(Hierarchy.CentreOf(country)), (residual, shift) => residual - shift)],
            [.. views.Select(_ => Hierarchy.Noise)],
            [
                .. line.Slopes.SelectMany(
                    (slopes, parameter) => Hierarchy.EffectsOn(parameter, country).Select(effect => (effect, slopes))
                ),
                .. Hierarchy.EffectsOn(views, country).Where(term => !isCut || term.Effect.Kind != Hierarchy.Common),
            ]
        );
    }

    /// <summary>The matrix that adds a unit's effects up to its parameters.</summary>
    public static Matrix<double> Summing(Country country, int terms)
    {
        int[] owners =
        [
            .. Enumerable
                .Range(0, FittedParameter.All.Length)
                .SelectMany(parameter => Hierarchy.EffectsOn(parameter, country).Select(_ => parameter)),
        ];
        return Matrix<double>.Build.Dense(FittedParameter.All.Length, terms, (parameter, term) =>
            term < owners.Length && owners[term] == parameter ? 1 : 0
        );
    }

    private static double Step(int parameter) => Difference * Hierarchy.StepOf(parameter);

    private IEnumerable<double> Shifts(double[] other) =>
        Residuals.Select(
            (_, view) => Point.Select((place, index) => (other[index] - place) * Slopes[index][view]).Sum()
        );
}
