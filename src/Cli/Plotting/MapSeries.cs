using OxyPlot;
using OxyPlot.Series;

namespace HepBGpu.Cli.Plotting;

/// <summary>
/// Coloured cells between uneven edges. Neighbours of one colour are joined, which keeps an SVG small.
/// </summary>
internal sealed class MapSeries(double[] xEdges, double[] yEdges, OxyColor[] colours, Func<int, int, int> colourAt)
    : XYAxisSeries
{
    /// <summary>Cells meet halfway between their points, and the outer ones end at theirs.</summary>
    public static double[] Edges(IReadOnlyList<double> points, bool log)
    {
        if (points is [double only])
        {
            return log ? [only / 2, only * 2] : [only - 0.5, only + 0.5];
        }
        return
        [
            points[0],
            .. points.Zip(points.Skip(1), (left, right) => log ? Math.Sqrt(left * right) : (left + right) / 2),
            points[^1],
        ];
    }

    public override void Render(IRenderContext rc)
    {
        List<OxyRect>[] runs = Array.ConvertAll(colours, _ => new List<OxyRect>());
        for (int row = 0; row < yEdges.Length - 1; row++)
        {
            for (int from = 0, to = 1; to < xEdges.Length; to++)
            {
                int colour = colourAt(from, row);
                if (to == xEdges.Length - 1 || colourAt(to, row) != colour)
                {
                    runs.ElementAtOrDefault(colour)?.Add(new OxyRect(Corner(from, row), Corner(to, row + 1)));
                    from = to;
                }
            }
        }
        for (int colour = 0; colour < colours.Length; colour++)
        {
            rc.DrawRectangles(runs[colour], colours[colour], OxyColors.Undefined, 0, EdgeRenderingMode.PreferSharpness);
        }
    }

    public override void RenderLegend(IRenderContext rc, OxyRect legendBox)
    {
        // The colour bar, or a swatch for each category, is the legend.
    }

    protected override void UpdateMaxMin() => (MinX, MaxX, MinY, MaxY) = (xEdges[0], xEdges[^1], yEdges[0], yEdges[^1]);

    // Half pixels, so that neighbours share an edge exactly however the numbers are written.
    private ScreenPoint Corner(int column, int row) =>
        new(Math.Round(2 * XAxis.Transform(xEdges[column])) / 2, Math.Round(2 * YAxis.Transform(yEdges[row])) / 2);
}
