using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace HepBGpu.Models.Expressions;

/// <summary>
/// Evaluates expressions of parameters, position and time on the host. Safe to share between threads.
/// </summary>
internal sealed class Formula
{
    private const int PointsAtOnce = 64;

    private readonly Instruction[] code;
    private readonly int[] results;

    public Formula(params IReadOnlyList<Expr> roots)
    {
        List<Expr> order = Expr.Walk(roots);
        Dictionary<Expr, int> slots = [];
        code = new Instruction[order.Count];
        foreach (Expr node in order)
        {
            int Slot(int argument) => argument < node.Arguments.Length ? slots[node[argument]] : 0;
            code[slots.Count] = new Instruction(node, Slot(0), Slot(1), Slot(2));
            slots[node] = slots.Count;
        }
        results = [.. roots.Select(root => slots[root])];
        Varies = roots.Count == 0 ? Varies.None : roots[0].Varies;
    }

    /// <summary>Of the first root.</summary>
    public Varies Varies { get; }

    public int Count => results.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Apply(Op op, double x, double y, double z) =>
        op switch
        {
            Op.Add => x + y,
            Op.Subtract => x - y,
            Op.Multiply => x * y,
            Op.Divide => x / y,
            Op.Power => Math.Pow(x, y),
            Op.Negate => -x,
            Op.Less => x < y ? 1 : 0,
            Op.LessOrEqual => x <= y ? 1 : 0,
            Op.Equal => x == y ? 1 : 0,
            Op.If => x != 0 ? y : z,
            Op.Exp => Math.Exp(x),
            Op.Log => Math.Log(x),
            Op.Sqrt => Math.Sqrt(x),
            Op.Sin => Math.Sin(x),
            Op.Cos => Math.Cos(x),
            Op.Tanh => Math.Tanh(x),
            Op.Floor => Math.Floor(x),
            Op.Abs => Math.Abs(x),
            Op.Min => Math.Min(x, y),
            Op.Max => Math.Max(x, y),
            Op.Pulse => 0,
            Op.Whole => x,
            _ => throw new ArgumentOutOfRangeException(nameof(op), op, "The host cannot evaluate state."),
        };

    /// <summary>The first root at one point.</summary>
    public double At(ReadOnlySpan<double> parameters, double position = 0, double time = 0)
    {
        double value = 0;
        Evaluate(parameters, position, time, new Span<double>(ref value));
        return value;
    }

    /// <summary>As many roots as <paramref name="values"/> holds, at one point.</summary>
    public void Evaluate(ReadOnlySpan<double> parameters, double position, double time, Span<double> values)
    {
        Span<double> slots = code.Length <= 1024 ? stackalloc double[code.Length] : new double[code.Length];
        for (int slot = 0; slot < code.Length; slot++)
        {
            Instruction step = code[slot];
            slots[slot] = Value(step.Node, parameters, position, time, slots[step.X], slots[step.Y], slots[step.Z]);
        }
        for (int root = 0; root < values.Length; root++)
        {
            values[root] = slots[results[root]];
        }
    }

    /// <summary>
    /// The first roots at many points, one root after another. Whichever of positions and times holds one value keeps
    /// it throughout.
    /// </summary>
    public void Sample(
        ReadOnlySpan<double> parameters,
        ReadOnlySpan<double> positions,
        ReadOnlySpan<double> times,
        Span<double> values,
        int roots = 1
    )
    {
        Varies changing = (positions.Length == 1 ? 0 : Varies.Position) | (times.Length == 1 ? 0 : Varies.Time);
        int points = values.Length / roots;
        double[] slots = ArrayPool<double>.Shared.Rent(code.Length * PointsAtOnce);
        for (int first = 0; first < points; first += PointsAtOnce)
        {
            int count = Math.Min(PointsAtOnce, points - first);
            for (int slot = 0; slot < code.Length; slot++)
            {
                Instruction step = code[slot];
                Span<double> result = slots.AsSpan(slot * PointsAtOnce, count);
                Span<double> x = slots.AsSpan(step.X * PointsAtOnce, count);
                Span<double> y = slots.AsSpan(step.Y * PointsAtOnce, count);
                Span<double> z = slots.AsSpan(step.Z * PointsAtOnce, count);
                if (!step.Node.Has(changing))
                {
                    if (first == 0)
                    {
                        result.Fill(Value(step.Node, parameters, positions[0], times[0], x[0], y[0], z[0]));
                    }
                }
                else if (step.Node.Op is Op.Position or Op.Time)
                {
                    (step.Node.Op == Op.Time ? times : positions).Slice(first, count).CopyTo(result);
                }
                else if (step.Node.Table is Lookup table)
                {
                    table.Sample(x, y, result);
                }
                else
                {
                    ApplyToEach(step.Node.Op, x, y, z, result);
                }
            }
            for (int root = 0; root < roots; root++)
            {
                slots.AsSpan(results[root] * PointsAtOnce, count).CopyTo(values[(root * points + first)..]);
            }
        }
        ArrayPool<double>.Shared.Return(slots);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Value(
        Expr node,
        ReadOnlySpan<double> parameters,
        double position,
        double time,
        double x,
        double y,
        double z
    ) =>
        node.Op switch
        {
            Op.Number => node.Value,
            Op.Parameter => parameters[node.Index],
            Op.Position => position,
            Op.Time => time,
            Op.Lookup => node.Table!.At(x, y),
            Op op => Apply(op, x, y, z),
        };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ApplyToEach(Op op, Span<double> x, Span<double> y, Span<double> z, Span<double> result)
    {
        int point = 0;
        if (op is >= Op.Add and <= Op.Divide)
        {
            for (; point + Vector<double>.Count <= result.Length; point += Vector<double>.Count)
            {
                Vector<double> left = Vector.LoadUnsafe(ref x[point]);
                Vector<double> right = Vector.LoadUnsafe(ref y[point]);
                Vector<double> value = op switch
                {
                    Op.Add => left + right,
                    Op.Subtract => left - right,
                    Op.Multiply => left * right,
                    _ => left / right,
                };
                value.StoreUnsafe(ref result[point]);
            }
        }
        for (; point < result.Length; point++)
        {
            result[point] = Apply(op, x[point], y[point], z[point]);
        }
    }

    private readonly record struct Instruction(Expr Node, int X, int Y, int Z);
}
