using System.Buffers;

namespace HepBGpu.Models.Expressions;

/// <summary>Builds expressions, folding constants and sharing equal nodes.</summary>
internal sealed class Algebra
{
    private const int LargestExpandedPower = 8;

    private readonly Dictionary<NodeKey, Expr> nodes = [];

    public Expr Zero => field ??= Number(0);
    public Expr One => field ??= Number(1);
    public Expr Time => Intern(Op.Time, [], Varies.Time);
    public int Count => nodes.Count;

    public static Varies Along(Axis axis) =>
        axis switch
        {
            Axis.Age => Varies.Age,
            Axis.Partner => Varies.Partner,
            _ => Varies.Tau,
        };

    public Expr Number(double value) => Intern(Op.Number, [], Varies.None, value);

    public Expr Parameter(int index) => Intern(Op.Parameter, [], Varies.Parameters, index: index);

    public Expr Position(Axis axis) => Intern(Op.Position, [], Along(axis), axis: axis);

    public Expr Compartment(int index, Axis axis) =>
        Intern(Op.Compartment, [], StateOn(axis), index: index, axis: axis);

    public Expr Integral(Axis axis, Expr integrand) =>
        integrand.Is(0)
            ? integrand
            : Intern(Op.Integral, [integrand], (integrand.Varies & ~Varies.Local) | Varies.GlobalState, axis: axis);

    /// <summary>The kernel sees a table as it sees state: something to load at each node, or at each stage.</summary>
    public Expr Tabulated(Expr function) =>
        !function.Has(Varies.Position | Varies.Time)
            ? function
            : Intern(Op.Tabulated, [function], StateOn(AxisOf(function)));

    public Expr Moment(Axis axis, Expr weight, Expr local) =>
        Intern(Op.Moment, [weight, local], Varies.GlobalState, axis: axis);

    public Expr Lookup(Lookup table, Expr position, Expr time)
    {
        (position, time) = (table.Position.Varies ? position : Zero, table.Time.Varies ? time : Zero);
        return position.Op == Op.Number && time.Op == Op.Number
            ? Number(table.At(position.Value, time.Value))
            : Intern(Op.Lookup, [position, time], position.Varies | time.Varies, table: table);
    }

    public Expr Add(Expr x, Expr y) => Make(Op.Add, x, y);

    public Expr Subtract(Expr x, Expr y) => Make(Op.Subtract, x, y);

    public Expr Multiply(Expr x, Expr y) => Make(Op.Multiply, x, y);

    public Expr Divide(Expr x, Expr y) => Make(Op.Divide, x, y);

    public Expr Negate(Expr x) => Make(Op.Negate, x);

    public Expr If(Expr condition, Expr then, Expr otherwise) => Make(Op.If, condition, then, otherwise);

    /// <summary>Adds in pairs, so that a long sum stays shallow.</summary>
    public Expr Sum(params ReadOnlySpan<Expr> terms) =>
        terms.Length switch
        {
            0 => Zero,
            1 => terms[0],
            _ => Add(Sum(terms[..(terms.Length / 2)]), Sum(terms[(terms.Length / 2)..])),
        };

    public Expr Make(Op op, params Expr[] arguments)
    {
        Expr x = arguments[0];
        Expr y = arguments[Math.Min(1, arguments.Length - 1)];
        if (op is Op.AtPartner or Op.OverPartners or Op.OverTau)
        {
            return x.Is(0) || y.Is(0) ? Zero : Intern(op, arguments, Outside(op, x.Varies | y.Varies));
        }
        if (Array.TrueForAll(arguments, argument => argument.Op == Op.Number))
        {
            return Number(Formula.Apply(op, x.Value, y.Value, arguments[^1].Value));
        }
        return op switch
        {
            Op.Add when x.Is(0) => y,
            Op.Add or Op.Subtract when y.Is(0) => x,
            Op.Subtract when x.Is(0) => Negate(y),
            Op.Multiply when x.Is(0) || y.Is(0) => Zero,
            Op.Multiply when x.Is(1) => y,
            Op.Multiply when x.Is(-1) => Negate(y),
            Op.Multiply when y.Is(-1) => Negate(x),
            Op.Add when (x.Op == Op.Negate && x[0] == y) || (y.Op == Op.Negate && y[0] == x) => Zero,
            Op.Multiply or Op.Divide or Op.Power when y.Is(1) => x,
            Op.Divide when x.Is(0) => Zero,
            Op.Whole when !x.Has(Varies.Local) => x,
            Op.Negate when x.Op == Op.Negate => x[0],
            Op.If when x.Op == Op.Number => x.Value != 0 ? y : arguments[2],
            Op.If when y == arguments[2] => y,
            Op.Power when y.Is(0.5) => Make(Op.Sqrt, x),
            Op.Power when y.Op == Op.Number && double.IsInteger(y.Value) && Math.Abs(y.Value) <= LargestExpandedPower =>
                WholePower(x, (int)y.Value),
            _ => Intern(
                op,
                arguments,
                arguments.Aggregate(Varies.None, (varies, argument) => varies | argument.Varies)
            ),
        };
    }

    /// <summary>Rebuilds an expression, swapping in whatever <paramref name="replace"/> gives for a node.</summary>
    public Expr Rewrite(Expr root, Func<Expr, Expr?> replace)
    {
        Expr?[] rewritten = ArrayPool<Expr?>.Shared.Rent(root.Serial + 1);
        List<Expr> visited = [];
        Expr result = Visit(root);
        Expr.Release(rewritten, visited);
        return result;

        Expr Visit(Expr node)
        {
            if (rewritten[node.Serial] is not Expr known)
            {
                visited.Add(node);
                rewritten[node.Serial] = known = replace(node) ?? Rebuild(node);
            }
            return known;
        }

        Expr Rebuild(Expr node)
        {
            Expr[] arguments = node.Arguments;
            for (int index = 0; index < arguments.Length; index++)
            {
                if (Visit(node[index]) is Expr argument && argument != node[index])
                {
                    arguments = arguments == node.Arguments ? [.. arguments] : arguments;
                    arguments[index] = argument;
                }
            }
            return node.Op switch
            {
                _ when arguments == node.Arguments => node,
                Op.Integral => Integral(node.Axis, arguments[0]),
                Op.Lookup => Lookup(node.Table!, arguments[0], arguments[1]),
                _ => Make(node.Op, arguments),
            };
        }
    }

    /// <summary>The same, but leaves integrals as they are, since position means another thing inside them.</summary>
    public Expr RewriteOutsideIntegrals(Expr root, Func<Expr, Expr?> replace) =>
        Rewrite(root, node => replace(node) ?? (node.BindsPosition ? node : null));

    private static Varies Outside(Op op, Varies inside) =>
        op switch
        {
            Op.AtPartner => (inside & ~Varies.Local) | Varies.Partner | Varies.GlobalState,
            Op.OverPartners => inside & ~Varies.Partner,
            _ => inside & ~Varies.Tau,
        };

    private static Axis AxisOf(Expr function)
    {
        if (function.Has(Varies.Age))
        {
            return Axis.Age;
        }
        return function.Has(Varies.Tau) ? Axis.Tau : Axis.None;
    }

    private static Varies StateOn(Axis axis) =>
        axis switch
        {
            Axis.Age => Varies.AgeState,
            Axis.Tau => Varies.TauState,
            _ => Varies.GlobalState,
        };

    private Expr WholePower(Expr x, int exponent) =>
        exponent switch
        {
            < 0 => Divide(One, WholePower(x, -exponent)),
            0 => One,
            1 => x,
            _ => Multiply(WholePower(x, exponent / 2), WholePower(x, exponent - exponent / 2)),
        };

    private Expr Intern(
        Op op,
        Expr[] arguments,
        Varies varies,
        double value = 0,
        int index = 0,
        Axis axis = Axis.None,
        Lookup? table = null
    )
    {
        var key = new NodeKey(
            op,
            arguments.Length > 0 ? arguments[0] : null,
            arguments.Length > 1 ? arguments[1] : null,
            arguments.Length > 2 ? arguments[2] : null,
            value,
            index,
            axis,
            table
        );
        if (!nodes.TryGetValue(key, out Expr? node))
        {
            nodes[key] = node = new Expr(nodes.Count, op, arguments, value, index, axis, varies, table);
        }
        return node;
    }

    private sealed record NodeKey(
        Op Op,
        Expr? First,
        Expr? Second,
        Expr? Third,
        double Value,
        int Index,
        Axis Axis,
        Lookup? Table
    );
}
