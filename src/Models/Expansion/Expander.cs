using HepBGpu.Core;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;

namespace HepBGpu.Models.Expansion;

internal enum Fidelity
{
    /// <summary>It is the same at every resolution.</summary>
    Exact,
    Smooth,

    /// <summary>With a jump in tau or a2, the error falls slowly and unevenly.</summary>
    Rough,
}

/// <summary>A model with one axis to a compartment and no kernel, which every solver takes.</summary>
/// <param name="Model">It has the written one's parameters and series, and an algebra of its own.</param>
/// <param name="Kept">The series that were asked for.</param>
/// <param name="Fidelity">How it nears the written one as the resolution grows.</param>
internal sealed record ExpandedModel(Model Model, IReadOnlyList<Series> Kept, Fidelity Fidelity);

/// <summary>
/// Writes each compartment over age and tau as several over age, and each kernel as a sum. See docs/numerics.md.
/// </summary>
internal sealed class Expander
{
    private readonly Model written;
    private readonly ModelBuilder model;
    private readonly Algebra algebra;
    private readonly KnownValues known;
    private readonly KernelExpansion kernels;
    private readonly Translator translator;
    private readonly Lazy<TauMesh> mesh;
    private readonly Routes routes;
    private readonly bool startsEmpty;
    private readonly Dictionary<Part, Compartment> compartments = [];

    private Expander(Model written, IReadOnlyList<double[]> members, int step, bool isFromStart)
    {
        (this.written, model) = (written, new ModelBuilder(written.Extent));
        algebra = model.Algebra;
        model.Parameters.AddRange(written.Parameters);
        known = new KnownValues(algebra, written.Parameters, members);
        kernels = new KernelExpansion(algebra, known, written.Extent, step);
        translator = new Translator(algebra, kernels);
        List<Compartment> filled =
        [
            .. written.Compartments.Where(one =>
                one.AlsoTau
                && written.Initial.TryGetValue(one, out Expr? first)
                && !known.Fold(translator.Of(first)).Is(0)
            ),
        ];
        startsEmpty = isFromStart && filled.Count == 0;
        mesh = new(() => new TauMesh(algebra, PartitionOfTau(), written.Extent, step, filled.Count > 0, startsEmpty));
        routes = new Routes(written, algebra, known, value => translator.Of(value), mesh, filled);
    }

    /// <summary>Null where it would pass the limits.</summary>
    /// <param name="written">The model as it is bound.</param>
    /// <param name="kept">Series of that model.</param>
    /// <param name="members">All the parameters of a few members.</param>
    /// <param name="step">The step of <see cref="Resolution"/>.</param>
    /// <param name="isFromStart">Whether it is solved in time from the first values that it gives.</param>
    public static ExpandedModel? Expand(
        Model written,
        IReadOnlyList<Series> kept,
        IReadOnlyList<double[]> members,
        int step,
        bool isFromStart
    )
    {
        var expander = new Expander(written, members, step, isFromStart);
        if (
            expander.routes.Parts.Count > Limits.ExpandedCompartments
            || (expander.mesh.IsValueCreated && expander.mesh.Value.IsTooFine)
        )
        {
            return null;
        }
        expander.DeclareParts();
        expander.AddFlows();
        expander.AddTerms();
        expander.model.Series.AddRange(written.Series.Select(expander.Translate));
        Series[] series = [.. kept.Select(expander.Translate)];
        return expander.kernels.Nodes <= Limits.KernelNodes && expander.algebra.Count <= Limits.ExpandedOperations
            ? new(expander.model.Build(), series, expander.Fidelity)
            : null;
    }

    private Fidelity Fidelity =>
        kernels.HasJumps || (mesh.IsValueCreated && mesh.Value.HasJumps) ? Fidelity.Rough
        : kernels.Nodes > 0 || routes.Parts.Exists(part => part.Slice is Node) ? Fidelity.Smooth
        : Fidelity.Exact;

    private Series Translate(Series series) => series with { Value = translator.Of(series.Value) };

    private Partition PartitionOfTau()
    {
        List<Compartment> overBoth = [.. written.Compartments.Where(compartment => compartment.AlsoTau)];
        List<Flow> leaving = [.. written.Flows.Where(flow => flow.From.AlsoTau && flow.Entry != Entry.Birth)];
        Expr[] functions =
        [
            .. leaving.Select(flow => flow.Rate),
            .. written.Sources.Where(source => source.Compartment.AlsoTau).Select(source => source.Value),
            .. overBoth.Select(written.Initial.GetValueOrDefault).OfType<Expr>(),
            .. Expr.Walk(written.Expressions).Where(node => node.Op == Op.OverTau).Select(node => node[0]),
        ];
        List<Expr> shapes = Partition.Shapes(functions, Axis.Tau);
        return new Partition(
            algebra,
            known,
            written.Extent,
            Axis.Tau,
            shapes.ConvertAll(shape => translator.Of(shape)),
            overBoth.ConvertAll(compartment =>
                algebra.Sum([
                    .. leaving
                        .Where(flow => flow.From == compartment && !flow.Rate.Has(Varies.State))
                        .Select(flow => translator.Of(flow.Rate)),
                ])
            )
        );
    }

    /// <summary>In the written order and then along tau, which is the order in which they are best solved.</summary>
    private void DeclareParts()
    {
        foreach (Compartment whole in written.Compartments)
        {
            IEnumerable<Part> parts = routes
                .Parts.Where(part => part.Whole == whole)
                .DefaultIfEmpty(routes.Newborn(whole))
                .OrderBy(part => part.Slice is Node node ? node.Piece : (part.Slice is Rest ? int.MaxValue : -1))
                .ThenBy(part => (part.Slice as Node)?.Index);
            foreach ((int index, Part part) in parts.Index())
            {
                Expr symbol = algebra.Compartment(model.Compartments.Count, whole.Axis);
                compartments[part] = whole.AlsoTau
                    ? new Compartment($"{whole.Name}[{index}]", whole.Axis, whole.Label, symbol)
                    {
                        PartOf = whole.Name,
                        IsSigned = part.Slice is not Cohort,
                    }
                    : whole with
                    {
                        Symbol = symbol,
                    };
                model.Compartments.Add(compartments[part]);
                translator.Add(part, symbol);
            }
        }
    }

    private double FirstEntry() =>
        Onset.Of(
            algebra,
            written.Extent,
            [
                .. routes
                    .All.Where(route => route is { From.Slice: not Node, To.Slice: Node })
                    .Select(route => known.Fold(translator.Of(route.Flow.Rate, route.From.Slice))),
            ]
        );

    private void AddFlows()
    {
        if (startsEmpty && mesh.IsValueCreated)
        {
            mesh.Value.Onset = FirstEntry();
        }
        foreach ((Flow flow, Part from, Part? to, Expr share) in routes.All)
        {
            // A share of births is taken at tau = 0, and from no place on the axis.
            Slice? slice = flow.Entry == Entry.Birth && from.Slice is not null ? new Rest(algebra.Zero) : from.Slice;
            Entry entry = flow.Entry == Entry.Renew ? Entry.InPlace : flow.Entry;
            Expr? density = flow.Density is null ? null : translator.Of(flow.Density);
            Add(flow.Kind, from, to, algebra.Multiply(share, translator.Of(flow.Rate, slice)), entry, density);
        }
        foreach (Part part in routes.Parts)
        {
            if (part.Slice is Node node)
            {
                Expr taken = algebra.Sum([
                    .. PulsesFrom(part)
                        .Where(flow => Routes.PulseOf(flow)!.Has(Varies.Tau))
                        .Select(flow => translator.Of(flow.Rate, node)),
                ]);
                foreach ((Slice? slice, Expr rate) in node.Mesh.Transport(node, taken))
                {
                    Add(FlowKind.Flow, part, Routes.In(part.Whole, slice), rate, Entry.InPlace, null);
                }
            }
            else if (part.Slice is Cohort cohort && written.Extent.TauMax < written.Extent.AgeMax)
            {
                Add(FlowKind.Flow, part, null, LeavingAtTheEnd(part, cohort), Entry.InPlace, null);
            }
        }

        void Add(FlowKind kind, Part from, Part? to, Expr rate, Entry entry, Expr? density)
        {
            if (!rate.Is(0) && (from != to || entry is Entry.Restart or Entry.Spread))
            {
                model.Flows.Add(
                    new Flow(kind, compartments[from], to is null ? null : compartments[to], rate, entry, density)
                );
            }
        }
    }

    private IEnumerable<Flow> PulsesFrom(Part part) =>
        written.Flows.Where(flow => flow.From == part.Whole && Routes.PulseOf(flow) is not null);

    /// <summary>
    /// A cohort that reaches tau_max leaves, but for those whom another pulse takes at that very moment.
    /// </summary>
    private Expr LeavingAtTheEnd(Part part, Cohort cohort)
    {
        Expr end = cohort.Crossing(algebra, algebra.Number(written.Extent.TauMax));
        Expr share = algebra.One;
        foreach (Flow flow in PulsesFrom(part))
        {
            Expr pulse = translator.Of(Routes.PulseOf(flow)!, cohort);
            Expr apart = algebra.Make(Op.Abs, known.Fold(algebra.Subtract(pulse[1], end[1])));
            Expr meets =
                pulse[0] == end[0] ? algebra.Make(Op.Less, apart, algebra.Number(Extent.JustInside)) : algebra.Zero;
            Expr taken = Impulses.Strength(algebra, translator.Of(flow.Rate, cohort), pulse);
            share = algebra.Subtract(share, algebra.Multiply(meets, taken));
        }
        return algebra.Multiply(share, end);
    }

    private void AddTerms()
    {
        foreach ((Compartment whole, Expr value) in written.Births)
        {
            model.Births.Add((compartments[routes.Newborn(whole)], translator.Of(value)));
        }
        foreach ((Part part, Compartment compartment) in compartments)
        {
            foreach ((_, Expr value) in written.Sources.Where(source => source.Compartment == part.Whole))
            {
                model.Sources.Add((compartment, translator.Of(value, part.Slice)));
            }
            if (written.Initial.TryGetValue(part.Whole, out Expr? first))
            {
                model.Initial[compartment] = part.Slice switch
                {
                    null => translator.Of(first),
                    Node node => node.Mesh.Project(node, translator.Of(first)),
                    _ => algebra.Zero,
                };
            }
        }
    }
}
