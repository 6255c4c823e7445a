using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using Label = HepBGpu.Core.Label;

namespace HepBGpu.Cli.Plotting;

/// <summary>An axis. Limits left as NaN follow the data.</summary>
internal sealed record Scale(string Title, bool Log = false, double Min = double.NaN, double Max = double.NaN)
{
    /// <summary>
    /// Names that stand at 0, 1, 2 and so on in place of numbers; a vertical axis reads them downwards.
    /// </summary>
    public IReadOnlyList<string>? Names { get; init; }

    public static implicit operator Scale(string title) => new(title);

    /// <summary>A quantity's name with its unit, if it has one.</summary>
    public static Scale Of(string name, Label label, bool log = false) =>
        new(label.Unit is "" or "1" ? name : $"{name} ({label.Unit})", log);

    /// <summary>Twelve digits hide the rounding in a tick's position.</summary>
    public static string Tick(double value) =>
        value != 0 && Math.Abs(value) is < 1e-4 or >= 1e6
            ? value.ToString("0.###########e0", CultureInfo.InvariantCulture)
            : double.Parse(value.ToString("g12", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
                .ToString("0.###############", CultureInfo.InvariantCulture);

    public bool Shows(double value) => double.IsFinite(value) && (value > 0 || !Log);

    public Axis ToAxis(AxisPosition position, double padding)
    {
        Axis axis = Log ? new LogarithmicAxis() : new LinearAxis();
        (axis.Position, axis.Title, axis.Minimum, axis.Maximum) = (position, Palette.Plain(Title), Min, Max);
        axis.MinimumPadding = padding;
        axis.MaximumPadding = padding;
        axis.AxisTitleDistance = 8;
        axis.TitleClippingLength = 1;
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = Palette.Grid;
        axis.TicklineColor = Palette.Grey;
        axis.MajorTickSize = 4;
        axis.MinorTickSize = 0;
        axis.IntervalLength = position == AxisPosition.Bottom ? 55 : 36;
        axis.LabelFormatter = value => Tick(!Log && Math.Abs(value) < 1e-9 * axis.ActualMajorStep ? 0 : value);
        if (Names is not null)
        {
            (axis.Minimum, axis.Maximum, axis.MajorStep, axis.MinorStep) = (-0.6, Names.Count - 0.4, 1, 1);
            (axis.StartPosition, axis.EndPosition) = position == AxisPosition.Left ? (1, 0) : (0, 1);
            axis.LabelFormatter = value => Palette.Plain(Names.ElementAtOrDefault((int)Math.Round(value)));
        }
        return axis;
    }
}
