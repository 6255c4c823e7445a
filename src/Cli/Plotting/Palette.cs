using System.Xml;
using OxyPlot;

namespace HepBGpu.Cli.Plotting;

/// <summary>The look that all figures share.</summary>
internal static class Palette
{
    public static readonly OxyColor Ink = OxyColor.Parse("#222222");
    public static readonly OxyColor Grey = OxyColor.Parse("#888888");
    public static readonly OxyColor Alarm = OxyColor.Parse("#d55e00");
    public static readonly OxyColor Grid = OxyColor.Parse("#e8e8e8");

    // Okabe and Ito's colours, which colour-blind readers can tell apart.
    private static readonly string[] Distinct =
    [
        "#0072b2",
        "#d55e00",
        "#009e73",
        "#cc79a7",
        "#e69f00",
        "#56b4e9",
        "#000000",
        "#f0e442",
    ];

    /// <summary>Viridis, whose lightness rises evenly.</summary>
    public static OxyPalette Heat => OxyPalettes.Viridis(48);

    /// <summary>Blue below zero, white at it, and red above.</summary>
    public static OxyPalette Signed =>
        OxyPalette.Interpolate(
            49,
            OxyColor.Parse("#08407a"),
            Colour(5),
            OxyColors.White,
            Colour(4),
            OxyColor.Parse("#9c2a00")
        );

    /// <summary>The colours of series, from 0. A negative number is grey.</summary>
    public static OxyColor Colour(int index) => index < 0 ? Grey : OxyColor.Parse(Distinct[index % Distinct.Length]);

    public static OxyColor Faded(OxyColor colour, double opacity) => OxyColor.FromAColor((byte)(255 * opacity), colour);

    /// <summary>Text that neither XML nor OxyPlot's markup for indices will act on.</summary>
    public static string? Plain(string? text) =>
        text is null
            ? null
            : string.Concat(
                    text.Select(letter => char.IsControl(letter) || !XmlConvert.IsXmlChar(letter) ? ' ' : letter)
                )
                .Replace("^{", "^ {", StringComparison.Ordinal)
                .Replace("_{", "_ {", StringComparison.Ordinal);
}
