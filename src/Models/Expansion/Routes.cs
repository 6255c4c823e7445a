using HepBGpu.Core;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Expansion;

/// <summary>A compartment of the expanded model: one as it is written, or a slice of one over age and tau.</summary>
internal sealed record Part(Compartment Whole, Slice? Slice);

/// <summary>A written flow between two parts, and the share of it that goes that way.</summary>
internal sealed record Route(Flow Flow, Part From, Part? To, Expr Share);

/// <summary>Follows the flows of a model to every slice that anyone can reach.</summary>
internal sealed class Routes
{
    /// <summary>Those who enter at further moments, as in a cycle of pulses, join the nodes.</summary>
    private const int MostCohorts = 48;

    /// <summary>Stands for tau = 0, where a root or a logarithm of it is still defined.</summary>
    private const double JustEntered = 1e-14;

    private readonly Model written;
    private readonly Algebra algebra;
    private readonly KnownValues known;
    private readonly Func<Expr, Expr> copy;
    private readonly Lazy<TauMesh> mesh;
    private readonly HashSet<Part> seen = [];
    private readonly HashSet<Cohort> cohorts = [];

    /// <param name="written">The model as it is bound.</param>
    /// <param name="algebra">The expanded model's.</param>
    /// <param name="known">The parameters.</param>
    /// <param name="copy">Brings an expression that is free of state into that algebra.</param>
    /// <param name="mesh">Is made only if anyone needs it.</param>
    /// <param name="filled">The compartments over both axes that do not start empty.</param>
    public Routes(
        Model written,
        Algebra algebra,
        KnownValues known,
        Func<Expr, Expr> copy,
        Lazy<TauMesh> mesh,
        List<Compartment> filled
    )
    {
        (this.written, this.algebra, this.known, this.copy, this.mesh) = (written, algebra, known, copy, mesh);
        foreach (Compartment compartment in written.Compartments.Where(compartment => !compartment.AlsoTau))
        {
            Reach(new Part(compartment, null));
        }
        foreach ((Compartment compartment, _) in written.Births)
        {
            Reach(Newborn(compartment));
        }
        foreach (Compartment compartment in filled)
        {
            Reach(new Part(compartment, mesh.Value.Nodes.First()));
        }
        for (int next = 0; next < Parts.Count && Parts.Count <= Limits.ExpandedCompartments; next++)
        {
            Part part = Parts[next];
            foreach (Flow flow in written.Flows.Where(flow => flow.From == part.Whole))
            {
                Follow(flow, part);
            }
            foreach (Destination target in part.Slice is Node node ? node.Mesh.Transport(node, algebra.Zero) : [])
            {
                Reach(In(part.Whole, target.Slice));
            }
        }
    }

    public List<Part> Parts { get; } = [];
    public List<Route> All { get; } = [];

    public static Part? In(Compartment whole, Slice? slice) => slice is null ? null : new Part(whole, slice);

    /// <summary>The pulse of a flow that is one, as it is written.</summary>
    public static Expr? PulseOf(Flow flow) =>
        (flow.Rate.Op == Op.Multiply ? flow.Rate[1] : flow.Rate) is { Op: Op.Pulse } pulse ? pulse : null;

    /// <summary>The part that takes a compartment's births.</summary>
    public Part Newborn(Compartment compartment) =>
        new(compartment, compartment.AlsoTau ? CohortOf(algebra.Position(Axis.Age), algebra.Zero) : null);

    private void Reach(Part? part)
    {
        if (part is not null && seen.Add(part))
        {
            Parts.Add(part);
        }
    }

    private Cohort CohortOf(Expr clock, Expr origin) =>
        new(algebra.Make(Op.Max, algebra.Subtract(clock, origin), algebra.Number(JustEntered)), clock, origin);

    private void Follow(Flow flow, Part from)
    {
        Expr? pulse = PulseOf(flow) is Expr own ? Met(own, from.Slice) : null;
        bool isIdle =
            pulse?.Is(0) == true
            || (flow.Entry == Entry.Birth && from != Newborn(flow.From))
            || (flow.Entry == Entry.Birth && !flow.Rate.Has(Varies.State) && known.Fold(copy(flow.Rate)).Is(0));
        if (isIdle)
        {
            return;
        }
        foreach (Destination target in flow.To?.AlsoTau == true ? Targets(flow, from, pulse) : [])
        {
            All.Add(new Route(flow, from, In(flow.To!, target.Slice), target.Weight));
            Reach(All[^1].To);
        }
        if (flow.To?.AlsoTau != true)
        {
            All.Add(new Route(flow, from, flow.To is null ? null : new Part(flow.To, null), algebra.One));
        }
    }

    /// <summary>A pulse as a slice meets it: as a pulse, as a rate, or as zero if it lies past the end.</summary>
    private Expr Met(Expr pulse, Slice? slice)
    {
        Expr met = known.Fold(
            pulse.Has(Varies.Tau) && slice is not null ? slice.Crossing(algebra, copy(pulse[1])) : copy(pulse)
        );
        bool isLate =
            met is { Op: Op.Pulse, Arguments: [Expr clock, { Op: Op.Number } moment] }
            && moment.Value
                > (clock.Op == Op.Time ? written.Extent.End + Extent.JustInside : written.Extent.Length(clock.Axis));
        return isLate ? algebra.Zero : met;
    }

    private IEnumerable<Destination> Targets(Flow flow, Part from, Expr? pulse)
    {
        if (flow.Entry == Entry.InPlace)
        {
            return from.Slice is Node node && PulseOf(flow)?.Has(Varies.Tau) == true
                ? node.Mesh.Entering(node.Piece + 1)
                : [new(from.Slice, algebra.One)];
        }
        if (flow.Entry is Entry.Birth or Entry.Restart)
        {
            return [new(Newborn(flow.To!).Slice, algebra.One)];
        }
        if (pulse?.Op == Op.Pulse && (pulse.Has(Varies.Time) || flow.Entry == Entry.Renew))
        {
            Cohort cohort = CohortOf(pulse[0], pulse[1]);
            if (cohorts.Contains(cohort) || (cohorts.Count < MostCohorts && cohorts.Add(cohort)))
            {
                return [new(cohort, algebra.One)];
            }
        }
        return mesh.Value.Entering(0);
    }
}
