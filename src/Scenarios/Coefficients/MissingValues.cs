using HepBGpu.Scenarios.Toml;

namespace HepBGpu.Scenarios.Coefficients;

/// <summary>Fills missing values in the way that the scenario states.</summary>
internal static class MissingValues
{
    public const string Choices = "missing = \"previous\", missing = \"interpolate\" or a number";

    /// <summary>
    /// Fills the NaNs of a line of values that stand at the given points. "previous" and "interpolate" leave leading
    /// ones.
    /// </summary>
    public static void Fill(Setting rule, double[] points, double[] values)
    {
        string? kind = rule.Value is double ? null : rule.AsChoice("previous", "interpolate");
        for (int index = 0, known = -1; index < values.Length; index++)
        {
            if (!double.IsNaN(values[index]))
            {
                for (int gap = known + 1; kind == "interpolate" && known >= 0 && gap < index; gap++)
                {
                    values[gap] = double.Lerp(
                        values[known],
                        values[index],
                        (points[gap] - points[known]) / (points[index] - points[known])
                    );
                }
                known = index;
            }
            else
            {
                double previous = known < 0 ? double.NaN : values[known];
                values[index] = kind is null ? rule.AsNumber() : previous;
            }
        }
    }
}
