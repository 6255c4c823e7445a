using System.Text.Json.Nodes;
using HepBGpu.Analysis;

namespace HepBGpu.Cli.Calibration;

/// <summary>Uncertain numbers, for people and for JSON.</summary>
internal static class Estimates
{
    public static string Show(double value) => Math.Abs(value) is >= 1000 and < 1e15 ? $"{value:#,0}" : $"{value:g4}";

    /// <summary>JSON has no infinity or NaN.</summary>
    public static JsonNode? Json(double value) => double.IsFinite(value) ? value : null;

    public static JsonObject Json(Interval interval) =>
        new()
        {
            ["mean"] = Json(interval.Mean),
            ["median"] = Json(interval.Median),
            ["low"] = Json(interval.Low),
            ["high"] = Json(interval.High),
        };

    public static JsonArray List(IEnumerable<JsonNode?> items) => [.. items];
}
