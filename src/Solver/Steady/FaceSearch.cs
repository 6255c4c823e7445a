using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Solver.Steady;

/// <summary>
/// Lists from the flow graph the sets of compartments that could be filled in an endemic state: they fill no other, and
/// each is kept up by the rest or renews itself.
/// </summary>
internal sealed class FaceSearch
{
    public const int MostFaces = 64;

    private readonly SteadyEquations equations;
    private readonly InfectionStructure structure;

    public FaceSearch(SteadyEquations equations, InfectionStructure structure)
    {
        (this.equations, this.structure) = (equations, structure);
        Expr[] symbols = [.. equations.Model.Compartments.Select(compartment => compartment.Symbol)];
        List<HashSet<Expr>> sets = [structure.Uninfected];
        for (int next = 0; next < sets.Count && sets.Count <= MostFaces; next++)
        {
            HashSet<Expr> known = sets[next];
            Add(InfectionStructure.Filled(equations, known));
            foreach (Expr added in symbols.Except(known))
            {
                Add(InfectionStructure.Filled(equations, known.Append(added), equations.Imports));
            }
        }

        // If there are too many, the one with everything is still searched.
        IsCutShort = sets.Count > MostFaces;
        Add(Sustained([.. symbols]));
        Filled = [.. sets.Skip(1).Where(HasInfection).OrderBy(set => set.Count)];

        void Add(HashSet<Expr> set)
        {
            if (!sets.Exists(set.SetEquals) && Sustained(set).Count == set.Count)
            {
                sets.Add(set);
            }
        }
    }

    /// <summary>By rising size.</summary>
    public List<HashSet<Expr>> Filled { get; }
    public bool IsCutShort { get; }

    public bool HoldsImports(HashSet<Expr> filled) => InfectionStructure.Filled(equations, filled).Count == filled.Count;

    private bool HasInfection(HashSet<Expr> filled) =>
        !equations.Infections.Select(equations.Flux).All(InfectionStructure.Pattern(equations, filled).Vanishes);

    /// <summary>Drops the compartments that could only run down.</summary>
    private HashSet<Expr> Sustained(HashSet<Expr> filled)
    {
        Model model = equations.Model;
        ZeroPattern pattern = InfectionStructure.Pattern(equations, filled);
        HashSet<Expr> kept =
        [
            .. structure.Uninfected,
            .. model.Births.Where(birth => Feeds(birth, birth.Compartment.Axis != Axis.None)).Select(Symbol),
            .. model.Sources.Where(source => Feeds(source, false)).Select(Symbol),
        ];
        while (
            model.Flows.FirstOrDefault(flow =>
                flow.To is not null
                && kept.Contains(flow.From.Symbol)
                && filled.Contains(flow.To.Symbol)
                && !kept.Contains(flow.To.Symbol)
                && !pattern.Vanishes(flow.Rate)
            )
                is Flow onward
        )
        {
            kept.Add(onward.To!.Symbol);
        }
        return kept.Count == filled.Count ? kept : Sustained(kept);

        static Expr Symbol((Compartment Compartment, Expr Value) term) => term.Compartment.Symbol;

        // A compartment that only multiplies at a fixed rate has no steady size but zero.
        bool Feeds((Compartment Compartment, Expr Value) term, bool isRenewal)
        {
            Expr symbol = Symbol(term);
            return filled.Contains(symbol)
                && !pattern.Vanishes(term.Value)
                && (
                    isRenewal
                    || !InfectionStructure.Pattern(equations, [.. filled.Except([symbol])]).Vanishes(term.Value)
                    || Derivative
                        .Variables(Derivative.Of(equations.Algebra, equations.Slopes[symbol.Index], symbol))
                        .Exists(other => other != equations.Growth && other != equations.Gain && !pattern.Vanishes(other))
                );
        }
    }
}
