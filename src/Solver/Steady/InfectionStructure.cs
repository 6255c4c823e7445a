using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;

namespace HepBGpu.Solver.Steady;

/// <summary>
/// Reads from the flow graph which variables are zero without disease, and which of those pass it on.
/// </summary>
internal sealed class InfectionStructure
{
    private readonly SteadyEquations equations;
    private readonly Algebra algebra;
    private readonly ZeroPattern free;

    /// <param name="equations">The model.</param>
    /// <param name="uninfected">
    /// The compartments that are filled without disease; by default, the susceptible and whatever they and births fill.
    /// </param>
    public InfectionStructure(SteadyEquations equations, HashSet<Expr>? uninfected = null)
    {
        (this.equations, algebra) = (equations, equations.Algebra);
        Uninfected = uninfected ?? Filled(equations, Susceptible(equations), equations.Gain, equations.Imports);
        free = Pattern(equations, Uninfected, equations.Imports);
        Imported = equations.Infections.Find(flow => !Vanishes(equations.Flux(flow)))?.From;

        // A running total, such as the dead, has no steady value and affects nothing.
        Expr[] symbols = [.. equations.Model.Compartments.Select(compartment => compartment.Symbol)];
        HashSet<Expr> used = [.. Expr.Walk(symbols.SelectMany(equations.Of))];
        Totals = [.. symbols.Where(symbol => symbol.Axis == Axis.None && !used.Contains(symbol))];
        Expr[] rules = [.. symbols.Except(Totals).SelectMany(equations.Of)];
        Expr[] fluxes = [.. equations.Infections.Select(equations.Flux)];
        Coupled = equations.Closure(Derivative.Variables(rules).Where(IsGlobal).Concat(Derivative.Variables(fluxes)));
        Drivers =
        [
            .. fluxes
                .SelectMany(flux => Derivative.Variables(flux).Where(variable => Drives(flux, variable)))
                .Distinct(),
        ];
        Infectious = equations.Closure(Drivers, Drives);
    }

    /// <summary>The compartments that are filled without disease.</summary>
    public HashSet<Expr> Uninfected { get; }

    /// <summary>A compartment that is infected even when nobody is infectious, if there is one.</summary>
    public Compartment? Imported { get; }
    public HashSet<Expr> Totals { get; }

    /// <summary>The variables that feed back on the others.</summary>
    public HashSet<Expr> Coupled { get; }

    /// <summary>What infections are proportional to, when they are few.</summary>
    public List<Expr> Drivers { get; }

    /// <summary>The variables through which one infection leads to the next.</summary>
    public HashSet<Expr> Infectious { get; }

    /// <summary>
    /// Whether infection acts only through named forces, in proportion to them. The gain can then multiply those, so
    /// that a rate which depends on a force sees the force that people feel.
    /// </summary>
    public bool GainFitsForces =>
        Drivers.TrueForAll(driver =>
            driver.Op == Op.Integral
            && !Expr.Walk([driver[0]]).Exists(Drivers.Contains)
            && Infectious.SelectMany(equations.Of).All(value => !Drives(WithoutInfection(value), driver))
        )
        && Drivers.Count > 0;

    /// <summary>
    /// Whether one force decides a state: every infection goes at a given factor times that force, and given the force,
    /// all else is linear or follows from birth.
    /// </summary>
    public bool IsDecidedByOneForce
    {
        get
        {
            Model model = equations.Model;
            Expr[] forces =
            [
                .. equations
                    .Infections.Select(flow => Core(flow.Rate))
                    .Where(core => core.Has(Varies.State))
                    .Distinct(),
            ];
            IEnumerable<Expr> perPerson = model
                .Births.Concat(model.Sources)
                .SelectMany(term =>
                    Derivative.Variables(term.Value).Select(variable => Derivative.Of(algebra, term.Value, variable))
                )
                .Concat(model.Flows.Where(flow => flow.Kind != FlowKind.Infect).Select(flow => flow.Rate));
            return (Drivers.Count <= 1 || (forces is [Expr force] && !force.Has(Varies.Local)))
                && Derivative.Variables(perPerson) is var used
                && (
                    used.Count == 0
                    || (
                        GainFitsForces
                        && (used.TrueForAll(Drivers.Contains) || Coupled.Where(IsGlobal).All(Drivers.Contains))
                    )
                );
        }
    }

    public static bool IsGlobal(Expr variable) => !variable.Has(Varies.LocalState);

    /// <summary>What is zero when only some compartments are filled, and some factors are off.</summary>
    public static ZeroPattern Pattern(SteadyEquations equations, HashSet<Expr> present, params Expr[] off) =>
        new(node => off.Contains(node) || (equations.IsModelCompartment(node) && !present.Contains(node)));

    /// <summary>Some compartments, and whatever they and the births fill, with some factors off.</summary>
    public static HashSet<Expr> Filled(SteadyEquations equations, IEnumerable<Expr> first, params Expr[] off)
    {
        HashSet<Expr> present = [.. first];
        Expr[] added;
        do
        {
            ZeroPattern pattern = Pattern(equations, present, off);
            added =
            [
                .. equations
                    .Model.Compartments.Select(compartment => compartment.Symbol)
                    .Where(symbol => !present.Contains(symbol) && !equations.Of(symbol).All(pattern.Vanishes)),
            ];
            present.UnionWith(added);
        } while (added.Length > 0);
        return present;
    }

    /// <summary>The compartments that infection leads to, sooner or later.</summary>
    public static HashSet<Compartment> Downstream(SteadyEquations equations, HashSet<Expr>? stopAt = null)
    {
        HashSet<Compartment> downstream = [.. equations.Infections.Select(flow => flow.To).OfType<Compartment>()];
        while (
            equations.Model.Flows.FirstOrDefault(flow =>
                flow.To is not null
                && downstream.Contains(flow.From)
                && !downstream.Contains(flow.To)
                && stopAt?.Contains(flow.To.Symbol) != true
            )
                is Flow onward
        )
        {
            downstream.Add(onward.To!);
        }
        return downstream;
    }

    /// <summary>Those who can be infected, and need not have been before.</summary>
    public static HashSet<Expr> Susceptible(SteadyEquations equations)
    {
        HashSet<Compartment> downstream = Downstream(equations);
        Compartment[] exposed =
        [
            .. equations
                .Infections.Select(flow => flow.From)
                .Where(from => !equations.Infections.Exists(flow => flow.To == from)),
        ];
        Compartment[] seeds = Array.FindAll(exposed, from =>
            !downstream.Contains(from) || equations.Model.Births.Any(birth => birth.Compartment == from)
        );
        return [.. (seeds.Length > 0 ? seeds : exposed).Select(from => from.Symbol)];
    }

    /// <summary>Whether a value is zero when there is no disease.</summary>
    public bool Vanishes(Expr value) => free.Vanishes(value);

    /// <summary>A value when there is no disease.</summary>
    public Expr WithoutDisease(Expr value) => algebra.Rewrite(value, node => Vanishes(node) ? algebra.Zero : null);

    private Expr WithoutInfection(Expr value) =>
        algebra.Rewrite(value, node => node == equations.Gain ? algebra.Zero : null);

    private bool Drives(Expr value, Expr variable) =>
        Vanishes(variable) && !Vanishes(Derivative.Of(algebra, value, variable));

    /// <summary>A product without its factors that do not depend on the state.</summary>
    private Expr Core(Expr value) =>
        value.Op switch
        {
            Op.Multiply when value[0] == equations.Gain || !value[0].Has(Varies.State) => Core(value[1]),
            Op.Multiply or Op.Divide when !value[1].Has(Varies.State) => Core(value[0]),
            Op.Multiply or Op.Divide => algebra.Make(value.Op, Core(value[0]), Core(value[1])),
            _ => value,
        };
}
