using System.Reflection.Emit;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Emission;

/// <summary>Writes the value of each expression to the outputs, from an offset on.</summary>
internal delegate void ScalarCode(double[] inputs, double[] outputs, int offset);

/// <summary>Compiles expressions for the host, where steady states evaluate them at one point at a time.</summary>
internal static class ScalarEmitter
{
    /// <param name="roots">What to compute.</param>
    /// <param name="slotOf">Where a node is among the inputs, or null for one that is computed.</param>
    public static ScalarCode Emit(IReadOnlyList<Expr> roots, Func<Expr, int?> slotOf)
    {
        List<Expr> order = Expr.Walk(roots, node => slotOf(node) is not null);
        Lookup[] tables = [.. order.Select(node => node.Table).OfType<Lookup>()];
        var method = new DynamicMethod(
            "Evaluate",
            null,
            [typeof(Lookup[]), typeof(double[]), typeof(double[]), typeof(int)],
            typeof(ScalarEmitter).Module,
            skipVisibility: true
        );
        ILGenerator il = method.GetILGenerator();
        Dictionary<Expr, LocalBuilder> locals = [];
        foreach (Expr node in order.Where(node => node.Op != Op.Number))
        {
            if (slotOf(node) is int slot)
            {
                il.Emit(OpCodes.Ldarg_1);
                il.Emit(OpCodes.Ldc_I4, slot);
                il.Emit(OpCodes.Ldelem_R8);
            }
            else
            {
                if (node.Table is not null)
                {
                    il.Emit(OpCodes.Ldarg_0);
                    il.Emit(OpCodes.Ldc_I4, Array.IndexOf(tables, node.Table));
                    il.Emit(OpCodes.Ldelem_Ref);
                }
                Array.ForEach(node.Arguments, Push);
                Apply(il, node.Op);
            }
            il.Emit(OpCodes.Stloc, locals[node] = il.DeclareLocal(typeof(double)));
        }
        for (int index = 0; index < roots.Count; index++)
        {
            il.Emit(OpCodes.Ldarg_2);
            il.Emit(OpCodes.Ldarg_3);
            il.Emit(OpCodes.Ldc_I4, index);
            il.Emit(OpCodes.Add);
            Push(roots[index]);
            il.Emit(OpCodes.Stelem_R8);
        }
        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<ScalarCode>(tables);

        void Push(Expr node)
        {
            if (node.Op == Op.Number)
            {
                il.Emit(OpCodes.Ldc_R8, node.Value);
            }
            else
            {
                il.Emit(OpCodes.Ldloc, locals[node]);
            }
        }
    }

    private static void Apply(ILGenerator il, Op op)
    {
        OpCode? plain = op switch
        {
            Op.Add => OpCodes.Add,
            Op.Subtract => OpCodes.Sub,
            Op.Multiply => OpCodes.Mul,
            Op.Divide => OpCodes.Div,
            Op.Negate => OpCodes.Neg,
            Op.Whole => OpCodes.Nop,
            _ => null,
        };
        if (plain is OpCode code)
        {
            il.Emit(code);
            return;
        }
        il.Emit(
            OpCodes.Call,
            op == Op.Lookup
                ? typeof(Lookup).GetMethod(nameof(Lookup.At))!
                : op switch
                {
                    Op.Exp => new Func<double, double>(Math.Exp).Method,
                    Op.Log => new Func<double, double>(Math.Log).Method,
                    Op.Sqrt => new Func<double, double>(Root).Method,
                    Op.Sin => new Func<double, double>(Math.Sin).Method,
                    Op.Cos => new Func<double, double>(Math.Cos).Method,
                    Op.Tanh => new Func<double, double>(Math.Tanh).Method,
                    Op.Floor => new Func<double, double>(Math.Floor).Method,
                    Op.Abs => new Func<double, double>(Math.Abs).Method,
                    Op.Power => new Func<double, double, double>(Power).Method,
                    Op.Min => new Func<double, double, double>(Math.Min).Method,
                    Op.Max => new Func<double, double, double>(Math.Max).Method,
                    Op.Less => new Func<double, double, double>(Less).Method,
                    Op.LessOrEqual => new Func<double, double, double>(LessOrEqual).Method,
                    Op.Equal => new Func<double, double, double>(Equal).Method,
                    Op.If => new Func<double, double, double, double>(If).Method,
                    _ => throw new ArgumentOutOfRangeException(nameof(op), op, "This has no value at a point."),
                }
        );
    }

    // A stage may dip just below a true value of zero, where a root is NaN.
    private static double Root(double x) => Math.Sqrt(Math.Max(x, 0));

    private static double Power(double x, double y) => Math.Pow(x < 0 && !double.IsInteger(y) ? 0 : x, y);

    private static double Less(double x, double y) => x < y ? 1 : 0;

    private static double LessOrEqual(double x, double y) => x <= y ? 1 : 0;

    private static double Equal(double x, double y) => x == y ? 1 : 0;

    private static double If(double condition, double then, double otherwise) => condition != 0 ? then : otherwise;
}
