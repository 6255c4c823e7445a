using HepBGpu.Core;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Binding;

/// <summary>Units are labels for the results; nothing is converted.</summary>
internal static class Units
{
    private const string PerYear = "/year";

    /// <summary>The label of a density's integral over its axis: people/year gives people.</summary>
    public static Label Integrated(Label density, Axis axis) =>
        new(
            density.Unit switch
            {
                "1" => "year",
                string unit when unit.EndsWith(PerYear, StringComparison.Ordinal) => unit[..^PerYear.Length],
                string unit => $"{unit} year",
            },
            (density.Description.Length == 0 ? "" : density.Description + ", ")
                + (axis == Axis.Age ? "integrated over age" : "integrated over time since infection")
        );
}
