using System.Collections.Concurrent;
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

/// <summary>A slot of one of a method's views; if <paramref name="ByNode"/>, the first of one for each node.</summary>
internal sealed record Place(int Argument, int Slot, bool ByNode = false);

/// <summary>
/// Writes the IL of one method. Vectors are read by address and go straight to their intrinsics, since the JIT stops
/// inlining after some hundred calls and a large model has more.
/// </summary>
/// <param name="il">The method.</param>
/// <param name="numbers">What it computes in.</param>
/// <param name="find">Where a node is in memory, if it is not to be computed.</param>
internal sealed class ValueEmitter(MethodCode il, NumberType numbers, Func<Expr, Place?> find)
{
    /// <summary>
    /// Finding a vector's method among its many overloads takes longer than all the rest of emitting.
    /// </summary>
    private static readonly ConcurrentDictionary<(Type Numbers, string Name), MethodInfo> Methods = new();

    private readonly Stack<CodeLocal> spare = [];
    private Dictionary<Expr, CodeLocal> kept = [];
    private CodeLocal? node;
    private int? fixedNode;

    private bool IsVector => numbers.IsVector;
    private Type Scalar => numbers.Value.GenericTypeArguments[0];
    private Type Intrinsics =>
        numbers.Value.GetGenericTypeDefinition() is var vector && vector == typeof(Vector<>) ? typeof(Vector)
        : vector == typeof(Vector128<>) ? typeof(Vector128)
        : typeof(Vector512);

    /// <summary>What is added to an index or an address to pass one slot.</summary>
    private int SlotSize => IsVector ? RuntimeHelpers.SizeOf(numbers.Value.TypeHandle) : 1;

    /// <summary>Writes one branch for each value of an integer argument, from <paramref name="first"/>.</summary>
    public void Switch(int argument, int first, int count, Action<int> branch)
    {
        CodeLabel[] labels = [.. Enumerable.Range(0, count).Select(_ => il.DefineLabel())];
        if (count > 1)
        {
            il.Emit(OpCodes.Ldarg, (short)argument);
            il.Emit(OpCodes.Ldc_I4, first);
            il.Emit(OpCodes.Sub);
            il.Emit(OpCodes.Switch, labels);
        }
        for (int index = 0; index < count; index++)
        {
            il.MarkLabel(labels[index]);
            kept = [];
            branch(first + index);
            il.Emit(OpCodes.Ret);
        }
    }

    /// <summary>Writes the body once for each node, or if it is long, once in a loop.</summary>
    public void ForEachNode(bool isLong, Action body)
    {
        if (!isLong)
        {
            Dictionary<Expr, CodeLocal> common = kept;
            for (fixedNode = 0; fixedNode < Element.Nodes; fixedNode++)
            {
                kept = new(common);
                body();
            }
            fixedNode = null;
            return;
        }
        CodeLabel top = il.DefineLabel();
        node ??= il.DeclareLocal(IsVector ? typeof(nint) : typeof(int));
        PushIndex(0);
        il.Emit(OpCodes.Stloc, node);
        il.MarkLabel(top);
        body();
        il.Emit(OpCodes.Ldloc, node);
        PushIndex(SlotSize);
        il.Emit(OpCodes.Add);
        il.Emit(OpCodes.Stloc, node);
        il.Emit(OpCodes.Ldloc, node);
        PushIndex(Element.Nodes * SlotSize);
        il.Emit(OpCodes.Blt, top);
    }

    public void Store(Place place, Action pushValue)
    {
        PushAddress(place);
        pushValue();
        il.Emit(OpCodes.Stobj, numbers.Value);
    }

    public void Store(Place place, Expr value) => Store(place, () => Push(value));

    /// <summary>Computes values now, for use after what they read has been overwritten.</summary>
    public void Keep(IEnumerable<Expr> values)
    {
        foreach (Expr value in values.Where(value => !kept.ContainsKey(value)))
        {
            Push(value);
            il.Emit(OpCodes.Stloc, kept[value] = il.DeclareLocal(numbers.Value));
        }
    }

    /// <summary>Reads now, once for all nodes, what the roots take from memory and is the same at each.</summary>
    public void KeepUniform(IReadOnlyList<Expr> roots) =>
        Keep(
            CellProgram.Walk(roots, value => find(value) is not null).Where(value => find(value) is { ByNode: false })
        );

    /// <summary>
    /// Keeps what the roots compute more than once. All else stays on the stack, which keeps locals few.
    /// </summary>
    public void Share(IReadOnlyList<Expr> roots)
    {
        bool Stops(Expr value) => kept.ContainsKey(value) || !value.Has(Varies.State) || find(value) is not null;
        List<Expr> computed = CellProgram.Walk(roots, Stops).FindAll(value => !Stops(value));
        HashSet<Expr> seen = [];
        HashSet<Expr> repeated = [.. computed.SelectMany(Operands).Concat(roots).Where(used => !seen.Add(used))];
        Keep(computed.Where(repeated.Contains));
    }

    public void Push(Expr value)
    {
        if (kept.TryGetValue(value, out CodeLocal? local))
        {
            il.Emit(OpCodes.Ldloc, local);
        }
        else if (value.Op == Op.Number)
        {
            PushNumber(value.Value);
        }
        else if (find(value) is Place place)
        {
            Load(place);
        }
        else
        {
            Compute(value);
        }
    }

    public void Load(Place place)
    {
        PushAddress(place);
        il.Emit(OpCodes.Ldobj, numbers.Value);
    }

    /// <summary>
    /// Adds a value to a sum, but only where <paramref name="gate"/> is above zero: elsewhere it may be NaN.
    /// </summary>
    public void Accumulate(Place sum, Expr gate, Expr value) => Store(sum, () =>
        {
            Load(sum);
            IfLess(Zero, Of(gate), Of(value), Zero);
            Operator("op_Addition", 2);
        });

    /// <summary>An operation's arguments, repeated as often as <see cref="Compute"/> pushes them.</summary>
    private static IEnumerable<Expr> Operands(Expr value) =>
        value.Op is Op.Min or Op.Max ? [.. value.Arguments, .. value.Arguments] : value.Arguments;

    private bool IsAtHand(Expr value) => kept.ContainsKey(value) || value.Op == Op.Number || find(value) is not null;

    private void Zero() => PushNumber(0);

    private void One() => PushNumber(1);

    private Action Of(Expr value) => () => Push(value);

    private void PushIndex(int index)
    {
        il.Emit(OpCodes.Ldc_I4, index);
        il.Emit(IsVector ? OpCodes.Conv_I : OpCodes.Nop);
    }

    private void PushAddress(Place place)
    {
        il.Emit(OpCodes.Ldarga, (short)place.Argument);
        if (IsVector)
        {
            il.Emit(OpCodes.Ldfld, numbers.View.GetField("Address")!);
        }
        PushIndex((place.Slot + (place.ByNode ? fixedNode ?? 0 : 0)) * SlotSize);
        if (place.ByNode && fixedNode is null)
        {
            il.Emit(OpCodes.Ldloc, node!);
            il.Emit(OpCodes.Add);
        }
        if (IsVector)
        {
            il.Emit(OpCodes.Add);
        }
        else
        {
            il.Emit(OpCodes.Call, numbers.View.GetMethod("get_Item")!);
        }
    }

    private void PushNumber(double value)
    {
        il.Emit(OpCodes.Ldc_R8, value);
        if (IsVector)
        {
            il.Emit(Scalar == typeof(float) ? OpCodes.Conv_R4 : OpCodes.Nop);
            il.Emit(OpCodes.Call, Intrinsic(nameof(Vector.Create), Type.MakeGenericMethodParameter(0)));
        }
        else
        {
            Call("op_Implicit");
        }
    }

    private void Compute(Expr value)
    {
        switch (value.Op)
        {
            case Op.Add when Array.FindLastIndex(value.Arguments, IsFusable) is >= 0 and int side:
                MultiplyAdd(value[side][0], value[side][1], value[1 - side]);
                break;
            case Op.Less:
                IfLess(Of(value[0]), Of(value[1]), One, Zero);
                break;
            case Op.LessOrEqual:
                IfLess(Of(value[1]), Of(value[0]), Zero, One);
                break;
            case Op.Equal:
                IfLess(Zero, () => Apply(Op.Abs, () => Apply(Op.Subtract, Of(value[0]), Of(value[1]))), Zero, One);
                break;
            case Op.If:
                IfLess(Zero, () => Apply(Op.Abs, Of(value[0])), Of(value[1]), Of(value[2]));
                break;
            case Op.Min or Op.Max:
                IfLess(
                    Of(value[0]),
                    Of(value[1]),
                    Of(value[value.Op == Op.Min ? 0 : 1]),
                    Of(value[value.Op == Op.Min ? 1 : 0])
                );
                break;
            default:
                Apply(value.Op, Array.ConvertAll(value.Arguments, Of));
                break;
        }

        bool IsFusable(Expr part) => part.Op == Op.Multiply && !kept.ContainsKey(part) && find(part) is null;
    }

    private void Apply(Op op, params Action[] arguments)
    {
        Array.ForEach(arguments, push => push());
        string name = op switch
        {
            Op.Add => "op_Addition",
            Op.Subtract => "op_Subtraction",
            Op.Multiply => "op_Multiply",
            Op.Divide => "op_Division",
            Op.Negate => "op_UnaryNegation",
            Op.Power => nameof(IReal<>.Pow),
            Op.Sqrt when IsVector && Intrinsics == typeof(Vector) => nameof(Vector.SquareRoot),
            _ => op.ToString(),
        };
        if (!IsVector || op is >= Op.Add and <= Op.Divide or Op.Negate)
        {
            Operator(name, arguments.Length);
        }
        else if (op is Op.Abs or Op.Sqrt)
        {
            il.Emit(OpCodes.Call, VectorIntrinsic(name, 1));
        }
        else
        {
            il.Emit(
                OpCodes.Call,
                typeof(EachLane<>).MakeGenericType(Scalar).GetMethod(name)!.MakeGenericMethod(numbers.Value)
            );
        }
    }

    private void MultiplyAdd(Expr x, Expr y, Expr addend)
    {
        if (IsVector && !(IsAtHand(addend) && IsAtHand(y)))
        {
            // The JIT keeps the order of operands, so it would spill a factor while it computed a long sum.
            Action sum = Hold(addend);
            Action first = Hold(x);
            Action second = Hold(y);
            first();
            second();
            sum();
        }
        else
        {
            Array.ForEach(IsVector ? [x, y, addend] : (Expr[])[addend, x, y], Push);
        }
        il.Emit(
            OpCodes.Call,
            IsVector
                ? Known(nameof(Vector.MultiplyAddEstimate), name =>
                    Intrinsics.GetMethod(name, [numbers.Value, numbers.Value, numbers.Value])!
                )
                : numbers.Value.GetMethod(nameof(ILanes<>.AddProduct))!
        );
    }

    /// <summary>Computes a value now, unless it is at hand, and gives the way to push it once.</summary>
    private Action Hold(Expr value)
    {
        if (IsAtHand(value))
        {
            return Of(value);
        }
        Push(value);
        CodeLocal local = spare.Count > 0 ? spare.Pop() : il.DeclareLocal(numbers.Value);
        il.Emit(OpCodes.Stloc, local);
        return () =>
        {
            il.Emit(OpCodes.Ldloc, local);
            spare.Push(local);
        };
    }

    private void IfLess(Action x, Action y, Action then, Action otherwise)
    {
        x();
        y();
        if (IsVector)
        {
            il.Emit(OpCodes.Call, VectorIntrinsic(nameof(Vector.LessThan), 2));
        }
        then();
        otherwise();
        il.Emit(
            OpCodes.Call,
            IsVector
                ? VectorIntrinsic(nameof(Vector.ConditionalSelect), 3)
                : numbers.Value.GetMethod(nameof(ILanes<>.IfLess))!
        );
    }

    private void Call(string name) => il.Emit(OpCodes.Call, numbers.Value.GetMethod(name)!);

    private void Operator(string name, int operands) =>
        il.Emit(
            OpCodes.Call,
            Known(name, _ => numbers.Value.GetMethod(name, [.. Enumerable.Repeat(numbers.Value, operands)])!)
        );

    private MethodInfo VectorIntrinsic(string name, int operands) =>
        Intrinsic(
            name,
            [
                .. Enumerable.Repeat(
                    Type.MakeGenericSignatureType(
                        numbers.Value.GetGenericTypeDefinition(),
                        Type.MakeGenericMethodParameter(0)
                    ),
                    operands
                ),
            ]
        );

    private MethodInfo Intrinsic(string name, params Type[] parameters) =>
        Known(name, _ => Intrinsics.GetMethod(name, 1, parameters)!.MakeGenericMethod(Scalar));

    private MethodInfo Known(string name, Func<string, MethodInfo> search) =>
        Methods.GetOrAdd((numbers.Value, name), key => search(key.Name));
}
