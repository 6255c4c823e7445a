using System.Security.Cryptography;
using System.Text;
using HepBGpu.Analysis.Countries;
using HepBGpu.Core;

namespace HepBGpu.Analysis.Pooling;

/// <summary>One country's fit, and how it meets its views.</summary>
/// <param name="Country">Whose.</param>
/// <param name="Fit">The posterior.</param>
/// <param name="Views">Fitted or not.</param>
/// <param name="IsSettled">Whether a further round would leave its modelled values about as they are.</param>
internal sealed record CalibratedCountry(Country Country, CountryFit Fit, ViewResult[] Views, bool IsSettled);

/// <summary>
/// Fits all countries together by Gauss-Newton. Each round linearises every country's model, and solves the mixed model
/// of <see cref="Hierarchy"/> on those lines exactly, which gives the next points.
/// </summary>
internal sealed class JointFit
{
    public const int MostRounds = 25;

    /// <summary>
    /// A country is run again while a round would change the log of a modelled value by more than this.
    /// </summary>
    private const double Settled = 0.02;

    /// <summary>After these, the variances stay and the steps are damped, so that no country swings for ever.</summary>
    private const int FullRounds = 8;
    private const double Damping = 0.7;
    private const double LongestStep = 1;
    private const int VarianceSteps = 3,
        NoiseSteps = 3;

    private readonly CountryCalibration[] countries;
    private readonly NaturalHistory history;
    private readonly ParallelOptions parallel;

    public JointFit(
        IReadOnlyList<Country> chosen,
        CountryData data,
        ViewSet views,
        Func<View, bool> isFitted,
        ParallelOptions parallel
    )
    {
        this.parallel = parallel;
        history = data.Has(NaturalHistory.File)
            ? NaturalHistory.Summarise(NaturalHistory.ReadRows(data))
            : FitSet.Shipped.NaturalHistory;
        countries =
        [
            .. chosen.Select(country => new CountryCalibration(
                country,
                views.Of(country),
                isFitted,
                data,
                parallel.CancellationToken
            )),
        ];
        if (countries.All(country => country.Views.Length == 0))
        {
            throw new InputException(
                $"{data.Folder}: there is no estimate to fit for these countries. docs/calibration.md lists the files."
            );
        }
        IEnumerable<string> inputs = Threads
            .Map(countries, parallel, country => country.Study)
            .SelectMany(study => study.Inputs.Select(input => input.Hash).Append(study.Syntax.Source.Text))
            .Concat(views.Hashes)
            .Concat(countries.SelectMany(country => country.Views).Select(view => $"{view.Source} {view.Year}"))
            .Append(Product.Version);
        Inputs = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', inputs))));
    }

    /// <summary>A hash of all that the result depends on.</summary>
    public string Inputs { get; }

    public bool CanResume(CalibrationState state) =>
        state.Countries.Length == countries.Length
        && Hierarchy.Deviations().Keys.All(kind => state.Deviations.GetValueOrDefault(kind) > 0)
        && state
            .Countries.Zip(countries)
            .All(pair =>
                pair.First?.Point.Length == FittedParameter.All.Length
                && pair.First.Slopes.Length == FittedParameter.All.Length
                && pair.First.Slopes.Append(pair.First.Residuals).All(row => row?.Length == pair.Second.Views.Length)
            );

    /// <summary>The state after each round, with how many countries it ran, until all have settled.</summary>
    public IEnumerable<(CalibrationState State, int Moved)> Run(CalibrationState? state)
    {
        if (state is null)
        {
            state = new CalibrationState(
                Inputs,
                1,
                Threads.Map(countries, parallel, country =>
                    country.Linearise(Hierarchy.CentreOf(country.Country), null)
                ),
                Hierarchy.Deviations()
            );
            yield return (state, countries.Length);
        }
        while (state.Round < MostRounds)
        {
            CalibrationState last = state;
            Unit[] units = UnitsOf(last, isCut: true);
            Dictionary<string, double> deviations = last.Round is >= 3 and < FullRounds
                ? Learn(units, last.Deviations)
                : last.Deviations;
            double[][] targets = Targets(new MixedModel(units, deviations), units);
            int[] moving = [.. Enumerable.Range(0, countries.Length).Where(index => !IsSettled(last, targets, index))];
            Linearisation[] next = [.. last.Countries];
            Threads.For(moving.Length, parallel, place =>
            {
                Linearisation from = last.Countries[moving[place]];
                next[moving[place]] = countries[moving[place]]
                    .Linearise(Towards(from.Point, targets[moving[place]], last.Round), from);
            });
            if (moving.Length == 0)
            {
                yield break;
            }
            state = new CalibrationState(Inputs, last.Round + 1, next, deviations);
            yield return (state, moving.Length);
        }
    }

    /// <param name="state">The last.</param>
    /// <param name="progress">Called as each country is done, from any thread.</param>
    public (FitSet Fits, CalibratedCountry[] Countries) Finish(CalibrationState state, Action progress)
    {
        Unit[] cut = UnitsOf(state, isCut: true);
        double[][] targets = Targets(new MixedModel(cut, state.Deviations), cut);

        // The spread is that of the whole model, so that a draw with more carriers has less disease in each.
        Unit[] units = UnitsOf(state, isCut: false);
        var model = new MixedModel(units, state.Deviations);
        CalibratedCountry[] done = Threads.Map([.. countries.Index()], parallel, each =>
        {
            (int index, CountryCalibration country) = each;

            // The last step is not run first, so it is taken only where it is small.
            bool isSettled = state.Countries[index].ChangeTo(targets[index]) <= 2 * Settled;
            Linearisation last = state.Countries[index] with
            {
                Point = isSettled ? targets[index] : state.Countries[index].Point,
            };
            CountryFit fit = country.Finish(last, units[index], model.Posteriors[index], history);
            var result = new CalibratedCountry(country.Country, fit, country.Check(fit.Mean), isSettled);
            progress();
            return result;
        });
        return (FitSet.Of(history, done.Select(each => (each.Country, each.Fit))), done);
    }

    private static bool IsSettled(CalibrationState state, double[][] targets, int index) =>
        state.Countries[index].ChangeTo(targets[index]) <= Settled;

    /// <summary>Infection does not wait for liver disease, which has no bearing on it.</summary>
    private static double[] Towards(double[] from, double[] to, int round)
    {
        ILookup<bool, double> lengths = FittedParameter
            .All.Index()
            .ToLookup(
                each => each.Item.IsOfLiver,
                each => Math.Abs(to[each.Index] - from[each.Index]) / Hierarchy.StepOf(each.Index)
            );
        double Share(FittedParameter parameter) =>
            Math.Min(round < FullRounds ? 1 : Damping, LongestStep / lengths[parameter.IsOfLiver].Max());
        return
        [
            .. FittedParameter.All.Select((parameter, index) => double.Lerp(from[index], to[index], Share(parameter))),
        ];
    }

    private static Dictionary<string, double> Learn(Unit[] units, Dictionary<string, double> deviations)
    {
        Dictionary<string, double> priors = Hierarchy.Deviations();
        for (int step = 0; step < VarianceSteps; step++)
        {
            var model = new MixedModel(units, deviations);
            deviations = new(deviations);
            foreach (string kind in Hierarchy.Learnt)
            {
                deviations[kind] = model.Updated(kind, deviations[kind], priors[kind], Hierarchy.PriorWeight);
            }
        }
        return deviations;
    }

    private Unit[] UnitsOf(CalibrationState state, bool isCut)
    {
        Unit[] units =
        [
            .. state.Countries.Zip(countries, (line, country) => line.ToUnit(country.Country, country.Views, isCut)),
        ];
        for (int step = 0; step < NoiseSteps; step++)
        {
            units =
            [
                .. units.Zip(new MixedModel(units, state.Deviations).Posteriors, (unit, posterior) =>
                    unit.Reweighed(posterior.Mean, Hierarchy.Noise, Hierarchy.Freedom)
                ),
            ];
        }
        return units;
    }

    private double[][] Targets(MixedModel model, Unit[] units) =>
        [
            .. countries.Select(
                (country, index) =>
                    Hierarchy
                        .CentreOf(country.Country)
                        .Zip(
                            Linearisation.Summing(country.Country, units[index].Terms.Count)
                                * model.Posteriors[index].Mean,
                            (centre, effects) => centre + effects
                        )
                        .ToArray()
            ),
        ];
}
