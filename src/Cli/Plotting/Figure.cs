using System.Text;
using HepBGpu.Results.Files;
using OxyPlot;
using OxyPlot.Axes;

namespace HepBGpu.Cli.Plotting;

/// <summary>Charts in rows, as a PNG or SVG file or as part of a page.</summary>
internal sealed class Figure(params IReadOnlyList<Chart> charts)
{
    private const int BannerHeight = 36;

    public IReadOnlyList<Chart> Charts => charts;

    /// <summary>A warning across the top.</summary>
    public string? Banner { get; init; }

    public int Columns { get; init; } =
        charts.Count switch
        {
            1 => 1,
            2 or 4 => 2,
            _ => 3,
        };

    /// <summary>The size of each chart in CSS pixels. A PNG has twice as many each way.</summary>
    public (int Width, int Height) Panel { get; init; } = charts.Count == 1 ? (720, 440) : (460, 340);

    private int Width => Panel.Width * Math.Min(Columns, charts.Count);

    private int Top => Banner is null ? 0 : BannerHeight;

    private int Height => Top + Panel.Height * ((charts.Count + Columns - 1) / Columns);

    /// <summary>Claims a figure's file, so that a bad name is refused before the work that fills it.</summary>
    public static PendingFile Claim(string path, bool overwrite, IEnumerable<string> inputs) =>
        Path.GetExtension(path).ToUpperInvariant() is ".PNG" or ".SVG"
            ? new PendingFile(path, overwrite, inputs)
            : throw new InputException($"{path}: a figure's name must end in .png or .svg, which chooses its format.");

    public void Save(string path, bool overwrite, IEnumerable<string> inputs)
    {
        using PendingFile file = Claim(path, overwrite, inputs);
        Save(file, path);
    }

    /// <summary>Fills and publishes the file that <see cref="Claim"/> gave for this path.</summary>
    public void Save(PendingFile file, string path)
    {
        if (path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase))
        {
            file.Stream.Write(Encoding.UTF8.GetBytes(ToSvg() + "\n"));
        }
        else
        {
            WritePng(file.Stream, path);
        }
        file.Publish();
    }

    /// <summary>An svg element, which is both a whole file and fit to stand in HTML.</summary>
    public string ToSvg()
    {
        var canvas = new SvgCanvas(Width, Height, string.Join("; ", charts.Select(chart => chart.Model.Title)));
        Draw(canvas);
        return canvas.ToString();
    }

    private void WritePng(Stream stream, string path)
    {
        try
        {
            using var canvas = new PngCanvas(Width, Height);
            Draw(canvas);
            canvas.Save(stream);
        }
        catch (Exception fault) when (fault.GetBaseException() is DllNotFoundException)
        {
            throw new InputException(
                $"{path}: PNG needs the native library libSkiaSharp, which does not load on this machine. "
                    + "Write .svg, which needs none."
            );
        }
    }

    private void Draw(Canvas canvas)
    {
        if (Banner is not null)
        {
            canvas.DrawText(
                new ScreenPoint(Width / 2.0, BannerHeight / 2.0),
                Banner,
                Palette.Alarm,
                fontSize: 20,
                horizontalAlignment: HorizontalAlignment.Center,
                verticalAlignment: VerticalAlignment.Middle,
                maxSize: new OxySize(Width, BannerHeight)
            );
        }
        for (int index = 0; index < charts.Count; index++)
        {
            IPlotModel model = charts[index].Model;
            model.Update(updateData: true);

            // A quantity that is constant but for rounding is drawn as constant.
            foreach (
                Axis axis in charts[index]
                    .Model.Axes.Where(axis => !axis.IsLogarithmic() && axis.Position != AxisPosition.Right)
            )
            {
                axis.MinimumRange = Math.Max(1e-200, 1e-5 * Math.Abs(axis.ActualMaximum));
            }
            model.Update(updateData: true);
            model.Render(
                canvas,
                new OxyRect(
                    index % Columns * Panel.Width,
                    Top + index / Columns * Panel.Height,
                    Panel.Width,
                    Panel.Height
                )
            );

            // OxyPlot would print its fault in the figure and go on.
            if (charts[index].Model.GetLastPlotException() is Exception fault)
            {
                throw new InvalidOperationException(
                    $"cannot draw '{charts[index].Model.Title}': {fault.Message}",
                    fault
                );
            }
        }
    }
}
