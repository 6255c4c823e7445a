using System.Xml.Linq;
using HepBGpu.Cli.Plotting;
using SkiaSharp;

namespace HepBGpu.Tests.Cli.Plotting;

public sealed class FigureTests : IDisposable
{
    private static readonly double[] Steps = [1, 2, 3, 5, 8];

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void EveryKindOfChartIsDrawnInBothFormats()
    {
        var figure = new Figure(
            new Chart("lines λ ≤ ∫", "time", "value")
                .Band(Steps, [0, 1, 1, 2, 3], [2, 3, 5, 6, 9], "band")
                .Line(Steps, [1, 2, double.NaN, 4, 5], "line")
                .Line(Steps, Steps, "dashed", dashed: true)
                .ErrorBars([2, 4], [6, 7], [5, 5], [7, 8], "survey")
                .Level(10, "limit")
                .Mark(6, "date"),
            new Chart("logs", new Scale("x", Log: true), new Scale("y", Log: true)).Points(
                Steps,
                [0, 1e-7, 1e-3, 1, 10],
                "points"
            ),
            new Chart("heat", "x", "y").HeatMap(Steps, Steps, (column, row) => column * row, "key"),
            new Chart("regions", "x", "y").CategoryMap(
                Steps,
                Steps,
                (column, row) => column > row ? 1 : 0,
                ["none", "one"]
            )
        );
        figure.Save(box["f.svg"], overwrite: false, []);
        figure.Save(box["f.png"], overwrite: false, []);
        Assert.Superset(
            new HashSet<string> { "lines λ ≤ ∫", "band", "survey", "limit", "1e-7", "key", "none" },
            Texts(File.ReadAllText(box["f.svg"]))
        );
        using var png = SKBitmap.Decode(box["f.png"]);
        Assert.Equal((1840, 1360), (png.Width, png.Height));
        Assert.Contains(new SKColor(0xd5, 0x5e, 0x00), png.Pixels);

        // Only the title's letters lie above the first panel.
        Assert.InRange(png.Pixels.Take(png.Width * 50).Count(pixel => pixel.Red < 100), 200, 5000);
    }

    [Fact]
    public void TextStaysText()
    {
        const string Hostile = "</text><script>alert(1)</script> & \"x\"";
        Assert.Contains(
            Hostile + " ",
            Texts(new Figure(new Chart(Hostile + "\u0001", Hostile, "y").Line(Steps, Steps, Hostile)).ToSvg())
        );
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(0, true)]
    [InlineData(7, true)]
    [InlineData(1e-300, false)]
    [InlineData(1e300, false)]
    [InlineData(double.NaN, false)]
    [InlineData(double.PositiveInfinity, true)]
    public void FlatOrMissingDataStillGivesAFigure(double value, bool log)
    {
        double[] flat = [value, value * (1 + 2e-16), value * (1 + 4e-16), value, value];
        string svg = new Figure(
            new Chart("flat", "x", new Scale("y", log)).Band(Steps, flat, flat).Line(Steps, flat),
            new Chart("map", "x", "y").HeatMap([1], Steps, (_, row) => flat[row], new Scale("key", log))
        ).ToSvg();
        Assert.Contains("flat", Texts(svg));
        Assert.DoesNotMatch("NaN|Infinity", svg);
    }

    [Fact]
    public void AnUnknownFormatIsRefused() =>
        Assert.Contains(
            ".png or .svg",
            Assert.Throws<InputException>(() => Figure.Claim(box["f.pdf"], overwrite: false, [])).Message
        );

    private static HashSet<string> Texts(string svg) =>
        [
            .. XElement
                .Parse(svg)
                .Descendants()
                .Where(element => element.Name.LocalName == "text")
                .Select(element => element.Value),
        ];
}
