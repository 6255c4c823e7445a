using OxyPlot;
using OxyPlot.Series;

namespace HepBGpu.Cli.Plotting;

/// <summary>
/// The area between two curves. A lower edge that a log axis cannot show runs along the bottom of the panel.
/// </summary>
internal sealed class BandSeries((double X, double Low, double High)[] edges, OxyColor fill) : XYAxisSeries
{
    public override void Render(IRenderContext rc)
    {
        ScreenPoint At(double x, double y) => Transform(new DataPoint(x, Math.Max(y, YAxis.ClipMinimum)));
        if (edges.Length > 1)
        {
            rc.DrawPolygon(
                [
                    .. edges.Select(edge => At(edge.X, edge.High)),
                    .. edges.Reverse().Select(edge => At(edge.X, edge.Low)),
                ],
                fill,
                OxyColors.Undefined,
                0,
                EdgeRenderingMode.Automatic
            );
        }
    }

    public override void RenderLegend(IRenderContext rc, OxyRect legendBox) =>
        rc.DrawRectangle(legendBox, fill, OxyColors.Undefined, 0, EdgeRenderingMode.Automatic);

    protected override void UpdateMaxMin()
    {
        base.UpdateMaxMin();
        InternalUpdateMaxMin([
            .. edges.SelectMany(edge =>
                new DataPoint[]
                {
                    new(edge.X, edge.High),
                    new(edge.X, YAxis.IsLogarithmic() && edge.Low <= 0 ? edge.High : edge.Low),
                }
            ),
        ]);
    }
}
