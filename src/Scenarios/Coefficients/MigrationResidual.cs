using HepBGpu.Core;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;
using HepBGpu.Scenarios.Toml;

namespace HepBGpu.Scenarios.Coefficients;

/// <summary>The net migration rate, by age band and period, that keeps a projection on a population table.</summary>
internal static class MigrationResidual
{
    /// <summary>
    /// A second pass takes up most of what averaging over two cohorts leaves. Solving exactly makes the rates alternate
    /// in sign from band to band.
    /// </summary>
    private const int Passes = 2;

    /// <summary>
    /// Bands with less than about this share of the people are mostly rounding, and are hardly corrected.
    /// </summary>
    private const double SmallShare = 2e-4;

    public static TablePhrase Read(Section spec)
    {
        spec.Allow("residual", "mortality", "births", "every", "bound");
        Setting[] inputs =
        [
            spec["residual"]!,
            spec.Require("mortality", "\"mortality\""),
            spec.Require("births", "\"fertility * population_female * female_share\""),
        ];
        double every = spec["every"]?.AsWhole(1, 50) ?? 5;
        double bound = spec["bound"]?.AsPositive(10) ?? 0.2;

        // A scenario is bound anew whenever its members change, mostly to the same inputs.
        Tuple<object[], Lookup>? last = null;
        Lookup Build(Expr[] values, double[] numbers)
        {
            object[] contents = Contents(values, numbers);
            Tuple<object[], Lookup>? known = last;
            return known?.Item1.SequenceEqual(contents) == true
                ? known.Item2
                : (last = Tuple.Create(contents, Derive(inputs, values, numbers, every, bound))).Item2;
        }
        return new TablePhrase(Axis.Age, Array.ConvertAll(inputs, input => input.AsPhrase()), Build, spec.Location);
    }

    /// <summary>All that decides some expressions' values, in a form that does not depend on their algebra.</summary>
    private static object[] Contents(Expr[] roots, double[] numbers)
    {
        List<Expr> nodes = Expr.Walk(roots);
        string Places(Expr[] some) => string.Join(' ', some.Select(node => nodes.IndexOf(node)));
        return
        [
            Places(roots),
            .. nodes.Select(node =>
                (
                    node.Op,
                    node.Axis,
                    node.Op == Op.Parameter ? numbers[node.Index] : node.Value,
                    node.Table,
                    Places(node.Arguments)
                )
            ),
        ];
    }

    private static Lookup Derive(Setting[] settings, Expr[] inputs, double[] numbers, double every, double bound)
    {
        Lookup[] tables =
        [
            .. Expr.Walk([inputs[0]])
                .Select(node => node.Table)
                .OfType<Lookup>()
                .Where(table => table.Position.Varies && table.Time.Varies),
        ];
        if (
            tables.Length == 0
            || !Array.TrueForAll(tables, table => table.Time.IsLinear)
            || Array.Exists(inputs, input => input.Has(Varies.Tau))
        )
        {
            throw settings[0]
                .Error(
                    "the residual needs a population by age that changes over the years",
                    "Name a table with 'age', 'year', total_over = \"age\" and interpolate = \"year\"."
                );
        }
        double[] years = Thinned(
            [
                .. tables
                    .SelectMany(table => table.Time.Points)
                    .Select(year => Math.Round(year / CohortProjection.Step) * CohortProjection.Step)
                    .Distinct()
                    .Order(),
            ],
            every
        );
        double oldest = tables.Max(table => table.Position.Points[^1]);
        if (oldest is <= 0 or > Limits.AgeMax || years[^1] - years[0] > Limits.Years / 10)
        {
            throw settings[0]
                .Error("this table's ages or years span too much for a population", "Check which columns hold them.");
        }

        int bands = (int)Math.Ceiling(oldest / every);
        var projection = new CohortProjection(settings, inputs, numbers, bands, every, years[0]);
        List<double[]> rates = [];
        foreach ((double from, double to) in years.Zip(years.Skip(1)))
        {
            projection.Begin(from, to);
            double[] target = projection.Tabulated(to);
            double[] rate = new double[bands];
            for (int pass = 0; pass < Passes; pass++)
            {
                double[] change = ByCohort(target, projection.Try(rate), to - from, every);
                rate = [.. rate.Zip(change, (value, more) => Math.Clamp(value + more, -bound, bound))];
            }

            // What is left of the total is spread over all ages.
            double rest = Math.Log(target.Sum() / projection.Try(rate).Sum()) / (to - from);
            rate = Array.ConvertAll(rate, value =>
                Math.Clamp(value + (double.IsFinite(rest) ? rest : 0), -bound, bound)
            );
            projection.Commit(rate);
            rates.Add(rate);
        }
        var ages = new Knots([.. Enumerable.Range(0, bands).Select(band => band * every)], false);

        // The last year counts whole, or a run that ends with the table would show no migrants in its last output.
        return new KnotGrid(new Knots(years[..^1], false), ages, [.. rates])
            .Bounded(years[0], 0, years[^1] + 1, 0)
            .ToLookup();
    }

    /// <summary>The table's first and last years, and those between that are at least so far apart.</summary>
    private static double[] Thinned(double[] years, double every)
    {
        List<double> kept = [years[0]];
        foreach (double year in years.Where(year => year >= kept[^1] + every && year < years[^1]))
        {
            kept.Add(year);
        }
        return [.. kept, Math.Max(years[^1], years[0] + CohortProjection.Step)];
    }

    /// <summary>
    /// A cohort's rate is log(table / projected) over its time alive in the period. Each band gets the mean rate of the
    /// cohorts that cross it: someone of age a with s years of the period left ends it in the band of a + s.
    /// </summary>
    private static double[] ByCohort(double[] target, double[] projected, double length, double width)
    {
        const int Samples = 8;
        double small = SmallShare * target.Sum() + double.Epsilon;
        double Rate(int band) =>
            band >= target.Length
                ? 0
                : Math.Log((target[band] + small) / (projected[band] + small)) / Math.Min(length, (band + 0.5) * width);

        // Age and time are sampled on grids of different sizes, so that no sample falls on the line between two
        // cohorts.
        double[] bandsAhead =
        [
            .. Enumerable
                .Range(0, 2 * Samples)
                .SelectMany(age =>
                    Enumerable
                        .Range(0, Samples)
                        .Select(time => (age + 0.5) / (2 * Samples) + (time + 0.5) / Samples * length / width)
                ),
        ];
        double[] rates = [.. Enumerable.Range(0, target.Length + (int)bandsAhead[^1]).Select(Rate)];
        return [.. target.Select((_, band) => bandsAhead.Average(ahead => rates[band + (int)ahead]))];
    }
}
