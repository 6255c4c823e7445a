using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Lowering;

/// <summary>A lowered model: the arithmetic for the kernel, and the functions that it reads.</summary>
internal sealed class CellProgram
{
    private readonly HashSet<int> swept;
    private readonly Algebra algebra;

    /// <param name="model">The flow graph.</param>
    /// <param name="series">What to record.</param>
    /// <param name="sweptCount">How many of the first parameters differ between members.</param>
    /// <param name="keepAll">Whether to simulate the compartments that no series depends on, as profiles need.</param>
    /// <param name="empty">Compartments that stay at zero, and are not simulated.</param>
    public CellProgram(
        Model model,
        IReadOnlyList<Series> series,
        int sweptCount,
        bool keepAll,
        List<Compartment>? empty = null
    )
    {
        (Model, algebra) = (model, model.Algebra);
        swept = [.. Enumerable.Range(0, sweptCount)];
        Equations = new Equations(model);
        if (empty is [_, ..])
        {
            Expr Emptied(Expr value) =>
                model.Algebra.Rewrite(value, node => EmptyCompartments.Emptied(model, empty, node));
            series = [.. series.Select(one => one with { Value = Emptied(one.Value) })];
            Equations.Rewrite(Emptied);
        }
        List<Compartment> simulated = keepAll ? [.. model.Compartments.Except(empty ?? [])] : Needed(series);
        Written =
        [
            .. simulated.SelectMany(one => (Expr[])[SlopeOf(one), InflowOf(one)]),
            .. series.Select(one => one.Value),
        ];
        Pulses = new Pulses(algebra, Impulses.In(Written), model.Parameters.Count);

        var separator = new Separator(algebra);
        Func<Expr, Expr> asSteps = Timing.TablesAsSteps(algebra);
        Expr Lower(Expr function) => separator.Lower(asSteps(function));
        Dictionary<Compartment, Balance> balances = simulated.ToDictionary(
            one => one,
            one =>
            {
                (Expr gain, Expr loss) = Balance.Of(algebra, Pulses.Between(SlopeOf(one)), one.Symbol);
                return new Balance(Lower(gain), Lower(loss));
            }
        );
        Dictionary<Compartment, List<Compartment>> reads = simulated.ToDictionary(
            one => one,
            one => Read([balances[one].Gain, balances[one].Loss], simulated).FindAll(other => other.Axis == one.Axis)
        );
        List<Compartment> InOrder(Axis axis) => SolvingOrder.Of(simulated.FindAll(one => one.Axis == axis), reads);

        Unstructured = simulated.Count(one => one.Axis == Axis.None);
        AxisProgram age = new(Axis.Age, Unstructured, InOrder(Axis.Age)) { LagRate = algebra.Zero };
        Axes =
        [
            age,
            new(Axis.Tau, Unstructured + age.Compartments.Count, InOrder(Axis.Tau)) { LagRate = algebra.Zero },
        ];
        List<Compartment> structured = [.. Axes.SelectMany(axis => axis.Compartments)];
        Inflows = [.. structured.Select(one => Lower(Pulses.Between(InflowOf(one))))];
        Jumps = [.. structured.Select(one => Lower(Pulses.Jump(SlopeOf(one), one.Axis)))];
        Expr[] recorded = [.. series.Select(one => Lower(Pulses.Between(one.Value)))];

        Expr[] local = [.. structured.SelectMany(one => (Expr[])[balances[one].Gain, balances[one].Loss]), .. Jumps];
        List<Compartment> unstructured = InOrder(Axis.None);
        Expr[] global = [.. unstructured.SelectMany(one => (Expr[])[balances[one].Gain, balances[one].Loss])];
        List<Expr> moments = Walk([.. local, .. Inflows, .. global, .. recorded]).FindAll(node => node.Op == Op.Moment);
        Uniforms = UniformsOf([.. local, .. moments.Select(moment => moment[1])]);

        // The unstructured compartments that nothing reads, as running totals, come first and so are solved last.
        List<Compartment> read = Read([.. Uniforms, .. Inflows, .. global], unstructured);
        unstructured.Reverse();
        Compartments = [.. unstructured.Except(read), .. unstructured.Intersect(read), .. structured];
        Balances = [.. Compartments.Select(one => balances[one])];
        List<Expr> coupled = Walk([.. Uniforms, .. Inflows], IsMoment).FindAll(IsMoment);
        Variables =
        [
            .. Compartments.Take(Unstructured).Select(one => one.Symbol),
            .. coupled,
            .. moments.Except(coupled),
        ];
        (FirstCoupled, Coupled) = (Unstructured - read.Count, read.Count + coupled.Count);
        Passes = Depth(moments);
        Watched =
        [
            .. recorded,
            .. Uniforms
                .Concat(Inflows)
                .Concat(Variables.Take(Unstructured))
                .Where(value => value.Has(Varies.State))
                .Except(recorded),
        ];
        Sizes = SizesOf(Watched);

        Array.ForEach(Axes, axis => FindLags(axis, balances, reads));
        Expr[] lagRates = Array.ConvertAll(Axes, axis => axis.LagRate);
        Uniforms = [.. Uniforms.Union(UniformsOf(lagRates))];
        Walk([.. local, .. Inflows, .. global, .. Watched, .. Sizes, .. lagRates, .. Pulses.All.Select(Pulses.Acts)])
            .ForEach(Register);
    }

    public Model Model { get; }
    public Equations Equations { get; }
    public Pulses Pulses { get; }

    /// <summary>The simulated slopes and inflows, and the series, before lowering.</summary>
    public Expr[] Written { get; }

    /// <summary>The simulated compartments: unstructured, then over age, then over tau.</summary>
    public List<Compartment> Compartments { get; }
    public Balance[] Balances { get; }
    public int Unstructured { get; }

    /// <summary>Age, then tau.</summary>
    public AxisProgram[] Axes { get; }

    /// <summary>By structured compartment: the value at position zero.</summary>
    public Expr[] Inflows { get; }

    /// <summary>By structured compartment: what the pulses at an edge add.</summary>
    public Expr[] Jumps { get; }

    /// <summary>The unstructured compartments and the moments. A run of them feeds back on the slopes.</summary>
    public List<Expr> Variables { get; }
    public int FirstCoupled { get; }
    public int Coupled { get; }

    /// <summary>How deeply moments lie within moments.</summary>
    public int Passes { get; }

    /// <summary>The parts of the local arithmetic that change with every sweep but not with position.</summary>
    public List<Expr> Uniforms { get; }

    /// <summary>The series, then all else whose error sets the step.</summary>
    public Expr[] Watched { get; }

    /// <summary>How large each would be if none of its terms cancelled.</summary>
    public Expr[] Sizes { get; }

    public List<Expr> Constants { get; } = [];

    /// <summary>The functions of time that change within a step, and those that do not.</summary>
    public List<Expr> StageFactors { get; } = [];
    public List<Expr> StepFactors { get; } = [];

    /// <summary>Whether the state decides a jump or kink, whose moment the host cannot know.</summary>
    public bool HasStateSwitch =>
        Expr.Walk(Written)
            .Exists(node =>
                node.Has(Varies.State) && (node.IsComparison || node.Op is Op.Floor or Op.Abs or Op.Min or Op.Max)
            );

    /// <summary>The nodes that cell code computes or loads, arguments first. What it loads is not entered.</summary>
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

    public Expr SlopeOf(Compartment compartment) => Equations.Slopes[compartment.Symbol.Index];

    public Expr InflowOf(Compartment compartment) => Equations.Inflows[compartment.Symbol.Index];

    private static bool IsMoment(Expr node) => node.Op == Op.Moment;

    /// <summary>The compartments that are read outside moments.</summary>
    private static List<Compartment> Read(Expr[] roots, List<Compartment> among)
    {
        HashSet<Expr> nodes = [.. Walk(roots, IsMoment)];
        return among.FindAll(one => nodes.Contains(one.Symbol));
    }

    private static List<Expr> UniformsOf(Expr[] roots) =>
        Walk(roots, node => !node.Has(Varies.LocalState))
            .FindAll(node => node.Has(Varies.GlobalState) && !node.Has(Varies.LocalState));

    /// <summary>The moments must come after those within them.</summary>
    private static int Depth(List<Expr> moments)
    {
        Dictionary<Expr, int> depths = [];
        int deepest = 0;
        foreach (Expr moment in moments)
        {
            depths[moment] = 1;
            foreach (Expr inner in Walk([moment[1]], IsMoment).FindAll(IsMoment))
            {
                depths[moment] = Math.Max(depths[moment], depths[inner] + 1);
            }
            deepest = Math.Max(deepest, depths[moment]);
        }
        return deepest;
    }

    private Expr[] SizesOf(Expr[] values)
    {
        Dictionary<Expr, Expr> sizes = [];
        bool IsLeaf(Expr node) =>
            !node.Has(Varies.State) || node.Op is not (Op.Add or Op.Subtract or Op.Negate or Op.Multiply);
        foreach (Expr node in Expr.Walk(values, IsLeaf))
        {
            sizes[node] = node.Op switch
            {
                _ when IsLeaf(node) => algebra.Make(Op.Abs, node),
                Op.Negate => sizes[node[0]],
                _ => algebra.Make(node.Op == Op.Multiply ? Op.Multiply : Op.Add, sizes[node[0]], sizes[node[1]]),
            };
        }
        return Array.ConvertAll(values, value => sizes[value]);
    }

    private void FindLags(
        AxisProgram axis,
        Dictionary<Compartment, Balance> balances,
        Dictionary<Compartment, List<Compartment>> reads
    )
    {
        axis.IsUsed = axis.Compartments.Count > 0;
        foreach (Compartment reader in axis.Compartments)
        {
            foreach (Compartment read in reads[reader])
            {
                // All losses are taken before any compartment is solved.
                int place = axis.Compartments.IndexOf(read);
                Expr ofGain =
                    place < axis.Compartments.IndexOf(reader)
                        ? algebra.Zero
                        : Derivative.Of(algebra, balances[reader].Gain, read.Symbol);
                if (place < axis.Compartments.IndexOf(reader) && Read([balances[reader].Loss], [read]).Count == 0)
                {
                    continue;
                }
                if (!axis.Lagged.Contains(place))
                {
                    axis.Lagged.Add(place);
                }
                Expr rate = algebra.Subtract(
                    ofGain,
                    algebra.Multiply(Derivative.Of(algebra, balances[reader].Loss, read.Symbol), reader.Symbol)
                );
                axis.LagRate = algebra.Add(axis.LagRate, algebra.Make(Op.Abs, rate));
            }
        }
    }

    private void Register(Expr node)
    {
        if (node.Op == Op.Moment || (node.Op == Op.Tabulated && node.Has(Varies.LocalState)))
        {
            AxisProgram axis = Axes[(node.Op == Op.Moment ? node.Axis == Axis.Age : node.LiesOn(Axis.Age)) ? 0 : 1];
            List<Expr> columns = axis.Columns[(int)KindOf(node[0])];
            axis.IsUsed = true;
            if (!node[0].Is(1) && node[0].Op != Op.Pulse && !columns.Contains(node[0]))
            {
                columns.Add(node[0]);
            }
        }
        else if (node.Op == Op.Tabulated)
        {
            (Timing.IsContinuous(node[0]) ? StageFactors : StepFactors).Add(node[0]);
        }
        else if (node.Varies == Varies.Parameters)
        {
            Constants.Add(node);
        }
    }

    private ColumnKind KindOf(Expr function) =>
        (function.Has(Varies.Time), function.Reads(swept)) switch
        {
            (true, _) when Timing.IsContinuous(function) => ColumnKind.Continuous,
            (false, false) => ColumnKind.SharedStill,
            (false, true) => ColumnKind.OwnStill,
            (true, false) => ColumnKind.SharedStepwise,
            (true, true) => ColumnKind.OwnStepwise,
        };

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
