using System.Buffers;

namespace HepBGpu.Models.Expressions;

internal enum Op
{
    Number,
    Parameter,

    /// <summary>Age or time since infection, by <see cref="Expr.Axis"/>.</summary>
    Position,
    Time,
    Compartment,
    Integral,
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

    /// <summary>The value of <see cref="Expr.Table"/> at a position and a time.</summary>
    Lookup,

    /// <summary>
    /// A unit impulse where position or time, the first argument, passes the second. It is zero at every point.
    /// </summary>
    Pulse,

    /// <summary>Its argument, to be computed once at each node and not multiplied out.</summary>
    Whole,

    /// <summary>While a kernel is bound: a function of age, taken at the partner's age.</summary>
    AtPartner,

    /// <summary>
    /// Before expansion: the integral over a2 of a kernel, the first argument, times the integrand of the second.
    /// </summary>
    OverPartners,

    /// <summary>
    /// Before expansion: the integral over tau, at one age, of what is linear in compartments over both. Outside
    /// one, such a compartment stands for its own integral.
    /// </summary>
    OverTau,

    /// <summary>After lowering: a function of position or time that the host tabulates.</summary>
    Tabulated,

    /// <summary>After lowering: the integral of a tabulated weight times a function of the local state.</summary>
    Moment,
}

/// <summary>What an expression's value varies with.</summary>
[Flags]
internal enum Varies
{
    None = 0,
    Parameters = 1,
    Time = 2,
    Age = 4,
    Tau = 8,
    AgeState = 16,
    TauState = 32,

    /// <summary>Integrals and unstructured compartments: state that is the same at every age.</summary>
    GlobalState = 64,
    Partner = 128,

    Position = Age | Tau | Partner,
    LocalState = AgeState | TauState,
    State = LocalState | GlobalState,
    Local = Position | LocalState,
}

/// <summary>
/// A node of an expression graph. An <see cref="Algebra"/> makes each node once, so equal means identical.
/// </summary>
internal sealed class Expr(
    int serial,
    Op op,
    Expr[] arguments,
    double value,
    int index,
    Axis axis,
    Varies varies,
    Lookup? table
)
{
    /// <summary>How many nodes its algebra had made before it, so it is above those of its arguments.</summary>
    public int Serial { get; } = serial;
    public Op Op { get; } = op;
    public Expr[] Arguments { get; } = arguments;
    public double Value { get; } = value;

    /// <summary>Which parameter or compartment.</summary>
    public int Index { get; } = index;
    public Axis Axis { get; } = axis;
    public Varies Varies { get; } = varies;
    public Lookup? Table { get; } = table;
    public int Depth { get; } = arguments.Length == 0 ? 1 : 1 + arguments.Max(argument => argument.Depth);

    public Expr this[int argument] => Arguments[argument];

    public bool IsComparison => Op is Op.Less or Op.LessOrEqual or Op.Equal;

    /// <summary>Whether it has no value where its first argument is negative.</summary>
    public bool IsRoot =>
        Op is Op.Sqrt or Op.Log || (Op == Op.Power && !(this[1].Op == Op.Number && double.IsInteger(this[1].Value)));

    /// <summary>Whether position means another thing inside it.</summary>
    public bool BindsPosition => Op is Op.Integral or Op.AtPartner;

    public bool Is(double number) => Op == Op.Number && Value == number;

    public bool Has(Varies any) => (Varies & any) != 0;

    public bool LiesOn(Axis wanted) =>
        Has(wanted == Axis.Age ? Varies.Age | Varies.AgeState : Varies.Tau | Varies.TauState);

    /// <summary>
    /// Every node under the roots once, arguments first, without entering nodes that <paramref name="isLeaf"/> picks.
    /// </summary>
    public static List<Expr> Walk(IEnumerable<Expr> roots, Func<Expr, bool>? isLeaf = null)
    {
        List<Expr> order = [];

        // By serial number. Sets of nodes were much of the time and memory that a large model took to prepare.
        Expr?[] seen = ArrayPool<Expr?>.Shared.Rent(1);
        foreach (Expr root in roots)
        {
            if (root.Serial >= seen.Length)
            {
                Release(seen, order);
                seen = ArrayPool<Expr?>.Shared.Rent(root.Serial + 1);
                order.ForEach(node => seen[node.Serial] = node);
            }
            Visit(root);
        }
        Release(seen, order);
        return order;

        void Visit(Expr node)
        {
            if (seen[node.Serial] != node)
            {
                seen[node.Serial] = node;
                foreach (Expr argument in isLeaf?.Invoke(node) == true ? [] : node.Arguments)
                {
                    Visit(argument);
                }
                order.Add(node);
            }
        }
    }

    /// <summary>Gives a table by serial number back to the pool, where all are empty.</summary>
    public static void Release(Expr?[] table, List<Expr> filled)
    {
        foreach (Expr node in filled)
        {
            table[node.Serial] = null;
        }
        ArrayPool<Expr?>.Shared.Return(table);
    }

    public bool Reads(IReadOnlySet<int> parameters) =>
        Has(Varies.Parameters)
        && Walk([this]).Exists(node => node.Op == Op.Parameter && parameters.Contains(node.Index));
}
