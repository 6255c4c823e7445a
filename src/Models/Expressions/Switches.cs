using HepBGpu.Core;

namespace HepBGpu.Models.Expressions;

/// <summary>
/// Finds where functions jump or kink: the zeros inside their comparisons, <c>abs</c>, <c>min</c> and <c>max</c>, and
/// the whole numbers inside <c>floor</c>.
/// </summary>
internal sealed class Switches
{
    private const int Samples = 512;

    /// <summary>Closer zeros than this, as a share of the range, are one zero.</summary>
    private const double Coincident = 1e-11;

    private static readonly double[] Zero = [0];

    private readonly Difference[] differences;
    private readonly bool inTime;

    /// <param name="differences">From <see cref="Differences"/>.</param>
    /// <param name="inTime">Whether to search along time; otherwise along position.</param>
    public Switches(IEnumerable<Expr> differences, bool inTime)
    {
        this.differences =
        [
            .. differences.Select(difference => new Difference(difference, inTime ? Varies.Time : Varies.Position)),
        ];
        this.inTime = inTime;
    }

    public bool IsEmpty => differences.Length == 0;

    /// <summary>The expressions whose sign decides a switch, innermost first. A floor stands for itself.</summary>
    /// <param name="algebra">Builds them.</param>
    /// <param name="functions">Where to look.</param>
    /// <param name="withPlainKnots">Whether to include the knots of tables over position or time themselves.</param>
    public static List<Expr> Differences(Algebra algebra, IEnumerable<Expr> functions, bool withPlainKnots = true) =>
        [
            .. Expr.Walk(functions)
                .SelectMany(node =>
                    node.Op switch
                    {
                        Op.Abs => [node[0]],
                        Op.Floor => [node],
                        Op.Lookup =>
                        [
                            .. Past(algebra, node[0], node.Table!.Position, withPlainKnots),
                            .. Past(algebra, node[1], node.Table.Time, withPlainKnots),
                        ],
                        _ when node.IsComparison || node.Op is Op.Min or Op.Max or Op.Pulse =>
                        [
                            algebra.Subtract(node[0], node[1]),
                        ],
                        _ => (Expr[])[],
                    }
                )
                .Distinct()
                .Where(HasOwnZeros),
        ];

    /// <summary>
    /// Whether functions change with position, time or both only in steps: by comparisons, floors, pulses and tables
    /// of bands.
    /// </summary>
    public static bool IsStepwise(IEnumerable<Expr> functions, Varies along)
    {
        bool IsLevel(Knots knots, Varies variable) => !knots.IsLinear || (along & variable) == 0;
        bool IsStep(Expr node) =>
            node.IsComparison
            || node.Op is Op.Pulse or Op.Floor
            || (
                node.Table is Lookup table
                && IsLevel(table.Position, Varies.Position)
                && IsLevel(table.Time, Varies.Time)
            );
        return !Expr.Walk(functions, IsStep).Exists(node => node.Op is Op.Position or Op.Time && node.Has(along));
    }

    /// <summary>
    /// The switches strictly inside a range, in order, with the other variable held at <paramref name="held"/>.
    /// </summary>
    public double[] Find(double[] parameters, double from, double to, double held = 0)
    {
        if (IsEmpty)
        {
            return [];
        }
        List<double> zeros = [];
        double margin = Coincident * (to - from);
        foreach (Difference difference in differences)
        {
            Formula formula = difference.Formula;
            double Value(double x) => inTime ? formula.At(parameters, held, x) : formula.At(parameters, x, held);
            if (difference.IsLinear)
            {
                (double first, double last) = (Value(from), Value(to));
                double slope = (last - first) / (to - from);
                foreach (double level in difference.IsFloor ? WholeNumbers(first, last, zeros.Count) : Zero)
                {
                    // A second secant step removes the rounding of the first.
                    double zero = from - (first - level) / slope;
                    if (zero > from && zero < to)
                    {
                        zeros.Add(zero - (Value(zero) - level) / slope);
                    }
                }
                continue;
            }

            // Inner switches join the samples, so that abs(a - 5) < 0.001 is found however narrow it is. A
            // tooth of mod(...) is sampled at both its ends.
            int count = inTime ? Math.Max(Samples, (int)(32 * (to - from))) : Samples;
            double[] points =
            [
                .. Enumerable.Range(0, count + 1).Select(index => from + (to - from) * index / count),
                .. difference.HoldsFloor
                    ?
                    [
                        from + margin,
                        to - margin,
                        .. zeros.SelectMany(zero => (double[])[zero - margin, zero + margin]),
                    ]
                    : zeros,
            ];
            Array.Sort(points);
            double[] values = new double[points.Length];
            formula.Sample(parameters, inTime ? [held] : points, inTime ? points : [held], values);
            if (difference.IsFloor)
            {
                AddWholeNumbers(Value, points, values, zeros);
            }
            else
            {
                AddZeros(Value, points, values, zeros);
            }
        }
        zeros.Sort();
        List<double> distinct = [];
        foreach (double zero in zeros)
        {
            if (zero - (distinct.Count == 0 ? from : distinct[^1]) > margin && to - zero > margin)
            {
                distinct.Add(zero);
            }
        }
        return [.. distinct];
    }

    /// <summary>
    /// What is made of steps changes sign only where one of them does, and those are listed themselves.
    /// </summary>
    private static bool HasOwnZeros(Expr difference) =>
        difference.Has(Varies.State) || !IsStepwise([Deciding(difference)], Varies.Position | Varies.Time);

    private static Expr Deciding(Expr difference) => difference.Op == Op.Floor ? difference[0] : difference;

    /// <summary>
    /// Those that a floor steps at between two values. A model with too many is refused by its checks.
    /// </summary>
    private static double[] WholeNumbers(double one, double other, int found)
    {
        double first = Math.Floor(Math.Min(one, other)) + 1;
        double count = Math.Min(Math.Floor(Math.Max(one, other)) - first + 1, 4 * Limits.FloorSteps - found);
        return count > 0 ? [.. Enumerable.Range(0, (int)count).Select(index => first + index)] : [];
    }

    private static void AddWholeNumbers(
        Func<double, double> value,
        double[] points,
        double[] values,
        List<double> zeros
    )
    {
        for (int index = 1; index < points.Length; index++)
        {
            foreach (double level in WholeNumbers(values[index - 1], values[index], zeros.Count))
            {
                AddZero(x => value(x) < level ? -1 : 1, points[index - 1], points[index], zeros);
            }
        }
    }

    private static IEnumerable<Expr> Past(Algebra algebra, Expr variable, Knots knots, bool withPlainKnots) =>
        withPlainKnots || variable.Op is not (Op.Position or Op.Time)
            ? knots.Points.Skip(knots.IsLinear ? 0 : 1).Select(knot => algebra.Subtract(variable, algebra.Number(knot)))
            : [];

    private static void AddZeros(Func<double, double> value, double[] points, double[] values, List<double> zeros)
    {
        for (int index = 1; index < points.Length; index++)
        {
            double before = values[index - 1];
            double here = values[index];
            if (Sign(before) != Sign(here))
            {
                AddZero(value, points[index - 1], points[index], zeros);
            }
            else if (
                index + 1 < points.Length
                && Sign(values[index + 1]) == Sign(here)
                && Math.Abs(here) < Math.Abs(before)
                && Math.Abs(here) <= Math.Abs(values[index + 1])
            )
            {
                // A dip towards zero between samples may cross it, as (a - 5)^2 - 1e-6 does.
                double lowest = Lowest(x => Sign(here) * value(x), points[index - 1], points[index + 1]);
                AddZero(value, points[index - 1], lowest, zeros);
                AddZero(value, lowest, points[index + 1], zeros);
            }
        }
    }

    private static void AddZero(Func<double, double> value, double low, double high, List<double> zeros)
    {
        int sign = Sign(value(low));
        if (sign == Sign(value(high)))
        {
            return;
        }
        for (int halving = 0; halving < 60; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = Sign(value(middle)) == sign ? (middle, high) : (low, middle);
        }
        zeros.Add(high);
    }

    private static double Lowest(Func<double, double> value, double low, double high)
    {
        for (int round = 0; round < 50; round++)
        {
            double third = (high - low) / 3;
            (low, high) = value(low + third) < value(high - third) ? (low, high - third) : (low + third, high);
        }
        return (low + high) / 2;
    }

    private static int Sign(double value) => double.IsNaN(value) ? 0 : Math.Sign(value);

    public static bool IsLinear(Expr root, Varies variable) =>
        Expr.Walk([root], node => !node.Has(variable))
            .TrueForAll(node =>
                !node.Has(variable)
                || node.Op switch
                {
                    Op.Position or Op.Time or Op.Add or Op.Subtract or Op.Negate => true,
                    Op.Multiply => !node[0].Has(variable) || !node[1].Has(variable),
                    Op.Divide => !node[1].Has(variable),
                    _ => false,
                }
            );

    private sealed class Difference(Expr difference, Varies along)
    {
        public Formula Formula { get; } = new(Deciding(difference));
        public bool IsLinear { get; } = Switches.IsLinear(Deciding(difference), along);
        public bool IsFloor { get; } = difference.Op == Op.Floor;
        public bool HoldsFloor { get; } = Expr.Walk([Deciding(difference)]).Exists(node => node.Op == Op.Floor);
    }
}
