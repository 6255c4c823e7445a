using OxyPlot;

namespace HepBGpu.Cli.Plotting;

/// <summary>
/// What the SVG and PNG surfaces share. Text is measured with Helvetica's widths, which Arial and Arimo also have,
/// so the layout is the same in both and needs no font on the machine.
/// </summary>
internal abstract class Canvas : ClippingRenderContext
{
    public sealed override OxySize MeasureText(
        string text,
        string? fontFamily = null,
        double fontSize = 10,
        double fontWeight = 400
    )
    {
        StandardFonts.Helvetica.RegularFont.Measure(
            string.Concat((text ?? "").Select(letter => letter is >= ' ' and <= '~' ? letter : 'n')),
            fontSize,
            out double width,
            out _
        );
        return new OxySize(width, string.IsNullOrEmpty(text) ? 0 : 1.15 * fontSize);
    }

    public sealed override void DrawText(
        ScreenPoint p,
        string text,
        OxyColor fill,
        string? fontFamily = null,
        double fontSize = 10,
        double fontWeight = 400,
        double rotation = 0,
        HorizontalAlignment horizontalAlignment = HorizontalAlignment.Left,
        VerticalAlignment verticalAlignment = VerticalAlignment.Top,
        OxySize? maxSize = null
    )
    {
        if (!string.IsNullOrEmpty(text))
        {
            // Text that is too long for its place shrinks.
            double size =
                fontSize
                * Math.Clamp((maxSize?.Width ?? double.MaxValue) / MeasureText(text, fontSize: fontSize).Width, 0.6, 1);
            double drop =
                size
                * verticalAlignment switch
                {
                    VerticalAlignment.Top => 0.92,
                    VerticalAlignment.Middle => 0.35,
                    _ => -0.23,
                };
            Write(p, drop, text, fill, size, rotation, horizontalAlignment);
        }
    }

    /// <summary>
    /// Writes with the baseline <paramref name="drop"/> below the anchor, then turns about the anchor.
    /// </summary>
    protected abstract void Write(
        ScreenPoint anchor,
        double drop,
        string text,
        OxyColor colour,
        double size,
        double degrees,
        HorizontalAlignment alignment
    );
}
