using System.Globalization;
using System.Xml.Linq;
using OxyPlot;

namespace HepBGpu.Cli.Plotting;

/// <summary>
/// Compact SVG that scales, keeps text as text, and has no ids, so that many can share a page. OxyPlot's own does not.
/// </summary>
internal sealed class SvgCanvas : Canvas
{
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    private readonly XElement root;
    private XElement parent;

    public SvgCanvas(int width, int height, string title)
    {
        parent = root = Element(
            "svg",
            ("width", width),
            ("height", height),
            ("viewBox", $"0 0 {width} {height}"),
            ("role", "img"),
            ("font-family", "Helvetica, Arial, Arimo, 'Liberation Sans', sans-serif"),
            ("stroke-linejoin", "round")
        );
        root.Add(
            new XElement(Svg + "title", title),
            Element("rect", ("width", width), ("height", height), ("fill", "#fff"))
        );
    }

    public override string ToString() =>
        root.ToString(SaveOptions.DisableFormatting).Replace("\r\n", "\n", StringComparison.Ordinal);

    public override void DrawLine(
        IList<ScreenPoint> points,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray = null,
        LineJoin lineJoin = LineJoin.Miter
    ) => Draw(Trace(points), OxyColors.Undefined, stroke, thickness, dashArray);

    public override void DrawPolygon(
        IList<ScreenPoint> points,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray = null,
        LineJoin lineJoin = LineJoin.Miter
    ) => Draw(Trace(points) + "z", fill, stroke, thickness, dashArray);

    public override void DrawRectangle(
        OxyRect rectangle,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode
    ) => DrawRectangles([rectangle], fill, stroke, thickness, edgeRenderingMode);

    public override void DrawRectangles(
        IList<OxyRect> rectangles,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode
    ) =>
        Draw(
            string.Concat(
                rectangles.Select(box =>
                    $"M{Round(box.Left)} {Round(box.Top)}H{Round(box.Right)}V{Round(box.Bottom)}H{Round(box.Left)}z"
                )
            ),
            fill,
            stroke,
            thickness,
            null
        )
            ?.SetAttributeValue("shape-rendering", "crispEdges");

    public override void DrawEllipse(
        OxyRect extents,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode
    ) => DrawEllipses([extents], fill, stroke, thickness, edgeRenderingMode);

    public override void DrawEllipses(
        IList<OxyRect> extents,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode
    )
    {
        XElement group = Element("g", ("fill", Hex(fill)), ("fill-opacity", Opacity(fill)));
        group.Add(
            extents.Select(box =>
                Element("circle", ("cx", Round(box.Center.X)), ("cy", Round(box.Center.Y)), ("r", Round(box.Width / 2)))
            )
        );
        parent.Add(group);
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
        // The length is given, so that a wider fallback font does not run into its neighbours.
        XElement element = Element(
            "text",
            ("x", Round(anchor.X)),
            ("y", Round(anchor.Y + drop)),
            ("font-size", Round(size)),
            ("fill", Hex(colour)),
            (
                "text-anchor",
                alignment switch
                {
                    HorizontalAlignment.Center => "middle",
                    HorizontalAlignment.Right => "end",
                    _ => null,
                }
            ),
            ("textLength", text.Length > 3 ? Round(MeasureText(text, fontSize: size).Width) : null),
            ("lengthAdjust", text.Length > 3 ? "spacingAndGlyphs" : null),
            ("transform", degrees == 0 ? null : $"rotate({Round(degrees)} {Round(anchor.X)} {Round(anchor.Y)})")
        );
        element.Add(text);
        parent.Add(element);
    }

    // A nested viewport clips without the id that a clipPath needs.
    protected override void SetClip(OxyRect clippingRectangle)
    {
        string[] box = Array.ConvertAll(
            [clippingRectangle.Left, clippingRectangle.Top, clippingRectangle.Width, clippingRectangle.Height],
            Round
        );
        parent = double.IsFinite(clippingRectangle.Width + clippingRectangle.Height)
            ? Element(
                "svg",
                ("x", box[0]),
                ("y", box[1]),
                ("width", box[2]),
                ("height", box[3]),
                ("viewBox", string.Join(' ', box))
            )
            : Element("g");
        root.Add(parent);
    }

    protected override void ResetClip()
    {
        if (parent.IsEmpty)
        {
            parent.Remove();
        }
        parent = root;
    }

    private static string Round(double value) => value.ToString("0.#", CultureInfo.InvariantCulture);

    private static string Hex(OxyColor colour) =>
        colour.IsVisible() ? $"#{colour.R:x2}{colour.G:x2}{colour.B:x2}" : "none";

    private static double? Opacity(OxyColor colour) => colour.A is 0 or 255 ? null : Math.Round(colour.A / 255.0, 2);

    private static string Trace(IList<ScreenPoint> points) =>
        points.Count == 0 ? "" : "M" + string.Join(' ', points.Select(point => $"{Round(point.X)},{Round(point.Y)}"));

    private static XElement Element(string name, params (string Name, object? Value)[] attributes) =>
        new(
            Svg + name,
            attributes
                .Where(attribute => attribute.Value is not null)
                .Select(attribute => new XAttribute(attribute.Name, attribute.Value!))
        );

    private XElement? Draw(string path, OxyColor fill, OxyColor stroke, double thickness, double[]? dashes)
    {
        bool stroked = stroke.IsVisible() && thickness > 0;
        if (!path.StartsWith('M') || !(stroked || fill.IsVisible()))
        {
            return null;
        }
        XElement element = Element(
            "path",
            ("d", path),
            ("fill", Hex(fill)),
            ("fill-opacity", Opacity(fill)),
            ("stroke", stroked ? Hex(stroke) : null),
            ("stroke-width", stroked ? thickness : null),
            (
                "stroke-dasharray",
                dashes is null ? null : string.Join(' ', dashes.Select(dash => Round(dash * thickness)))
            )
        );
        parent.Add(element);
        return element;
    }
}
