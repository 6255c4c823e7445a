using System.Text.Json.Nodes;
using HepBGpu.Models.Binding;

namespace HepBGpu.Cli.Analyses;

/// <summary>Numbers of an analysis, for JSON and for tables.</summary>
internal static class NumberFormats
{
    /// <summary>JSON has no infinity or NaN, so they become null.</summary>
    public static JsonNode? Json(double value) => double.IsFinite(value) ? value : null;

    public static JsonArray Json(IEnumerable<double> values) => [.. values.Select(Json)];

    public static JsonArray Json<T>(IEnumerable<T> items, Func<T, JsonNode?> convert) => [.. items.Select(convert)];

    /// <summary>Adds each series under its name. The keys that are there already keep their meaning.</summary>
    public static JsonObject WithSeries(this JsonObject state, Model model, double[] values)
    {
        foreach ((Series series, double value) in model.Series.Zip(values))
        {
            state.TryAdd(series.Name, Json(value));
        }
        return state;
    }

    public static string Show(double value) =>
        value switch
        {
            double.NaN => "-",
            double.PositiveInfinity => "infinite",
            double.NegativeInfinity => "none",
            _ => $"{value:g7}",
        };
}
