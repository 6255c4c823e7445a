using System.Runtime.CompilerServices;
using HepBGpu.Kernels.Arithmetic;

namespace HepBGpu.Kernels.Scheme;

/// <summary>What an instruction of a formula does with its arguments x, y and z.</summary>
internal enum Instruction
{
    /// <summary>The shared number at x.</summary>
    Number,
    Copy,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Negate,
    Less,
    LessOrEqual,
    Equal,
    If,
    Exp,
    Log,
    Sqrt,
    Sin,
    Cos,
    Tanh,
    Floor,
    Abs,
    Min,
    Max,

    /// <summary>
    /// The table at z among the shared numbers: for position and then time, the count of knots, whether values are
    /// joined by lines, and the knots; then the values by time.
    /// </summary>
    Lookup,
}

/// <summary>
/// Evaluates functions of parameters, position and time for one member. A formula is the count of its instructions,
/// and for each the operation, the slot of its result and three arguments.
/// </summary>
internal static class Formulas<T, TView>
    where T : unmanaged, ILanes<T>, IReal<T>
    where TView : struct, IView<TView, T>
{
    private const int InstructionLength = 5;

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void Evaluate(TView member, TView shared, int formula)
    {
        TView code = shared.At(formula + 1);
        for (int left = shared[formula].Whole; left > 0; left--, code = code.At(InstructionLength))
        {
            var operation = (Instruction)code[0].Whole;
            T x = operation == Instruction.Number ? shared[code[2].Whole] : member[code[2].Whole];
            T y = member[code[3].Whole];
            member[code[1].Whole] = operation switch
            {
                Instruction.Add => x + y,
                Instruction.Subtract => x - y,
                Instruction.Multiply => x * y,
                Instruction.Divide => x / y,
                Instruction.Power => T.Pow(x, y),
                Instruction.Negate => -x,
                Instruction.Less => T.IfLess(x, y, 1, 0),
                Instruction.LessOrEqual => T.IfLess(y, x, 0, 1),
                Instruction.Equal => T.IfLess(0, T.Abs(x - y), 0, 1),
                Instruction.If => T.IfLess(0, T.Abs(x), y, member[code[4].Whole]),
                Instruction.Exp => T.Exp(x),
                Instruction.Log => T.Log(x),
                Instruction.Sqrt => T.Sqrt(x),
                Instruction.Sin => T.Sin(x),
                Instruction.Cos => T.Cos(x),
                Instruction.Tanh => T.Tanh(x),
                Instruction.Floor => T.Floor(x),
                Instruction.Abs => T.Abs(x),
                Instruction.Min => T.IfLess(x, y, x, y),
                Instruction.Max => T.Max(x, y),
                Instruction.Lookup => Lookup(shared.At(code[4].Whole), x, y),
                _ => x,
            };
        }
    }

    /// <summary>The index of the last of some rising points that is at or before x, or else zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Locate(TView points, int count, T x)
    {
        int low = 0;
        while (count - low > 1)
        {
            int middle = (low + count) / 2;
            bool isPast = points[middle] <= x;
            low = isPast ? middle : low;
            count = isPast ? count : middle;
        }
        return low;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static T Lookup(TView positions, T position, T time)
    {
        int columns = positions[0].Whole;
        TView times = positions.At(2 + columns);
        int rows = times[0].Whole;
        int column = Locate(positions.At(2), columns, position);
        int row = Locate(times.At(2), rows, time);
        T across = Share(positions, column, position);
        T down = Share(times, row, time);
        TView values = times.At(2 + rows + row * columns + column);
        T first = InRow(values, across);
        return down > 0 ? first + down * (InRow(values.At(columns), across) - first) : first;
    }

    private static T Share(TView knots, int index, T x) =>
        knots[1] > 0 && index + 1 < knots[0].Whole && x > knots[2 + index]
            ? (x - knots[2 + index]) / (knots[3 + index] - knots[2 + index])
            : 0;

    private static T InRow(TView values, T share) =>
        share > 0 ? values[0] + share * (values[1] - values[0]) : values[0];
}
