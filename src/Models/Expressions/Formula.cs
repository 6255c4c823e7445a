using System.Buffers;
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
        Span<double> slots = code.Length <= 256 ? stackalloc double[code.Length] : new double[code.Length];
        for (int slot = 0; slot < code.Length; slot++)
        {
            Instruction step = code[slot];
            slots[slot] = step.Node.Op switch
            {
                Op.Number => step.Node.Value,
                Op.Parameter => parameters[step.Node.Index],
                Op.Position => position,
                Op.Time => time,
                Op.Lookup => step.Node.Table!.At(slots[step.X], slots[step.Y]),
                Op op => Apply(op, slots[step.X], slots[step.Y], slots[step.Z]),
            };
        }
        for (int root = 0; root < values.Length; root++)
        {
            values[root] = slots[results[root]];
        }
    }

    /// <summary>
    /// The first root at many points. Whichever of positions and times holds one value keeps it throughout.
    /// </summary>
    public void Sample(
        ReadOnlySpan<double> parameters,
        ReadOnlySpan<double> positions,
        ReadOnlySpan<double> times,
        Span<double> values
    )
    {
        double[] slots = ArrayPool<double>.Shared.Rent(code.Length * PointsAtOnce);
        for (int first = 0; first < values.Length; first += PointsAtOnce)
        {
            int count = Math.Min(PointsAtOnce, values.Length - first);
            for (int slot = 0; slot < code.Length; slot++)
            {
                Instruction step = code[slot];
                Span<double> result = slots.AsSpan(slot * PointsAtOnce, count);
                if (step.Node.Op is Op.Position or Op.Time)
                {
                    ReadOnlySpan<double> variable = step.Node.Op == Op.Time ? times : positions;
                    if (variable.Length == 1)
                    {
                        result.Fill(variable[0]);
                    }
                    else
                    {
                        variable.Slice(first, count).CopyTo(result);
                    }
                }
                else if (step.Node.Table is Lookup table)
                {
                    table.Sample(slots.AsSpan(step.X * PointsAtOnce), slots.AsSpan(step.Y * PointsAtOnce), result);
                }
                else if (step.Node.Has(Varies.Position | Varies.Time))
                {
                    ApplyToEach(step, slots, result);
                }
                else if (first == 0)
                {
                    result.Fill(
                        step.Node.Op switch
                        {
                            Op.Number => step.Node.Value,
                            Op.Parameter => parameters[step.Node.Index],
                            Op op => Apply(
                                op,
                                slots[step.X * PointsAtOnce],
                                slots[step.Y * PointsAtOnce],
                                slots[step.Z * PointsAtOnce]
                            ),
                        }
                    );
                }
            }
            slots.AsSpan(results[0] * PointsAtOnce, count).CopyTo(values[first..]);
        }
        ArrayPool<double>.Shared.Return(slots);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ApplyToEach(Instruction step, double[] slots, Span<double> result)
    {
        Op op = step.Node.Op;
        int x = step.X * PointsAtOnce;
        int y = step.Y * PointsAtOnce;
        int z = step.Z * PointsAtOnce;
        for (int point = 0; point < result.Length; point++)
        {
            result[point] = Apply(op, slots[x + point], slots[y + point], slots[z + point]);
        }
    }

    private readonly record struct Instruction(Expr Node, int X, int Y, int Z);
}
