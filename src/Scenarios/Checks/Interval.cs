using HepBGpu.Models.Expressions;

namespace HepBGpu.Scenarios.Checks;

/// <summary>
/// Bounds that are sure to hold, though perhaps not tight. They are NaN where a value may not be finite.
/// </summary>
internal readonly record struct Interval(double Low, double High)
{
    private static readonly Interval Unknown = new(double.NaN, double.NaN);

    /// <summary>Of a function free of state, over all ages and times of a grid and ranges of the parameters.</summary>
    public static Interval Of(Expr function, Interval[] parameters, Grid grid)
    {
        Dictionary<Expr, Interval> bounds = [];
        foreach (Expr node in Expr.Walk([function]))
        {
            Interval found = node.Op switch
            {
                Op.Number => new(node.Value, node.Value),
                Op.Parameter => parameters[node.Index],
                Op.Position => new(Grid.JustBorn, grid.Length(node.Axis)),
                Op.Time => new(grid.Start, grid.End),
                Op.Lookup => Around(node.Table!.Values),
                Op.Pulse => new(0, 0),
                _ => Apply(
                    node.Op,
                    bounds[node[0]],
                    bounds[node.Arguments[Math.Min(1, node.Arguments.Length - 1)]],
                    bounds[node.Arguments[^1]]
                ),
            };
            bounds[node] = double.IsFinite(found.Low) && double.IsFinite(found.High) ? found : Unknown;
        }
        return bounds[function];
    }

    public bool Holds(double value) => value >= Low && value <= High;

    public Interval With(double value) => new(Math.Min(Low, value), Math.Max(High, value));

    private static Interval Apply(Op op, Interval x, Interval y, Interval z) =>
        op switch
        {
            _ when double.IsNaN(x.Low + y.Low + z.Low) => Unknown,
            Op.Less or Op.LessOrEqual or Op.Equal => new(0, 1),
            Op.If => y.With(z.Low).With(z.High),
            Op.Sin or Op.Cos => new(-1, 1),
            Op.Abs => new(0, Math.Max(-x.Low, x.High)),
            Op.Divide when y.Holds(0) => Unknown,
            Op.Power when x.Low <= 0 => Unknown,

            // The rest are monotone in each argument, so their extremes are at the corners.
            _ => Around(
                Formula.Apply(op, x.Low, y.Low, 0),
                Formula.Apply(op, x.Low, y.High, 0),
                Formula.Apply(op, x.High, y.Low, 0),
                Formula.Apply(op, x.High, y.High, 0)
            ),
        };

    private static Interval Around(params ReadOnlySpan<double> values)
    {
        var found = new Interval(values[0], values[0]);
        foreach (double value in values)
        {
            found = found.With(value);
        }
        return found;
    }
}
