using HepBGpu.Kernels.Scheme;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Lowering;

/// <summary>A column of a table over position. A weight includes the quadrature, and stops at the last age.</summary>
internal sealed record Column(Expr Function, bool IsWeight);

/// <summary>The compartments on one axis, and their columns by <see cref="TableKind"/>.</summary>
internal sealed record AxisProgram(Axis Axis, int FirstCompartment, List<Compartment> Compartments, Expr[] Slopes)
{
    public List<Column>[] Columns { get; } =
    [
        [],
        [],
        [],
        [],
    ];
}

/// <summary>
/// A lowered model: the arithmetic for the kernel, and the list of what the host must tabulate for it.
/// </summary>
internal sealed class CellProgram
{
    private readonly HashSet<int> swept;

    /// <param name="model">The flow graph.</param>
    /// <param name="series">What to record.</param>
    /// <param name="sweptCount">How many of the first parameters differ between members.</param>
    /// <param name="keepAll">Whether to simulate the compartments that no series depends on, as profiles need.</param>
    public CellProgram(Model model, IReadOnlyList<Series> series, int sweptCount, bool keepAll)
    {
        Model = model;
        swept = [.. Enumerable.Range(0, sweptCount)];
        Equations = new Equations(model);
        Separator = new Separator(model.Algebra);
        Compartments =
        [
            .. (keepAll ? model.Compartments : Needed(series))
                .OrderBy(compartment => compartment.Axis)
                .ThenBy(compartment => compartment.Symbol.Index),
        ];
        Unstructured = Compartments.Count(compartment => compartment.Axis == Axis.None);

        Pulses = Impulses.In([
            .. Compartments.SelectMany(compartment =>
                (Expr[])[Equations.Slopes[compartment.Symbol.Index], Equations.Inflows[compartment.Symbol.Index]]
            ),
            .. series.Select(one => one.Value),
        ]);
        HasSweptPulseAge = Pulses.Exists(pulse => pulse.Has(Varies.Age) && IsSwept(pulse));

        Expr SlopeOf(Compartment compartment) => Separator.Lower(Equations.Slopes[compartment.Symbol.Index]);
        Inflows =
        [
            .. Compartments.Select(compartment =>
                compartment.Axis == Axis.None
                    ? SlopeOf(compartment)
                    : Separator.Lower(Equations.Inflows[compartment.Symbol.Index])
            ),
        ];

        // Every compartment's total is recorded, so that a negative one is noticed.
        Expr[] totals = [.. Compartments.Select(compartment => compartment.Total(model.Algebra, compartment.Symbol))];
        List<Expr> recorded = [.. series.Select(one => one.Value), .. totals.Except(series.Select(one => one.Value))];
        TotalSlots = Array.ConvertAll(totals, recorded.IndexOf);
        Recorded = [.. recorded.Select(Separator.Lower)];

        Expr[] slopes = [.. Compartments.Skip(Unstructured).Select(SlopeOf)];
        List<Expr> nodes = Walk([.. slopes, .. Inflows, .. Recorded]);
        foreach (Axis axis in (Axis[])[Axis.Age, Axis.Tau])
        {
            List<Compartment> onAxis = Compartments.FindAll(compartment => compartment.Axis == axis);
            if (onAxis.Count > 0 || nodes.Exists(node => node.Op == Op.Moment && node.Axis == axis))
            {
                Axes.Add(
                    new AxisProgram(
                        axis,
                        Compartments.Count(compartment => compartment.Axis < axis),
                        onAxis,
                        [.. onAxis.Select(SlopeOf)]
                    )
                );
            }
        }
        Uniforms = Walk(slopes, node => !node.Has(Varies.LocalState))
            .FindAll(node => node.Has(Varies.GlobalState) && !node.Has(Varies.LocalState));
        nodes.ForEach(Register);
        HasStateSwitch = nodes.Exists(node =>
            node.Has(Varies.State)
            && node.Op is Op.If or Op.Abs or Op.Min or Op.Max or Op.Less or Op.LessOrEqual or Op.Equal
        );
    }

    public Model Model { get; }
    public Equations Equations { get; }
    public Separator Separator { get; }

    /// <summary>The simulated compartments: unstructured, then over age, then over tau.</summary>
    public List<Compartment> Compartments { get; }
    public int Unstructured { get; }
    public List<AxisProgram> Axes { get; } = [];

    /// <summary>By compartment: the value at position zero, or an unstructured compartment's slope.</summary>
    public Expr[] Inflows { get; }

    /// <summary>The parts of the slopes that change with every stage but not with position.</summary>
    public List<Expr> Uniforms { get; }

    /// <summary>The wanted series, then the totals that are not among them.</summary>
    public Expr[] Recorded { get; }
    public int[] TotalSlots { get; }

    /// <summary>Functions of parameters alone, which the host evaluates for each member.</summary>
    public List<Expr> Constants { get; } = [];
    public List<Expr> SharedTimeFactors { get; } = [];
    public List<Expr> MemberTimeFactors { get; } = [];

    /// <summary>Whether the state decides a jump or kink, whose moment the host cannot know.</summary>
    public bool HasStateSwitch { get; }

    public List<Expr> Pulses { get; }
    public bool HasSweptPulseAge { get; }

    public int FirstModelSlot => Layout.ScalarsPerCompartment * Compartments.Count;
    public int ScalarCount => FirstModelSlot + Math.Max(Uniforms.Count, Recorded.Length);

    /// <summary>
    /// The nodes that the kernel computes or loads, arguments first. What the host evaluates is not entered.
    /// </summary>
    public static List<Expr> Walk(IEnumerable<Expr> roots, Func<Expr, bool>? isLeaf = null)
    {
        bool Stops(Expr node) => !node.Has(Varies.State) || node.Op == Op.Tabulated || isLeaf?.Invoke(node) == true;
        List<Expr> nodes = Expr.Walk(roots, Stops);
        HashSet<Expr> used =
        [
            .. roots,
            .. nodes.Where(node => !Stops(node)).SelectMany(node => node.Op == Op.Moment ? [node[1]] : node.Arguments),
        ];
        return nodes.FindAll(used.Contains);
    }

    public bool IsSwept(Expr function) => function.Reads(swept);

    public TableKind KindOf(Expr function) =>
        (function.Has(Varies.Time), IsSwept(function)) switch
        {
            (false, false) => TableKind.SharedPeriodic,
            (false, true) => TableKind.MemberPeriodic,
            (true, false) => TableKind.SharedTimed,
            (true, true) => TableKind.MemberTimed,
        };

    private void Register(Expr node)
    {
        if (node.Op == Op.Moment || (node.Op == Op.Tabulated && node.Has(Varies.LocalState)))
        {
            Axis axis = node switch
            {
                { Op: Op.Moment } => node.Axis,
                _ when node.LiesOn(Axis.Age) => Axis.Age,
                _ => Axis.Tau,
            };
            List<Column> columns = Axes.First(program => program.Axis == axis).Columns[(int)KindOf(node[0])];
            var column = new Column(node[0], IsWeight: node.Op == Op.Moment);
            if (!columns.Contains(column))
            {
                columns.Add(column);
            }
        }
        else if (node.Op == Op.Tabulated)
        {
            (IsSwept(node[0]) ? MemberTimeFactors : SharedTimeFactors).Add(node[0]);
        }
        else if (node.Varies == Varies.Parameters)
        {
            Constants.Add(node);
        }
    }

    private List<Compartment> Needed(IReadOnlyList<Series> series)
    {
        HashSet<int> needed = [];
        Expr[] roots = [.. series.Select(one => one.Value)];
        while (roots.Length > 0)
        {
            int[] found =
            [
                .. Expr.Walk(roots)
                    .Where(node => node.Op == Op.Compartment && needed.Add(node.Index))
                    .Select(node => node.Index),
            ];
            roots = [.. found.SelectMany(index => (Expr[])[Equations.Slopes[index], Equations.Inflows[index]])];
        }
        return [.. Model.Compartments.Where(compartment => needed.Contains(compartment.Symbol.Index))];
    }
}
