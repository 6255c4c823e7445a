using OxyPlot;
using SkiaSharp;

namespace HepBGpu.Cli.Plotting;

/// <summary>
/// Draws with Skia, in an embedded font. OxyPlot's own adapter needs HarfBuzz and the machine's fonts.
/// </summary>
internal sealed class PngCanvas : Canvas, IDisposable
{
    private const float PixelsPerUnit = 2;

    private static readonly Lazy<SKTypeface> Typeface = new(() =>
        SKTypeface.FromStream(typeof(PngCanvas).Assembly.GetManifestResourceStream("Arimo.ttf"))
    );

    private readonly SKBitmap bitmap;
    private readonly SKCanvas canvas;

    public PngCanvas(int width, int height)
    {
        bitmap = new SKBitmap((int)(width * PixelsPerUnit), (int)(height * PixelsPerUnit), isOpaque: true);
        canvas = new SKCanvas(bitmap);
        canvas.Clear(SKColors.White);
        canvas.Scale(PixelsPerUnit);
    }

    public void Save(Stream stream)
    {
        using SKPixmap pixels = bitmap.PeekPixels();
        using SKData png = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.NoFilters, 6))!;
        png.SaveTo(stream);
    }

    public override void DrawLine(
        IList<ScreenPoint> points,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray = null,
        LineJoin lineJoin = LineJoin.Miter
    ) =>
        Draw(
            path => path.AddPoly([.. points.Select(Point)], close: false),
            OxyColors.Undefined,
            stroke,
            thickness,
            dashArray
        );

    public override void DrawPolygon(
        IList<ScreenPoint> points,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray = null,
        LineJoin lineJoin = LineJoin.Miter
    ) => Draw(path => path.AddPoly([.. points.Select(Point)]), fill, stroke, thickness, dashArray);

    // Smoothed edges would show as seams between the cells of a map.
    public override void DrawRectangle(
        OxyRect rectangle,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode
    ) => Draw(path => path.AddRect(Box(rectangle)), fill, stroke, thickness, smooth: false);

    public override void DrawEllipse(
        OxyRect extents,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode
    ) => Draw(path => path.AddOval(Box(extents)), fill, stroke, thickness);

    public void Dispose()
    {
        canvas.Dispose();
        bitmap.Dispose();
    }

    protected override void Write(
        ScreenPoint anchor,
        double drop,
        string text,
        OxyColor colour,
        double size,
        double degrees,
        HorizontalAlignment alignment
    )
    {
        using var font = new SKFont(Typeface.Value, (float)size)
        {
            Subpixel = true,
            LinearMetrics = true,
            Hinting = SKFontHinting.None,
        };
        using var paint = new SKPaint { Color = Colour(colour), IsAntialias = true };
        canvas.Save();
        canvas.Translate(Point(anchor));
        canvas.RotateDegrees((float)degrees);
        canvas.DrawText(
            text,
            0,
            (float)drop,
            alignment switch
            {
                HorizontalAlignment.Center => SKTextAlign.Center,
                HorizontalAlignment.Right => SKTextAlign.Right,
                _ => SKTextAlign.Left,
            },
            font,
            paint
        );
        canvas.Restore();
    }

    protected override void SetClip(OxyRect clippingRectangle)
    {
        canvas.Save();
        if (double.IsFinite(clippingRectangle.Width + clippingRectangle.Height))
        {
            canvas.ClipRect(Box(clippingRectangle));
        }
    }

    protected override void ResetClip() => canvas.Restore();

    private static SKPoint Point(ScreenPoint point) => new((float)point.X, (float)point.Y);

    private static SKRect Box(OxyRect box) => new((float)box.Left, (float)box.Top, (float)box.Right, (float)box.Bottom);

    private static SKColor Colour(OxyColor colour) => new(colour.R, colour.G, colour.B, colour.A);

    private void Draw(
        Action<SKPath> trace,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        double[]? dashes = null,
        bool smooth = true
    )
    {
        using var path = new SKPath();
        trace(path);
        using var paint = new SKPaint
        {
            Color = Colour(fill),
            IsAntialias = smooth,
            StrokeJoin = SKStrokeJoin.Round,
        };
        if (fill.IsVisible())
        {
            canvas.DrawPath(path, paint);
        }
        if (stroke.IsVisible() && thickness > 0)
        {
            using SKPathEffect? pattern = dashes is null
                ? null
                : SKPathEffect.CreateDash(Array.ConvertAll(dashes, dash => (float)(dash * thickness)), 0);
            paint.Color = Colour(stroke);
            paint.IsStroke = true;
            paint.StrokeWidth = (float)thickness;
            paint.PathEffect = pattern;
            canvas.DrawPath(path, paint);
        }
    }
}
