using HepBGpu.Core;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Calibration;
using HepBGpu.Scenarios.Reading;
using HepBGpu.Scenarios.Sweeps;

namespace HepBGpu.Analysis.Fitting;

/// <summary>
/// Sets a run up to record what the surveys need, and reads each row's value from a member's results. Ages come
/// from profiles at the surveys' times: an integral for each range of ages would give the solver a break at each of its
/// ends.
/// </summary>
internal sealed class ObservationModel
{
    private readonly IReadOnlyList<Observation> rows;
    private readonly (SurveyedQuantity Numerator, SurveyedQuantity Denominator)[] quantityPairs;
    private readonly (int Index, double Weight)[][] times;
    private readonly (int Index, double Weight)[][] ages;
    private readonly double[] numbers;

    public ObservationModel(FitPlan plan, IReadOnlyList<Observation> rows, Design design)
    {
        this.rows = rows;
        List<Phrase> phrases =
        [
            .. rows.SelectMany(row => new[] { row.Stratum.Numerator, row.Stratum.Denominator }).Distinct(),
        ];
        Overrides overrides = plan.Study.Overrides;
        IEnumerable<NamedValue> integrals = phrases.Select(
            (phrase, index) =>
                new NamedValue(
                    new NamePhrase(NameOf(index), phrase.Location),
                    new CallPhrase("integral", [phrase], phrase.Location)
                )
        );
        Study study = ExternalDraws.With(
            plan.Study,
            design,
            overrides with
            {
                Outputs = [.. overrides.Outputs, .. integrals],
            }
        );
        Expr[] totals = [.. phrases.Select((_, index) => study.Model.FindSeries(NameOf(index))!.Value)];

        // A row without an age counts all ages, and what does not lie over age is the same at each.
        Expr Quantity(Phrase phrase, Observation row)
        {
            Expr total = totals[phrases.IndexOf(phrase)];
            bool countsAllAges = total.Op != Op.Integral || (row.Ages is null && total[0].Has(Varies.Local));
            return countsAllAges ? total
                : IsInProfiles(total[0], study.Grid) ? total[0]
                : throw phrase.Location.Error(
                    "a survey by age cannot count what is weighed by tau, uses a kernel, or lies along a tau of "
                        + "its own length",
                    "Count whole compartments over age, or leave out the survey's ages."
                );
        }

        (Expr Numerator, Expr Denominator)[] ratios =
        [
            .. rows.Select(row => (Quantity(row.Stratum.Numerator, row), Quantity(row.Stratum.Denominator, row))),
        ];
        RefuseMixedExtent(rows, ratios, totals, phrases);
        Expr[] quantities = [.. ratios.SelectMany(ratio => new[] { ratio.Numerator, ratio.Denominator }).Distinct()];

        // The totals are recorded too, so that the tolerance applies to what is fitted.
        List<Expr> recorded =
        [
            .. quantities
                .SelectMany(SurveyedQuantity.Leaves)
                .Where(leaf => !leaf.Has(Varies.LocalState))
                .Union(totals.Where(total => total.Op == Op.Integral && total[0].Has(Varies.LocalState))),
        ];
        if (recorded.Count == 0)
        {
            throw phrases[0]
                .Location.Error(
                    "no numerator or denominator uses a compartment, so the model has no bearing on the surveys",
                    "Write them with compartments, integrals or outputs."
                );
        }
        times =
        [
            .. rows.Select(row => Weights.At((row.Time - study.Grid.Start) / study.Grid.Every, study.Grid.Intervals)),
        ];
        int[] profiled =
        [
            .. times
                .Where((_, row) => ratios[row].Numerator.Has(Varies.Local) || ratios[row].Denominator.Has(Varies.Local))
                .SelectMany(weights => weights)
                .Select(weight => weight.Index)
                .Distinct(),
        ];
        Grid grid = plan.GridUpTo(Math.Max(1, times.Max(weights => weights[^1].Index)), profiled);
        ages =
        [
            .. rows.Select(row =>
                grid.KeepsProfiles && row.Ages is (double from, double to)
                    ? Weights.Over(from / grid.AgeEvery, to / grid.AgeEvery, grid.ProfileAges - 1)
                    : [(0, 1.0)]
            ),
        ];
        numbers = study.NewParameters();
        Scenario = new Scenario(
            study with
            {
                Grid = grid,
                Series = [.. recorded.Select((value, index) => new Series(NameOf(index), value, new Label("1", "")))],
            }
        );
        Dictionary<Expr, SurveyedQuantity> made = quantities.ToDictionary(
            quantity => quantity,
            quantity => new SurveyedQuantity(Scenario.Study, quantity)
        );
        quantityPairs = Array.ConvertAll(ratios, ratio => (made[ratio.Numerator], made[ratio.Denominator]));
    }

    public Scenario Scenario { get; }

    public double[] Values(MemberResult member, Draw draw)
    {
        draw.Parameters.CopyTo(numbers, 0);
        var results = new SurveyedQuantity.MemberValues(member, numbers);
        return
        [
            .. rows.Select(
                (_, row) =>
                    quantityPairs[row].Numerator.Sum(results, times[row], ages[row])
                    / quantityPairs[row].Denominator.Sum(results, times[row], ages[row])
                    * Width(rows[row])
            ),
        ];
    }

    /// <summary>
    /// Whether the kept profiles, which are by age, and the series are enough to work out a quantity.
    /// </summary>
    private static bool IsInProfiles(Expr quantity, Grid grid) =>
        (grid.TauMax == grid.AgeMax || !quantity.LiesOn(Axis.Tau))
        && !Expr.Walk([quantity], node => node.Op == Op.Integral)
            .Exists(node => node.Op is Op.OverTau or Op.OverPartners);

    /// <summary>The weights give a mean over ages, which this makes a total.</summary>
    private static double Width(Observation row) =>
        row.Stratum.IsTotal && row.Ages is (double from, double to) ? to - from : 1;

    private static string NameOf(int index) => $"surveyed_{index}";

    /// <summary>Over all ages, C / 1 would be the integral of a proportion, and no proportion itself.</summary>
    private static void RefuseMixedExtent(
        IReadOnlyList<Observation> rows,
        (Expr Numerator, Expr Denominator)[] ratios,
        Expr[] totals,
        List<Phrase> phrases
    )
    {
        foreach ((Observation row, (Expr numerator, Expr denominator)) in rows.Zip(ratios))
        {
            if (row.Stratum.IsTotal && row.Ages is not null && !numerator.Has(Varies.Local))
            {
                throw row.Stratum.Numerator.Location.Error(
                    "the survey has totals by age, and this numerator does not lie over age",
                    "Write it with compartments or named flows, or leave out the survey's ages."
                );
            }
            if (
                row.Ages is null
                && !row.Stratum.IsTotal
                && numerator == totals[phrases.IndexOf(row.Stratum.Numerator)]
                && numerator.Op == Op.Integral
                && !denominator.Has(Varies.State)
            )
            {
                throw row.Stratum.Denominator.Location.Error(
                    "the numerator lies over age, and the survey names no ages",
                    "Add 'age', or write the denominator with compartments to count all ages."
                );
            }
        }
    }
}
