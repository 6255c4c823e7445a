using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Solver.Steady;

/// <summary>
/// Reads from the flow graph which variables are zero without disease, and which of those pass it on.
/// </summary>
internal sealed class InfectionStructure
{
    private readonly SteadyEquations equations;
    private readonly Algebra algebra;
    private readonly HashSet<Expr> uninfected = [];

    public InfectionStructure(Model model, SteadyEquations equations)
    {
        (this.equations, algebra) = (equations, equations.Algebra);
        FindUninfected(model);
        Imported = equations.Infections.Find(flow => !Vanishes(Flux(flow)))?.From;

        // A running total, such as the dead, has no steady value and affects nothing.
        Expr[] symbols = [.. model.Compartments.Select(compartment => compartment.Symbol)];
        HashSet<Expr> used = [.. Expr.Walk(symbols.SelectMany(equations.Of))];
        Totals = [.. symbols.Where(symbol => symbol.Axis == Axis.None && !used.Contains(symbol))];
        Expr[] rules = [.. symbols.Except(Totals).SelectMany(equations.Of)];
        Coupled = equations.Closure(
            Derivative.Variables(rules).Where(IsGlobal).Concat(Derivative.Variables(equations.Infections.Select(Flux)))
        );

        Drivers =
        [
            .. equations
                .Infections.SelectMany(flow =>
                    Derivative.Variables(Flux(flow)).Where(variable => Drives(Flux(flow), variable))
                )
                .Distinct(),
        ];
        Infectious = equations.Closure(Drivers, Drives);
        Strains =
        [
            .. Drivers
                .Where(IsGlobal)
                .Select(driver => equations.Closure([driver], Drives))
                .Aggregate(new List<HashSet<Expr>>(), AddIfNew),
        ];

        static List<HashSet<Expr>> AddIfNew(List<HashSet<Expr>> known, HashSet<Expr> set) =>
            known.Exists(set.SetEquals) ? known : [.. known, set];
    }

    /// <summary>A compartment that is infected even when nobody is infectious, if there is one.</summary>
    public Compartment? Imported { get; }
    public HashSet<Expr> Totals { get; }

    /// <summary>The variables that feed back on the others.</summary>
    public HashSet<Expr> Coupled { get; }

    /// <summary>What infections are proportional to, when they are few.</summary>
    public List<Expr> Drivers { get; }

    /// <summary>The variables through which one infection leads to the next.</summary>
    public HashSet<Expr> Infectious { get; }

    /// <summary>Parts of <see cref="Infectious"/> that can spread by themselves.</summary>
    public List<HashSet<Expr>> Strains { get; }

    /// <summary>
    /// Whether infection acts only through named forces, in proportion to them. The gain can then multiply those, so
    /// that a rate which depends on a force sees the force that people feel.
    /// </summary>
    public bool GainFitsForces =>
        Drivers.TrueForAll(driver =>
            driver.Op == Op.Integral
            && !Expr.Walk([driver[0]]).Exists(Drivers.Contains)
            && Infectious
                .SelectMany(equations.Of)
                .All(value => !Drives(Replace(value, equations.Gain, algebra.Zero), driver))
        )
        && Drivers.Count > 0;

    public static bool IsGlobal(Expr variable) => !variable.Has(Varies.LocalState);

    /// <summary>Whether a value is zero when there is no disease.</summary>
    public bool Vanishes(Expr value) =>
        algebra
            .Rewrite(value, node =>
                node.Op == Op.Compartment && node != equations.Gain && !uninfected.Contains(node) ? algebra.Zero : null
            )
            .Is(0);

    public Expr Replace(Expr value, Expr old, Expr replacement) =>
        algebra.Rewrite(value, node => node == old ? replacement : null);

    private bool Drives(Expr value, Expr variable) =>
        Vanishes(variable) && !Vanishes(Derivative.Of(algebra, value, variable));

    private Expr Flux(Flow flow) => algebra.Multiply(flow.Rate, flow.From.Symbol);

    /// <summary>Starts from those who can be infected, and adds whatever they and the births fill.</summary>
    private void FindUninfected(Model model)
    {
        HashSet<Compartment> downstream = [.. equations.Infections.Select(flow => flow.To).OfType<Compartment>()];
        HashSet<Compartment> targets = [.. downstream];
        while (
            model.Flows.FirstOrDefault(flow =>
                flow.To is not null && downstream.Contains(flow.From) && !downstream.Contains(flow.To)
            )
                is Flow onward
        )
        {
            downstream.Add(onward.To!);
        }
        Compartment[] exposed =
        [
            .. equations.Infections.Select(flow => flow.From).Where(from => !targets.Contains(from)),
        ];
        Compartment[] seeds = Array.FindAll(exposed, from =>
            !downstream.Contains(from) || model.Births.Any(birth => birth.Compartment == from)
        );
        uninfected.UnionWith((seeds.Length > 0 ? seeds : exposed).Select(from => from.Symbol));
        while (model.Compartments.FirstOrDefault(IsFilled) is Compartment filled)
        {
            uninfected.Add(filled.Symbol);
        }

        bool IsFilled(Compartment compartment) =>
            !uninfected.Contains(compartment.Symbol)
            && !equations.Of(compartment.Symbol).All(value => Vanishes(Replace(value, equations.Gain, algebra.Zero)));
    }
}
