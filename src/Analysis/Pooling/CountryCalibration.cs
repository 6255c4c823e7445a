using HepBGpu.Analysis.Countries;
using HepBGpu.Scenarios;
using MathNet.Numerics.LinearAlgebra;

namespace HepBGpu.Analysis.Pooling;

/// <summary>A view, and the fitted model's value for it.</summary>
internal sealed record ViewResult(View View, bool IsFitted, double Source, double Model);

/// <summary>The runs of one country's model that a calibration needs. For one thread at a time.</summary>
internal sealed class CountryCalibration(
    Country country,
    IReadOnlyList<View> allViews,
    Func<View, bool> isFitted,
    CountryData data,
    CancellationToken cancellation
)
{
    private const int MostHalvings = 6;

    private static readonly string[] Names = [.. FittedParameter.All.Select(parameter => parameter.Name)];

    private Study? study;
    private ViewModel? model;

    public Country Country => country;

    /// <summary>Those that are fitted.</summary>
    public View[] Views { get; } = [.. allViews.Where(isFitted)];

    public Study Study => study ??= data.Read($"{country.Iso3}.toml", new CountryScenario(country, data).Unfitted());

    /// <summary>At a point, or as near to it on the way from the last as the model runs.</summary>
    public Linearisation Linearise(double[] point, Linearisation? last)
    {
        if (Views.Length == 0)
        {
            return new Linearisation(point, [], [.. point.Select(_ => Array.Empty<double>())]);
        }
        for (int halving = 0; halving <= MostHalvings; halving++)
        {
            double[][] members = Linearisation.Members(point);
            model ??= new ViewModel(Study, Views, new Members(Names, members), isChecked: false, cancellation);
            if (model.Residuals(members) is double[][] residuals)
            {
                return Linearisation.Of(point, residuals);
            }
            point = [.. point.Zip(last?.Point ?? throw Failure("at the centre of its priors"), (x, y) => (x + y) / 2)];
        }
        return last!;
    }

    /// <summary>
    /// The fit at its last point. Its slopes are those of the linear model's answer when the natural history moves by
    /// one deviation each way.
    /// </summary>
    public CountryFit Finish(Linearisation last, Unit unit, UnitPosterior posterior, NaturalHistory history)
    {
        model?.Dispose();
        model = null;
        Matrix<double> summing = Linearisation.Summing(country, unit.Terms.Count);
        Matrix<double> spread = summing * posterior.Covariance;
        int scores = NaturalHistory.Names.Length;
        Matrix<double> slopes = Matrix<double>.Build.Dense(Names.Length, scores);
        if (Views.Length > 0)
        {
            double[][] members =
            [
                .. Enumerable
                    .Range(0, 2 * scores)
                    .Select(member =>
                        (double[])
                            [
                                .. FittedParameter.ValuesAt(last.Point),
                                .. history.ValuesAt([
                                    .. Enumerable
                                        .Range(0, scores)
                                        .Select(score => score == member / 2 ? 2.0 * (member % 2) - 1 : 0),
                                ]),
                            ]
                    ),
            ];
            using var varied = new ViewModel(
                Study,
                Views,
                new Members([.. Names, .. NaturalHistory.Names], members),
                isChecked: false,
                cancellation
            );
            double[][] residuals = varied.Residuals(members) ?? throw Failure("when its natural history is varied");
            slopes =
                spread
                * Matrix<double>.Build.DenseOfRowArrays(unit.Terms.Select(term => term.Column))
                * Matrix<double>.Build.Dense(Views.Length, scores, (view, score) =>
                    (residuals[2 * score + 1][view] - residuals[2 * score][view])
                    / 2
                    / (unit.Noise[view] * unit.Noise[view])
                );
        }
        Matrix<double> covariance = spread.TransposeAndMultiply(summing);
        return new CountryFit(
            [.. Views.Select(view => ViewSet.Sources[view.Source].Title).Distinct()],
            last.Point,
            [.. covariance.Cholesky().Factor.ToRowArrays().Select((row, index) => row[..(index + 1)])],
            slopes.ToRowArrays()
        );
    }

    /// <summary>Every view, fitted or not, against a run that meets the scenario's tolerance.</summary>
    public ViewResult[] Check(double[] point)
    {
        if (allViews.Count == 0)
        {
            return [];
        }
        double[][] member = [FittedParameter.ValuesAt(point)];
        using var exact = new ViewModel(Study, allViews, new Members(Names, member), isChecked: true, cancellation);
        (double Source, double Model)[] pairs = exact.Compare(member)[0] ?? throw Failure("at its fitted values");
        study = null;
        return [.. allViews.Zip(pairs, (view, pair) => new ViewResult(view, isFitted(view), pair.Source, pair.Model))];
    }

    private InputException Failure(string when) =>
        new(
            $"the model of {country.Name} fails {when}. Check its data with `hepb country {country.Iso3}`, or "
                + "leave it out."
        );
}
