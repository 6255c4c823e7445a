using System.Numerics;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HepBGpu.Kernels.Arithmetic;
using HepBGpu.Kernels.Scheme;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Lowering;

namespace HepBGpu.Models.Emission;

/// <summary>
/// Writes the IL of one method. A <c>load</c> callback emits the nodes that come from memory, and declines the rest.
/// </summary>
internal sealed class ValueEmitter
{
    private readonly ILGenerator il;
    private readonly NumberType numbers;
    private readonly Type accessorType;
    private readonly LocalBuilder accessor;
    private Dictionary<Expr, LocalBuilder> kept = [];

    // By region.
    private LocalBuilder?[] addresses = new LocalBuilder?[(int)Region.Published + 1];

    public ValueEmitter(ILGenerator il, NumberType numbers, Type accessorType)
    {
        (this.il, this.numbers, this.accessorType) = (il, numbers, accessorType);

        // The compiler can keep a local copy's fields in registers.
        accessor = il.DeclareLocal(accessorType);
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Ldobj, accessorType);
        il.Emit(OpCodes.Stloc, accessor);
    }

    private bool IsVector => numbers.Value.IsGenericType;

    private Type Element => numbers.Value.GenericTypeArguments[0];
    private Type Intrinsics =>
        numbers.Value.GetGenericTypeDefinition() == typeof(Vector<>) ? typeof(Vector) : typeof(Vector512);

    public void Return() => il.Emit(OpCodes.Ret);

    public void WhereAxisIs(int axis, Action body)
    {
        Label skip = il.DefineLabel();
        il.Emit(OpCodes.Ldarg_2);
        il.Emit(OpCodes.Ldc_I4, axis);
        il.Emit(OpCodes.Bne_Un, skip);
        InScope(body);
        il.MarkLabel(skip);
    }

    public void While(Action condition, Action body)
    {
        Label top = il.DefineLabel();
        Label end = il.DefineLabel();
        il.MarkLabel(top);
        condition();
        il.Emit(OpCodes.Brfalse, end);
        InScope(body);
        il.Emit(OpCodes.Br, top);
        il.MarkLabel(end);
    }

    /// <summary>
    /// Calls the accessor with constant arguments and perhaps a value. Always true, to serve as a <c>load</c>.
    /// </summary>
    public bool CallAccessor(string method, int[] constants, Action? pushValue = null)
    {
        il.Emit(OpCodes.Ldloca, accessor);
        foreach (int constant in constants)
        {
            il.Emit(OpCodes.Ldc_I4, constant);
        }
        pushValue?.Invoke();
        il.Emit(OpCodes.Constrained, accessorType);
        il.Emit(OpCodes.Callvirt, typeof(IStateAccessor<>).MakeGenericType(numbers.Value).GetMethod(method)!);
        return true;
    }

    /// <summary>
    /// Vectors are read by address, since the JIT stops inlining after some hundred calls and a large model has more.
    /// Always true.
    /// </summary>
    public bool Load(Region region, int index)
    {
        if (!IsVector)
        {
            return CallAccessor(region.ToString(), [index]);
        }
        bool isShared = region is Region.SharedPeriodic or Region.SharedTimed;
        PushAddress(region, index, isShared ? Element : numbers.Value);
        il.Emit(OpCodes.Ldobj, isShared ? Element : numbers.Value);
        if (isShared)
        {
            Broadcast();
        }
        return true;
    }

    public void Publish(int slot, Action pushValue)
    {
        if (IsVector)
        {
            PushAddress(Region.Published, slot, numbers.Value);
            pushValue();
            il.Emit(OpCodes.Stobj, numbers.Value);
        }
        else
        {
            CallAccessor(nameof(IStateAccessor<>.Publish), [slot], pushValue);
        }
    }

    public void Assign(Expr node, Action pushValue)
    {
        pushValue();
        if (!kept.TryGetValue(node, out LocalBuilder? local))
        {
            kept[node] = local = il.DeclareLocal(numbers.Value);
        }
        il.Emit(OpCodes.Stloc, local);
    }

    public void Keep(IEnumerable<Expr> nodes, Func<Expr, bool> load)
    {
        foreach (Expr node in nodes.Where(node => !kept.ContainsKey(node)))
        {
            Assign(node, () => Push(node, load));
        }
    }

    /// <summary>
    /// Keeps what the roots use more than once. All else stays on the stack, since the JIT stops inlining when locals
    /// are many.
    /// </summary>
    public void Share(IReadOnlyList<Expr> roots, Func<Expr, bool> load)
    {
        bool Stops(Expr node) => kept.ContainsKey(node) || !node.Has(Varies.State) || node.Op == Op.Tabulated;
        List<Expr> nodes = CellProgram.Walk(roots, Stops);
        HashSet<Expr> seen = [];
        HashSet<Expr> repeated = [];
        foreach (
            Expr used in nodes
                .Where(node => !Stops(node))
                .SelectMany(Operands)
                .Concat(roots)
                .Where(used => !seen.Add(used))
        )
        {
            repeated.Add(used);
        }
        Keep(nodes.Where(node => repeated.Contains(node) && node.Op != Op.Number), load);
    }

    public void Push(Expr node, Func<Expr, bool> load)
    {
        if (kept.TryGetValue(node, out LocalBuilder? local))
        {
            il.Emit(OpCodes.Ldloc, local);
        }
        else if (node.Op == Op.Number)
        {
            PushNumber(node.Value);
        }
        else if (!load(node))
        {
            Compute(node, load);
        }
    }

    public void PushNumber(double value)
    {
        il.Emit(OpCodes.Ldc_R8, value);
        if (IsVector)
        {
            il.Emit(Element == typeof(float) ? OpCodes.Conv_R4 : OpCodes.Nop);
            Broadcast();
        }
        else
        {
            Call(nameof(IArithmetic<>.Constant));
        }
    }

    /// <summary>
    /// Calls an operation of the arithmetic; on vectors, the multiply-add goes straight to its intrinsic.
    /// </summary>
    public void Call(string operation)
    {
        Type value = numbers.Value;
        MethodInfo method =
            IsVector && operation == nameof(IArithmetic<>.MultiplyAdd)
                ? Intrinsics.GetMethod(nameof(Vector.MultiplyAddEstimate), [value, value, value])!
                : numbers.Arithmetic.GetMethod(operation)!;
        il.Emit(OpCodes.Call, method);
    }

    /// <summary>An operation's arguments, repeated as often as <see cref="Compute"/> pushes them.</summary>
    private static IEnumerable<Expr> Operands(Expr node) =>
        node.Op is Op.Min or Op.Max or Op.Abs ? [.. node.Arguments, .. node.Arguments] : node.Arguments;

    private void Broadcast() =>
        il.Emit(
            OpCodes.Call,
            Intrinsics
                .GetMethod(nameof(Vector.Create), 1, [Type.MakeGenericMethodParameter(0)])!
                .MakeGenericMethod(Element)
        );

    private void PushAddress(Region region, int index, Type entry)
    {
        if (addresses[(int)region] is not LocalBuilder first)
        {
            CallAccessor(nameof(IStateAccessor<>.Address), [(int)region]);
            il.Emit(OpCodes.Stloc, addresses[(int)region] = first = il.DeclareLocal(typeof(nint)));
        }
        il.Emit(OpCodes.Ldloc, first);
        il.Emit(OpCodes.Ldc_I4, index * RuntimeHelpers.SizeOf(entry.TypeHandle));
        il.Emit(OpCodes.Add);
    }

    private void Compute(Expr node, Func<Expr, bool> load)
    {
        switch (node.Op)
        {
            case Op.Add when Array.FindLastIndex(node.Arguments, IsFusable) is >= 0 and int side:
                PushAll(node[side][0], node[side][1], node[1 - side]);
                Call(nameof(IArithmetic<>.MultiplyAdd));
                break;
            case Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Negate:
                PushAll(node.Arguments);
                Operator(node.Op, node.Arguments.Length);
                break;
            case Op.Less or Op.Equal:
                PushAll(node.Arguments);
                Select(node.Op, 1, 0);
                break;
            case Op.LessOrEqual:
                PushAll(node[1], node[0]);
                Select(Op.Less, 0, 1);
                break;
            case Op.If:
                PushAll(node[0]);
                PushNumber(0);
                PushAll(node[2], node[1]);
                Call(nameof(IArithmetic<>.IfEqual));
                break;
            case Op.Min or Op.Max:
                PushAll(node[0], node[1], node[node.Op == Op.Min ? 0 : 1], node[node.Op == Op.Min ? 1 : 0]);
                Call(nameof(IArithmetic<>.IfLess));
                break;
            case Op.Abs:
                PushAll(node[0]);
                PushNumber(0);
                PushAll(node[0]);
                Operator(Op.Negate, 1);
                PushAll(node[0]);
                Call(nameof(IArithmetic<>.IfLess));
                break;
            default:
                PushAll(node.Arguments);
                Call(node.Op == Op.Power ? nameof(IArithmetic<>.Pow) : node.Op.ToString());
                break;
        }

        bool IsFusable(Expr part) => part.Op == Op.Multiply && part.Has(Varies.State) && !kept.ContainsKey(part);

        void PushAll(params Expr[] parts) => Array.ForEach(parts, part => Push(part, load));
    }

    private void Select(Op comparison, double then, double otherwise)
    {
        PushNumber(then);
        PushNumber(otherwise);
        Call(comparison == Op.Less ? nameof(IArithmetic<>.IfLess) : nameof(IArithmetic<>.IfEqual));
    }

    private void Operator(Op op, int operands)
    {
        (OpCode scalar, string vector) = op switch
        {
            Op.Add => (OpCodes.Add, "op_Addition"),
            Op.Subtract => (OpCodes.Sub, "op_Subtraction"),
            Op.Multiply => (OpCodes.Mul, "op_Multiply"),
            Op.Divide => (OpCodes.Div, "op_Division"),
            _ => (OpCodes.Neg, "op_UnaryNegation"),
        };
        if (IsVector)
        {
            il.Emit(OpCodes.Call, numbers.Value.GetMethod(vector, [.. Enumerable.Repeat(numbers.Value, operands)])!);
        }
        else
        {
            il.Emit(scalar);
        }
    }

    private void InScope(Action body)
    {
        (Dictionary<Expr, LocalBuilder>, LocalBuilder?[]) outer = (kept, addresses);
        (kept, addresses) = (new(kept), [.. addresses]);
        body();
        (kept, addresses) = outer;
    }
}
