using HepBGpu.Core;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;
using HepBGpu.Scenarios;

namespace HepBGpu.Solver;

/// <summary>
/// A copy of a study that runs on where a value becomes undefined, and records where. A rate or an integrand that is
/// NaN or infinite counts as zero in its equations, and its series are probes of those values.
/// </summary>
internal sealed class Probes
{
    private readonly Algebra algebra;
    private readonly HashSet<Expr> guarded;
    private readonly Dictionary<Expr, Expr> rewritten = [];
    private readonly OrderedDictionary<Expr, int> series = [];

    /// <summary>For a value that may be undefined, the series that is then above zero, or not finite.</summary>
    private readonly Dictionary<Expr, int> alarms = [];
    private readonly Dictionary<Expr, int> sizes = [];
    private readonly Dictionary<Expr, int> spreads = [];

    public Probes(Study study)
    {
        Model model = study.Model;
        algebra = model.Algebra;
        Expr[] terms =
        [
            .. model.Flows.Select(flow => flow.Rate),
            .. model.Births.Concat(model.Sources).Select(term => term.Value),
        ];

        // A pulse multiplies its share, and a growth rate its compartment.
        HashSet<Expr> factors =
        [
            .. terms,
            .. terms.Where(term => term.Op == Op.Multiply).SelectMany(term => term.Arguments),
        ];
        Expr[] stated =
        [
            .. model.Requirements.Select(each => each.Value).Where(value => value.Has(Varies.State) && IsRisky(value)),
        ];
        Rates = [.. stated.Where(factors.Contains).Distinct()];
        Expr[] watched = [.. stated, .. study.Series.Select(each => each.Value)];
        List<Expr> nodes = Expr.Walk(watched);
        Expr[] integrands =
        [
            .. nodes.Where(node => node.Op == Op.Integral && IsRisky(node[0])).Select(node => node[0]),
        ];
        guarded = [.. Rates, .. integrands];

        Record(algebra.One);
        IEnumerable<Expr> named = model.Series.Select(each => each.Value).Intersect(nodes);
        foreach (Expr value in watched.Concat(integrands).Concat(named).Distinct())
        {
            Expr inner = WithinGuards(value);
            alarms[value] = Record(Total(value, algebra.If(IsFinite(inner), algebra.Zero, algebra.One), inner));
        }
        foreach (Expr rate in Rates)
        {
            sizes[rate] = Record(Total(rate, algebra.Make(Op.Abs, Guarded(rate)), Guarded(rate)));
        }
        foreach (Compartment compartment in model.Compartments)
        {
            Expr total = compartment.Total(algebra, compartment.Symbol);
            sizes[total] = Record(total);
        }
        Study = study with
        {
            Model = model with
            {
                Flows =
                [
                    .. model.Flows.Select(flow => flow with { Rate = Guarded(flow.Rate), Density = NeverEmpty(flow) }),
                ],
                Births = [.. model.Births.Select(birth => (birth.Compartment, Guarded(birth.Value)))],
                Sources = [.. model.Sources.Select(source => (source.Compartment, Guarded(source.Value)))],
            },
            Series = [.. series.Select(each => new Series($"probe_{each.Value}", each.Key, new Label("1", "")))],
        };
    }

    public Study Study { get; }

    /// <summary>The rates, shares, births and sources that the state could make undefined.</summary>
    public Expr[] Rates { get; }

    /// <summary>Those, and each compartment's total.</summary>
    public IEnumerable<Expr> Sized => sizes.Keys;

    /// <summary>Whether the run got as far as this sample of the series.</summary>
    public static bool IsReached(double[] sample) => sample[0] == 1;

    public bool IsUndefined(Expr value, double[] sample) =>
        alarms.ContainsKey(value)
        && Expr.Walk([value]).Exists(node => (node == value || guarded.Contains(node)) && Sounds(node, sample));

    public double Size(Expr value, double[] sample) => Math.Abs(sample[sizes[value]]);

    /// <summary>A density to spread people over whose total is zero, if there is one.</summary>
    public Expr? EmptySpread(double[] sample) => spreads.Keys.FirstOrDefault(density => sample[spreads[density]] == 0);

    private static bool IsRisky(Expr value) =>
        Expr.Walk([value])
            .Exists(node =>
                node.Op is Op.Log or Op.Sqrt or Op.Power
                || (node.Op == Op.Exp && node.Has(Varies.State))
                || (node.Op == Op.Divide && node[1].Op != Op.Number)
            );

    private bool Sounds(Expr value, double[] sample) =>
        sample[alarms[value]] is var probe && (!double.IsFinite(probe) || (value.Has(Varies.Local) && probe > 0));

    private Expr? NeverEmpty(Flow flow)
    {
        if (flow.Density is not Expr density)
        {
            return null;
        }
        Expr total = flow.To!.Total(algebra, Guarded(density));
        spreads[density] = Record(total);
        return algebra.Add(Guarded(density), algebra.Make(Op.Equal, total, algebra.Zero));
    }

    private int Record(Expr value)
    {
        series.TryAdd(value, series.Count);
        return series[value];
    }

    private Expr Total(Expr value, Expr ifLocal, Expr otherwise) =>
        value.Has(Varies.Local) ? algebra.Integral(value.LiesOn(Axis.Tau) ? Axis.Tau : Axis.Age, ifLocal) : otherwise;

    /// <summary>In the kernel, NaN fails "less" but passes "less or equal".</summary>
    private Expr IsFinite(Expr value) =>
        algebra.Make(Op.Less, algebra.Make(Op.Abs, value), algebra.Number(double.MaxValue));

    private Expr WithinGuards(Expr value) =>
        algebra.Rewrite(value, node => node != value && guarded.Contains(node) ? Guarded(node) : null);

    private Expr Guarded(Expr value)
    {
        if (!rewritten.TryGetValue(value, out Expr? result))
        {
            Expr inner = WithinGuards(value);
            rewritten[value] = result = guarded.Contains(value)
                ? algebra.If(IsFinite(inner), inner, algebra.Zero)
                : inner;
        }
        return result;
    }
}
