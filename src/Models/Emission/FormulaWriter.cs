using HepBGpu.Kernels.Scheme;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Lowering;

namespace HepBGpu.Models.Emission;

/// <summary>
/// Writes functions of parameters, position and time as the kernel's formulas, into the shared numbers. Whatever
/// depends on parameters alone is moved to the formula of constants, which is written last and run first.
/// </summary>
internal sealed class FormulaWriter(Workspace workspace, List<double> shared)
{
    private readonly Dictionary<Expr, int> constantSlots = [];
    private readonly Dictionary<Lookup, int> tables = [];
    private readonly List<double> constants = [];

    /// <summary>The end of the slots that formulas use.</summary>
    public int End { get; private set; } = workspace.End;

    /// <summary>Gives the place of a formula that leaves the functions' values in consecutive slots.</summary>
    public int Write(IReadOnlyList<Expr> functions, int firstResult) => Write(functions, firstResult, []);

    public int WriteConstants(IReadOnlyList<Expr> functions) => Write(functions, workspace.Constants, constants);

    private static void Add(List<double> code, Instruction operation, int result, int x, int y = 0, int z = 0) =>
        code.AddRange([(int)operation, result, x, y, z]);

    private static Instruction InstructionOf(Op op) =>
        op switch
        {
            Op.Add => Instruction.Add,
            Op.Subtract => Instruction.Subtract,
            Op.Multiply => Instruction.Multiply,
            Op.Divide => Instruction.Divide,
            Op.Power => Instruction.Power,
            Op.Negate => Instruction.Negate,
            Op.Less => Instruction.Less,
            Op.LessOrEqual => Instruction.LessOrEqual,
            Op.Equal => Instruction.Equal,
            Op.If => Instruction.If,
            Op.Exp => Instruction.Exp,
            Op.Log => Instruction.Log,
            Op.Sqrt => Instruction.Sqrt,
            Op.Sin => Instruction.Sin,
            Op.Cos => Instruction.Cos,
            Op.Tanh => Instruction.Tanh,
            Op.Floor => Instruction.Floor,
            Op.Abs => Instruction.Abs,
            Op.Min => Instruction.Min,
            Op.Max => Instruction.Max,
            Op.Whole => Instruction.Copy,
            Op.Lookup => Instruction.Lookup,
            _ => throw new ArgumentOutOfRangeException(nameof(op), op, "A formula cannot read state."),
        };

    private int Write(IReadOnlyList<Expr> functions, int firstResult, List<double> code)
    {
        Dictionary<Expr, int>[] slots =
        [
            [],
            [],
        ];
        for (int index = 0; index < functions.Count; index++)
        {
            Add(code, Instruction.Copy, firstResult + index, SlotOf(functions[index], isDecided: false));
        }
        int place = shared.Count;
        shared.Add(code.Count / 5);
        shared.AddRange(code);
        return place;

        int SlotOf(Expr node, bool isDecided)
        {
            bool isConstant = !node.Has(Varies.Position | Varies.Time);
            Dictionary<Expr, int> known = isConstant
                ? constantSlots
                : slots[isDecided && node.Has(Varies.Time) ? 1 : 0];
            if (!known.TryGetValue(node, out int slot))
            {
                known[node] = slot = node.Op switch
                {
                    Op.Parameter => workspace.Layout.ParameterSlots + node.Index,
                    Op.Position => Slot.Position,
                    Op.Time => isDecided ? Slot.InsideTime : Slot.Time,
                    _ => Compute(node, isDecided, isConstant ? constants : code),
                };
            }
            return slot;
        }

        int Compute(Expr node, bool isDecided, List<double> target)
        {
            int[] arguments = new int[3];
            for (int argument = 0; argument < node.Arguments.Length; argument++)
            {
                arguments[argument] = SlotOf(node[argument], isDecided || Timing.IsDecided(node, argument));
            }
            if (node.Op == Op.Number)
            {
                Add(target, Instruction.Number, End, shared.Count);
                shared.Add(node.Value);
            }
            else
            {
                Add(
                    target,
                    InstructionOf(node.Op),
                    End,
                    arguments[0],
                    arguments[1],
                    node.Table is null ? arguments[2] : PlaceOf(node.Table)
                );
            }
            return End++;
        }
    }

    private int PlaceOf(Lookup table)
    {
        if (!tables.TryGetValue(table, out int place))
        {
            tables[table] = place = shared.Count;
            foreach (Knots knots in (Knots[])[table.Position, table.Time])
            {
                shared.AddRange([knots.Points.Length, knots.IsLinear ? 1 : 0, .. knots.Points]);
            }
            shared.AddRange(table.Values);
        }
        return place;
    }
}
