using HepBGpu.Core;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;

namespace HepBGpu.Models.Binding;

/// <summary>Binds flows: at a rate, as a share of births, or as a pulse at an age or a time.</summary>
internal sealed class FlowBinder(ModelBuilder model, Scope scope)
{
    private readonly Algebra algebra = model.Algebra;
    private readonly Dictionary<(Compartment, Expr?), Expr> sharesTaken = [];

    public void Add(FlowSyntax syntax)
    {
        foreach ((Flow flow, Expr? pulse, Expr amount) in Bind(syntax))
        {
            string route = RouteOf(syntax);
            model.Flows.Add(flow);
            if (syntax.Timing == FlowTiming.Always)
            {
                model.Requirements.Add(
                    new Requirement(
                        $"the rate of {route}",
                        amount,
                        0,
                        double.PositiveInfinity,
                        syntax.Rate.Location,
                        syntax.Kind == FlowKind.Infect
                    )
                );
            }
            else
            {
                // Shares that are taken at one moment add up.
                Expr sum = sharesTaken[(flow.From, pulse)] = algebra.Add(
                    sharesTaken.GetValueOrDefault((flow.From, pulse), algebra.Zero),
                    amount
                );
                (string one, string all) = pulse is null
                    ? ($"the share of births {route}", $"{flow.From.Name}'s births")
                    : ($"the share {route}", $"{flow.From.Name} at that moment");
                model.Requirements.Add(new Requirement(one, amount, 0, 1, syntax.Rate.Location));
                model.Requirements.Add(
                    new Requirement($"the sum of the shares of {all}", sum, 0, 1, syntax.Rate.Location)
                );
            }
            if (pulse is not null)
            {
                model.Requirements.Add(MomentOf(syntax, pulse[1]));
            }
            if (flow.Density is not null)
            {
                model.Requirements.Add(
                    new Requirement(
                        $"the spread of {route}",
                        flow.Density,
                        0,
                        double.PositiveInfinity,
                        syntax.Spread!.Location
                    )
                );
            }
        }
    }

    /// <summary>How many take the flows of one name in a year: a density where they leave from an axis.</summary>
    public Expr Flux(FluxPhrase phrase, IReadOnlyList<TermSyntax> terms)
    {
        Axis AxisOf(FlowSyntax flow) => flow.Timing == FlowTiming.Birth ? Axis.None : scope.Find(flow.From).Axis;
        if (phrase.Flows.FirstOrDefault(flow => AxisOf(flow) != AxisOf(phrase.Flows[0])) is FlowSyntax odd)
        {
            throw odd.Name!.Location.Error(
                $"the flows named '{odd.Name.Name}' do not all leave from one axis, or all at birth",
                "Give them different names, and add their integrals."
            );
        }
        return algebra.Sum([
            .. phrase.Flows.SelectMany(syntax => Bind(syntax).Select(bound => Taking(bound.Flow, syntax))),
        ]);

        Expr Taking(Flow flow, FlowSyntax syntax)
        {
            Expr taking = algebra.Multiply(flow.Rate, AtRisk(flow, syntax));
            return (flow.From.AlsoTau, flow.Entry) switch
            {
                (false, _) => taking,
                (_, Entry.Birth) => algebra.RewriteOutsideIntegrals(taking, node =>
                    node == algebra.Position(Axis.Tau) ? algebra.Zero : null
                ),
                _ => algebra.Make(Op.OverTau, taking),
            };
        }

        // A pulse at age zero counts as a density over age, as it does at any other age.
        Expr AtRisk(Flow flow, FlowSyntax syntax) =>
            (flow.Entry, syntax.Timing) switch
            {
                (not Entry.Birth, _) => flow.From.Symbol,
                (_, FlowTiming.Birth) => Births(syntax),
                _ => algebra.Divide(Births(syntax), algebra.Integral(Axis.Age, algebra.One)),
            };

        Expr Births(FlowSyntax flow) =>
            algebra.Sum([
                .. terms
                    .Where(term => term.Kind == TermKind.Birth && term.Compartment.Name == flow.From.Name)
                    .Select(term => scope.Bind(term.Value)),
            ]);
    }

    /// <summary>The variable in which a pulse comes.</summary>
    public static Expr VariableOf(Algebra algebra, FlowTiming timing) =>
        timing switch
        {
            FlowTiming.Age => algebra.Position(Axis.Age),
            FlowTiming.Tau => algebra.Position(Axis.Tau),
            _ => algebra.Time,
        };

    private static string RouteOf(FlowSyntax flow) => $"{flow.From.Name} -> {flow.To?.Name ?? "out"}";

    private Requirement MomentOf(FlowSyntax flow, Expr when)
    {
        var any = new Requirement(
            $"the moment of {RouteOf(flow)}",
            when,
            flow.Timing == FlowTiming.Age ? 0 : double.NegativeInfinity,
            double.PositiveInfinity,
            flow.When!.Location
        );
        return flow.Timing == FlowTiming.Tau
            ? any with
            {
                Least = Extent.JustInside,
                Most = model.Extent.TauMax - Extent.JustInside,
                Mend = $"A pulse comes after tau = 0 and before tau_max, {Numbers.Show(model.Extent.TauMax)}.",
            }
            : any;
    }

    private static Entry EntryOf(FlowSyntax flow, Compartment from, Compartment? to)
    {
        Location target = (flow.To ?? flow.From).Location;
        Axis axis = to?.Axis ?? Axis.None;
        if (to == from && !flow.Restart && flow.Spread is null)
        {
            throw target.Error($"this flow from {from.Name} to itself does nothing", "Name another target.");
        }
        if ((flow.Restart || flow.Spread is not null) && axis == Axis.None)
        {
            throw target.Error(
                "'restart' and 'spread' need a target over age or tau",
                "Remove the word, or give the target an axis."
            );
        }
        return flow switch
        {
            { Timing: FlowTiming.Birth } => Entry.Birth,
            { Spread: null } when to?.AlsoTau == true && from.Axis == Axis.Age => from.AlsoTau && !flow.Restart
                ? Entry.InPlace
                : Entry.Renew,
            { Restart: true } => Entry.Restart,
            { Spread: not null } => Entry.Spread,
            _ when axis == from.Axis || axis == Axis.None => Entry.InPlace,
            _ when axis == Axis.Tau && from.AlsoTau => throw target.Error(
                $"people cannot keep their tau on the way from {from.Name} to {to!.Name}, which has no age",
                $"End the line with 'restart' for tau = 0, or declare {to.Name} 'over age, tau'."
            ),
            _ when axis == Axis.Tau => Entry.Restart,
            _ => throw target.Error(
                $"{from.Name} does not record age, so the flow must say at what age people enter {to!.Name}",
                "End the line with 'spread' and an age density, or with 'restart' for age zero."
            ),
        };
    }

    /// <summary>The flows, each with its pulse and with the rate or share as it is written.</summary>
    private List<(Flow Flow, Expr? Pulse, Expr Amount)> Bind(FlowSyntax syntax)
    {
        Compartment from = scope.Find(syntax.From);
        Compartment? to = syntax.To is null ? null : scope.Find(syntax.To);
        (string route, Entry entry) = (RouteOf(syntax), EntryOf(syntax, from, to));
        Expr amount =
            entry == Entry.Birth
                ? scope.BindOn(Axis.None, syntax.Rate, $"the share of births {route}", Scope.ScalarMend)
                : scope.BindFor(from, syntax.Rate, $"the {(syntax.When is null ? "rate of" : "share")} {route}");
        var flow = new Flow(
            syntax.Kind,
            from,
            to,
            amount,
            entry,
            syntax.Spread is null
                ? null
                : scope.BindFor(to! with { AlsoTau = false }, syntax.Spread, $"the spread of {route}")
        );
        if (syntax.When is null)
        {
            return [(flow, null, amount)];
        }

        Expr when = scope.Bind(syntax.When);
        if ((when.Varies & ~Varies.Parameters) != 0 || amount.Has(Varies.LocalState))
        {
            throw (when.Varies <= Varies.Parameters ? syntax.Rate : syntax.When).Location.Error(
                "a pulse comes at a fixed moment, "
                    + "and takes a share that does not depend on the compartments at that age",
                "Write it with parameters and numbers."
            );
        }
        if (syntax.Timing == FlowTiming.Age && from.Axis != Axis.Age)
        {
            throw syntax.When.Location.Error(
                $"{from.Name} does not record age, so a pulse cannot come at an age",
                "Use 'at birth share', 'at time', or a rate."
            );
        }
        if (syntax.Timing == FlowTiming.Tau && from.Axis != Axis.Tau && !from.AlsoTau)
        {
            throw syntax.When.Location.Error(
                $"{from.Name} does not record tau, so a pulse cannot come at a time since entry",
                $"Declare {from.Name} 'over tau' or 'over age, tau'."
            );
        }
        Expr variable = VariableOf(algebra, syntax.Timing);
        Expr pulse = algebra.Make(Op.Pulse, variable, when);
        Expr share = algebra.RewriteOutsideIntegrals(amount, node => node == variable ? when : null);
        if (model.IsSwitchedOff(share))
        {
            // A pulse that is switched off must not constrain the mesh.
            return [];
        }
        List<(Flow, Expr?, Expr)> flows = [(flow with { Rate = algebra.Multiply(share, pulse) }, pulse, share)];

        // A pulse at age zero takes its share of the births.
        if (
            syntax.Timing == FlowTiming.Age
            && algebra.If(algebra.Make(Op.Equal, when, algebra.Zero), share, algebra.Zero) is Expr atBirth
            && !atBirth.Is(0)
        )
        {
            flows.Add(
                (flow with { Rate = atBirth, Entry = entry == Entry.Spread ? entry : Entry.Birth }, null, atBirth)
            );
            flows.RemoveAll(bound =>
                when.Is(0) ? bound.Item2 is not null : bound.Item1.Entry == Entry.Spread && bound.Item2 is null
            );
        }
        return flows;
    }
}
