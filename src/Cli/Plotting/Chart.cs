using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace HepBGpu.Cli.Plotting;

/// <summary>
/// One panel of a <see cref="Figure"/>, drawn in the order of the calls. What has a label enters the legend, and a
/// colour is an index into <see cref="Palette"/>: by default the next one. NaN leaves a gap, as does a value that a log
/// axis cannot show.
/// </summary>
internal sealed class Chart
{
    private readonly Scale horizontal;
    private readonly Scale vertical;
    private int coloured;

    public Chart(string title, Scale x, Scale y)
    {
        (horizontal, vertical) = (x, y);
        Model = new PlotModel
        {
            Title = Palette.Plain(title),
            TitleFontSize = 14,
            TitleFontWeight = FontWeights.Normal,
            TitlePadding = 3,
            TitleClippingLength = 1.2,
            TextColor = Palette.Ink,
            PlotAreaBorderColor = Palette.Grey,
            Padding = new OxyThickness(8, 8, 16, 8),
            Axes = { x.ToAxis(AxisPosition.Bottom, 0.02), y.ToAxis(AxisPosition.Left, 0.04) },
            Legends =
            {
                new Legend
                {
                    LegendPlacement = LegendPlacement.Outside,
                    LegendPosition = LegendPosition.BottomCenter,
                    LegendOrientation = LegendOrientation.Horizontal,
                    LegendMargin = 2,
                    LegendPadding = 2,
                    LegendSymbolLength = 22,
                    LegendItemSpacing = 16,
                    LegendLineSpacing = 3,
                },
            },
        };
    }

    public PlotModel Model { get; }

    public Chart Line(
        IEnumerable<double> x,
        IEnumerable<double> y,
        string? label = null,
        int? colour = null,
        bool dashed = false,
        double width = 2
    )
    {
        var line = new LineSeries
        {
            Color = Next(colour),
            StrokeThickness = width,
            LineStyle = dashed ? LineStyle.Dash : LineStyle.Solid,
            MinimumSegmentLength = 0.5,
        };
        line.Points.AddRange(
            x.Zip(y, (across, up) => Shows(across, up) ? new DataPoint(across, up) : DataPoint.Undefined)
        );
        return Add(line, label);
    }

    public Chart Points(
        IEnumerable<double> x,
        IEnumerable<double> y,
        string? label = null,
        int? colour = null,
        double radius = 3.5,
        double opacity = 1
    )
    {
        var points = new ScatterSeries
        {
            MarkerType = MarkerType.Circle,
            MarkerSize = radius,
            MarkerFill = Palette.Faded(Next(colour), opacity),
            MarkerStrokeThickness = 0,
        };
        points.Points.AddRange(
            x.Zip(y)
                .Where(point => Shows(point.First, point.Second))
                .Select(point => new ScatterPoint(point.First, point.Second))
        );
        return Add(points, label);
    }

    /// <summary>A shaded interval. By default it has the colour of the line that is added next.</summary>
    public Chart Band(
        IEnumerable<double> x,
        IEnumerable<double> low,
        IEnumerable<double> high,
        string? label = null,
        int? colour = null,
        double opacity = 0.2
    ) =>
        Add(
            new BandSeries(
                [.. x.Zip(low, high).Where(edge => Shows(edge.First, edge.Third) && double.IsFinite(edge.Second))],
                Palette.Faded(Palette.Colour(colour ?? coloured), opacity)
            ),
            label
        );

    /// <summary>Points with an interval in y; or in x, if <paramref name="sideways"/>.</summary>
    public Chart ErrorBars(
        IReadOnlyList<double> x,
        IReadOnlyList<double> y,
        IReadOnlyList<double> low,
        IReadOnlyList<double> high,
        string? label = null,
        int? colour = null,
        bool sideways = false
    )
    {
        colour ??= coloured++;
        double[] Ends(IReadOnlyList<double> from, IReadOnlyList<double> to) =>
            [.. from.Zip(to).SelectMany(ends => new[] { ends.First, ends.Second, double.NaN })];
        return Line(
                sideways ? Ends(low, high) : Ends(x, x),
                sideways ? Ends(y, y) : Ends(low, high),
                colour: colour,
                width: 1.5
            )
            .Points(x, y, label, colour);
    }

    /// <summary>A dotted line across the panel, such as a threshold. The axis is widened to show it.</summary>
    public Chart Level(double y, string? label = null) =>
        Rule(new LineAnnotation { Type = LineAnnotationType.Horizontal, Y = y }, label, Model.Axes[1], y);

    /// <summary>A dotted line up the panel, such as a date. The axis is widened to show it.</summary>
    public Chart Mark(double x, string? label = null) =>
        Rule(
            new LineAnnotation
            {
                Type = LineAnnotationType.Vertical,
                X = x,
                TextVerticalAlignment = VerticalAlignment.Bottom,
            },
            label,
            Model.Axes[0],
            x
        );

    /// <summary>Colours a cell around each point of a grid, whose coordinates rise and need not be even.</summary>
    /// <param name="x">The grid's columns.</param>
    /// <param name="y">The grid's rows.</param>
    /// <param name="value">The value at an index into x and an index into y.</param>
    /// <param name="key">
    /// The title and limits of the colour bar. If it is a log scale, the bar shows powers of ten.
    /// </param>
    /// <param name="signed">Whether the bar is centred on zero, as suits a difference.</param>
    public Chart HeatMap(
        IReadOnlyList<double> x,
        IReadOnlyList<double> y,
        Func<int, int, double> value,
        Scale key,
        bool signed = false
    )
    {
        double Place(double number) => key.Log ? Math.Log10(number) : number;
        double[] shown =
        [
            .. Enumerable
                .Range(0, x.Count * y.Count)
                .Select(cell => Place(value(cell / y.Count, cell % y.Count)))
                .Where(double.IsFinite)
                .DefaultIfEmpty(),
        ];
        double least = double.IsNaN(key.Min) ? shown.Min() : Place(key.Min);
        double most = double.IsNaN(key.Max) ? shown.Max() : Place(key.Max);
        (least, most) = signed ? (Math.Min(least, -most), Math.Max(most, -least)) : (least, most);
        if (!(most - least > 1e-9 * Math.Abs(least)))
        {
            // A constant still needs a bar of some length.
            most = least + (least == 0 ? 1 : 0.01 * Math.Abs(least));
        }
        var bar = new LinearColorAxis
        {
            Position = AxisPosition.Right,
            Palette = signed ? Palette.Signed : Palette.Heat,
            Minimum = least,
            Maximum = most,
            Title = Palette.Plain(key.Title),
            TitleClippingLength = 1,
            AxisTitleDistance = 8,
            AxisDistance = 8,
            MinorTickSize = 0,
            IntervalLength = 40,
        };
        (bar.MinimumMajorStep, bar.TicklineColor) = (key.Log && most - least > 2 ? 1 : 0, OxyColors.Transparent);
        double WithoutRounding(double tick) => Math.Abs(tick) < 1e-9 * (most - least) ? 0 : tick;
        bar.LabelFormatter = tick => Scale.Tick(key.Log ? RoundedPower(tick) : WithoutRounding(tick));
        Model.Axes.Add(bar);
        int levels = bar.Palette.Colors.Count;
        return Map(x, y, [.. bar.Palette.Colors], (column, row) =>
            Place(value(column, row)) is double place && !double.IsNaN(place)
                ? (int)Math.Clamp((place - least) / (most - least) * levels, 0, levels - 1)
                : -1
        );
    }

    /// <summary>
    /// As a heat map, of an index into <paramref name="labels"/>. A negative index leaves the cell blank.
    /// </summary>
    public Chart CategoryMap(
        IReadOnlyList<double> x,
        IReadOnlyList<double> y,
        Func<int, int, int> category,
        IReadOnlyList<string> labels
    )
    {
        OxyColor[] colours =
        [
            .. labels.Select((_, index) => OxyColor.Interpolate(OxyColors.White, Palette.Colour(index), 0.55)),
        ];
        for (int index = 0; index < labels.Count; index++)
        {
            Add(new BandSeries([], colours[index]), labels[index]);
        }
        return Map(x, y, colours, category);
    }

    private static double RoundedPower(double exponent) =>
        Math.Round(Math.Pow(10, exponent - Math.Floor(exponent)), 1) * Math.Pow(10, Math.Floor(exponent));

    private bool Shows(double x, double y) => horizontal.Shows(x) && vertical.Shows(y);

    private OxyColor Next(int? colour) => Palette.Colour(colour ?? coloured++);

    private Chart Add(Series series, string? label)
    {
        series.Title = Palette.Plain(label);
        Model.Series.Add(series);
        return this;
    }

    private Chart Map(
        IReadOnlyList<double> x,
        IReadOnlyList<double> y,
        OxyColor[] colours,
        Func<int, int, int> colourAt
    )
    {
        foreach (Axis axis in Model.Axes)
        {
            (axis.MinimumPadding, axis.MaximumPadding, axis.MajorGridlineStyle) = (0, 0, LineStyle.None);
        }
        return Add(
            new MapSeries(MapSeries.Edges(x, horizontal.Log), MapSeries.Edges(y, vertical.Log), colours, colourAt),
            null
        );
    }

    private Chart Rule(LineAnnotation rule, string? label, Axis axis, double value)
    {
        rule.Text = Palette.Plain(label);
        rule.Color = Palette.Ink;
        rule.TextColor = Palette.Ink;
        rule.LineStyle = LineStyle.Dot;
        rule.FontSize = 11;
        Model.Annotations.Add(rule);
        return Add(new ReachSeries(axis, value), null);
    }

    /// <summary>Draws nothing, and makes an axis reach a value.</summary>
    private sealed class ReachSeries(Axis axis, double value) : LineSeries
    {
        protected override void UpdateAxisMaxMin() => axis.Include(value);
    }
}
