using HepBGpu.Analysis.Summaries;
using HepBGpu.Cli.Pages;
using HepBGpu.Cli.Plotting;
using HepBGpu.Core;
using HepBGpu.Results;
using HepBGpu.Results.Hdf5;

namespace HepBGpu.Cli.Reports;

/// <summary>The charts that <c>plot</c> and <c>report</c> draw of the solved members.</summary>
/// <param name="results">The members.</param>
/// <param name="log">Whether outcomes go on a log scale.</param>
internal sealed class ResultCharts(ResultSet results, bool log = false)
{
    public const int MostPoints = 500;
    public const int MostForTrends = 100_000;
    public const int MostAlongLines = 1001;
    public const int MostAlongMaps = 201;
    public const int MostSlices = 5;

    private readonly Dictionary<(string, int), (double[] Few, double[] Many)> gathered = [];

    /// <summary>At most so many evenly spaced indices, with both ends.</summary>
    public static int[] Thin(long length, int most) =>
        [
            .. Enumerable
                .Range(0, (int)Math.Min(length, most))
                .Select(index => length <= most ? index : (int)Math.Round(index * (length - 1.0) / (most - 1))),
        ];

    /// <summary>A parameter that spans decades, and crowds at the low end, is easier to read on a log scale.</summary>
    public static Scale ScaleFor(ResultArray array, double[] values) =>
        Scale.Of(
            array.Name,
            array.Label,
            Quantiles.Of([.. values]) is { Least: > 0 } spread
                && spread.Most > 30 * spread.Least
                && spread.Median < 0.2 * spread.Most
        );

    public static string Title(ResultArray array) =>
        array.Label.Description is { Length: > 0 and <= 56 } description
        && description != array.Name
        && !array.Name.StartsWith(description + "_by_", StringComparison.Ordinal)
            ? $"{array.Name}: {description}"
            : array.Name;

    public Chart OverTime(ResultArray series)
    {
        int[] kept = Thin(series.Shape[1], MostAlongLines);
        double[] times = Coordinate(series.Dimensions[1], kept);
        Quantiles[] spreads = Quantiles.Of(results, series, kept);
        var chart = new Chart(Title(series), "year", ValueScale(series));
        return results.Solved == 1
            ? chart.Line(times, spreads.Select(spread => spread.Median))
            : chart
                .Band(
                    times,
                    spreads.Select(spread => spread.Low),
                    spreads.Select(spread => spread.High),
                    "95% of members",
                    opacity: 0.16
                )
                .Band(
                    times,
                    spreads.Select(spread => spread.LowerQuartile),
                    spreads.Select(spread => spread.UpperQuartile),
                    "50%",
                    opacity: 0.32
                )
                .Line(times, spreads.Select(spread => spread.Median), "median");
    }

    public Chart HeatMap(ResultArray profile)
    {
        int[] times = Thin(profile.Shape[1], MostAlongMaps);
        int[] ages = Thin(profile.Shape[2], MostAlongMaps);
        double[] mean = results.Mean(profile);
        return new Chart(Title(profile) + (results.Solved > 1 ? ", mean" : ""), "year", AxisScale(profile)).HeatMap(
            Coordinate(profile.Dimensions[1], times),
            Coordinate(profile.Dimensions[2], ages),
            (time, age) => mean[times[time] * profile.Shape[2] + ages[age]],
            ValueScale(profile)
        );
    }

    /// <summary>Profiles at the given times or states, or else at a few that span them.</summary>
    public Chart Slices(ResultArray profile, int[]? slices = null)
    {
        slices ??= Thin(profile.Shape[1], MostSlices);
        int[] kept = Thin(profile.Shape[2], MostAlongLines);
        double[] ages = Coordinate(profile.Dimensions[2], kept);
        double[] names = Coordinate(profile.Dimensions[1], slices);
        Quantiles[][] spreads =
        [
            .. Quantiles
                .Of(
                    results,
                    profile,
                    [.. slices.SelectMany(slice => kept.Select(age => slice * (int)profile.Shape[2] + age))]
                )
                .Chunk(kept.Length),
        ];
        var chart = new Chart(Title(profile), AxisScale(profile), ValueScale(profile));
        string prefix = profile.Dimensions[1] switch
        {
            Contents.State => "state ",
            _ when slices.Length > 3 => "",
            _ => "year ",
        };
        foreach ((int index, Quantiles[] slice) in spreads.Index().Where(slice => slice.Item[0].Count > 0))
        {
            // Bands of many years would hide one another.
            if (index == slices.Length - 1 || profile.Dimensions[1] == Contents.State)
            {
                chart.Band(
                    ages,
                    slice.Select(spread => spread.LowerQuartile),
                    slice.Select(spread => spread.UpperQuartile)
                );
            }
            chart.Line(ages, slice.Select(spread => spread.Median), prefix + Numbers.Show(names[index]));
        }
        return chart;
    }

    /// <summary>The share of members at or below each value, which needs no choice of bins.</summary>
    public Chart Distribution(ResultArray array, int column = 0, bool? onLog = null)
    {
        double[] values = [.. Values(array, column).Many.Where(value => !double.IsNaN(value)).Order()];
        int[] kept = Thin(values.Length, MostPoints);
        return new Chart(
            Title(array),
            Scale.Of(array.Name, array.Label, onLog ?? log),
            new Scale("% of members at or below", Min: 0, Max: 102)
        ).Line(
            kept.SelectMany(index => new[] { values[index], values[index] }),
            kept.SelectMany((index, place) => new[] { place == 0 ? 0 : kept[place - 1] + 1, index + 1 })
                .Select(count => 100.0 * count / values.Length)
        );
    }

    /// <summary>An outcome against a parameter: at one time, or in each endemic state.</summary>
    public Chart Against(ResultArray outcome, int column, ResultArray parameter)
    {
        (double[] fewX, double[] manyX) = Values(parameter, 0);
        string when = outcome.Dimensions is [_, DatasetNames.Time]
            ? $" in year {Numbers.Show(Coordinate(DatasetNames.Time, [column])[0])}"
            : "";
        var chart = new Chart(
            $"{outcome.Name}{when}, by {parameter.Name}",
            ScaleFor(parameter, fewX),
            ValueScale(outcome)
        );
        (double radius, double opacity) = fewX.Length > 60 ? (2, 0.45) : (3.5, 0.9);
        if (outcome.Dimensions is [_, Contents.State])
        {
            int[] states = Thin(outcome.Shape[1], int.MaxValue);
            double[] x = [.. states.SelectMany(_ => fewX)];
            double[] y = [.. states.SelectMany(state => Values(outcome, state).Few)];
            double[] stable = [.. states.SelectMany(state => Values(results.File[Contents.Stable], state).Few)];
            return chart
                .Points(
                    x,
                    y.Select((value, index) => stable[index] == 1 ? value : double.NaN),
                    "stable state",
                    radius: radius,
                    opacity: opacity
                )
                .Points(
                    x,
                    y.Select((value, index) => stable[index] == 0 ? value : double.NaN),
                    "unstable state",
                    radius: radius,
                    opacity: opacity
                );
        }
        (double[] fewY, double[] manyY) = Values(outcome, column);
        List<(double X, double[] Y)> bins = Bins.Of(manyX, manyY);
        chart.Points(
            fewX,
            fewY,
            fewX.Length < results.Solved ? $"{fewX.Length} of {Readable.Count(results.Solved)} members" : "members",
            radius: radius,
            opacity: opacity
        );
        return bins.Count > 1 && results.Contents.Parameters.Length > 1
            ? chart.Line(bins.Select(bin => bin.X), bins.Select(bin => Quantiles.Of(bin.Y).Median), "median")
            : chart;
    }

    private static Scale AxisScale(ResultArray profile) =>
        profile.Dimensions[2] == DatasetNames.Tau ? "time since infection (years)" : "age (years)";

    private Scale ValueScale(ResultArray array) =>
        Scale.Of(
            array.Dimensions.Length == 3
                ? array.Name.Replace(DatasetNames.Profile(""), "", StringComparison.Ordinal)
                : array.Name,
            array.Label,
            log
        );

    private double[] Coordinate(string name, int[] indices)
    {
        double[] all = results.File.Numbers(name);
        return Array.ConvertAll(indices, index => all[index]);
    }

    /// <summary>
    /// A column in the members that are drawn as points, and in the many from which trends are taken.
    /// </summary>
    private (double[] Few, double[] Many) Values(ResultArray array, int column)
    {
        if (gathered.Count > 32)
        {
            gathered.Clear();
        }
        if (!gathered.TryGetValue((array.Name, column), out (double[], double[]) values))
        {
            gathered[(array.Name, column)] = values = (
                results.Gather(array, results.Sample(MostPoints), column),
                results.Gather(array, results.Sample(MostForTrends), column)
            );
        }
        return values;
    }
}
