using HepBGpu.Core;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;

namespace HepBGpu.Models.Binding;

internal sealed record Compartment(string Name, Axis Axis, Label Label, Expr Symbol)
{
    /// <summary>Whether it lies over tau as well as age. No expanded model has such.</summary>
    public bool AlsoTau { get; init; }

    /// <summary>In an expanded model: the compartment over age and tau that is the sum of this and others.</summary>
    public string? PartOf { get; init; }

    /// <summary>Whether it is a part that may be negative although the sum is not.</summary>
    public bool IsSigned { get; init; }

    /// <summary>The integral of a quantity over this compartment's axis, if it has one.</summary>
    public Expr Total(Algebra algebra, Expr quantity) =>
        Axis == Axis.None ? quantity : algebra.Integral(Axis, quantity);
}

/// <summary>A parameter that is a plain number, and so can differ between members without new code.</summary>
internal sealed record NumericParameter(string Name, double Value, Label Label);

internal sealed record Series(string Name, Expr Value, Label Label);

internal enum Entry
{
    /// <summary>At the same position, or into an unstructured compartment.</summary>
    InPlace,

    /// <summary>At position zero of the target's axis.</summary>
    Restart,

    /// <summary>Over the target's axis, in proportion to a density.</summary>
    Spread,

    /// <summary>A share of the source's births goes to the target instead.</summary>
    Birth,

    /// <summary>At the same age and at tau = 0, into a compartment over both.</summary>
    Renew,
}

internal sealed record Flow(FlowKind Kind, Compartment From, Compartment? To, Expr Rate, Entry Entry, Expr? Density);

/// <summary>
/// A range that a value must keep to at every age and time, with the place to blame when it does not.
/// </summary>
internal sealed record Requirement(
    string What,
    Expr Value,
    double Least,
    double Most,
    Location Location,
    bool HoldsAtAnyState = false
)
{
    /// <summary>Set where the range is not that of a rate or a share, whose mends are known.</summary>
    public string? Mend { get; init; }
}

/// <summary>The flow graph of a model with a scenario's values in it. Everything else is derived from this.</summary>
internal sealed record Model
{
    public required Algebra Algebra { get; init; }
    public required Extent Extent { get; init; }
    public required IReadOnlyList<Compartment> Compartments { get; init; }

    /// <summary>The swept parameters come first, in the sweep's order.</summary>
    public required IReadOnlyList<NumericParameter> Parameters { get; init; }

    public required IReadOnlyList<Flow> Flows { get; init; }

    /// <summary>Inflows at position zero, or into an unstructured compartment.</summary>
    public required IReadOnlyList<(Compartment Compartment, Expr Value)> Births { get; init; }

    /// <summary>Terms of either sign that are added to a compartment's slope.</summary>
    public required IReadOnlyList<(Compartment Compartment, Expr Value)> Sources { get; init; }

    public required IReadOnlyDictionary<Compartment, Expr> Initial { get; init; }

    /// <summary>Each compartment's total, the named integrals and outputs, then any totals over strata.</summary>
    public required IReadOnlyList<Series> Series { get; init; }

    public required IReadOnlyList<Requirement> Requirements { get; init; }

    /// <summary>The compartments that some doses(...) names.</summary>
    public IReadOnlyCollection<string> DosesCounted { get; init; } = [];

    /// <summary>Rewrites what is per person, and what is a number of people a year.</summary>
    public Model Rewritten(Func<Expr, Expr> rate, Func<Expr, Expr> inflow) =>
        this with
        {
            Flows =
            [
                .. Flows.Select(flow =>
                    flow with
                    {
                        Rate = rate(flow.Rate),
                        Density = flow.Density is null ? null : rate(flow.Density),
                    }
                ),
            ],
            Births = [.. Births.Select(birth => (birth.Compartment, inflow(birth.Value)))],
            Sources = [.. Sources.Select(source => (source.Compartment, inflow(source.Value)))],
        };

    /// <summary>Rewrites the nodes of every flow, inflow and series.</summary>
    public Model Rewritten(Func<Expr, Expr?> replace)
    {
        Expr Rewrite(Expr value) => Algebra.Rewrite(value, replace);
        return Rewritten(Rewrite, Rewrite) with
        {
            Series = [.. Series.Select(series => series with { Value = Rewrite(series.Value) })],
        };
    }

    /// <summary>With every rate held at its value in one year, and without pulses at a time.</summary>
    public Model FrozenAt(double year) =>
        Rewritten(node =>
            node.Op switch
            {
                Op.Time => Algebra.Number(year),
                Op.Pulse when node[0].Op == Op.Time => Algebra.Zero,
                _ => null,
            }
        );

    /// <summary>Whether it has a compartment over two axes or a kernel, and so must be expanded to be solved.</summary>
    public bool NeedsExpansion =>
        Compartments.Any(compartment => compartment.AlsoTau)
        || Expr.Walk(Expressions).Exists(node => node.Op == Op.OverPartners);

    /// <summary>All that its equations and series are made of.</summary>
    public IEnumerable<Expr> Expressions =>
        [
            .. Flows.Select(flow => flow.Rate),
            .. Flows.Select(flow => flow.Density).OfType<Expr>(),
            .. Births.Select(birth => birth.Value),
            .. Sources.Select(source => source.Value),
            .. Series.Select(series => series.Value),
        ];

    public Series? FindSeries(string name) => Series.FirstOrDefault(series => series.Name == name);

    public int SeriesIndex(string name) => Series.Index().First(series => series.Item.Name == name).Index;
}
