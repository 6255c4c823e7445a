using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Lowering;

/// <summary>
/// Finds the compartments that nobody starts in or enters, in any member, such as those of a programme whose rate is
/// zero. A run need not solve them.
/// </summary>
internal static class EmptyCompartments
{
    /// <summary>In a smaller model the search would cost more at start-up than it saves.</summary>
    private const int FewestSearched = 16;

    public static List<Compartment> Of(Model model)
    {
        if (model.Compartments.Count < FewestSearched || model.Compartments.Any(one => one.PartOf is not null))
        {
            return [];
        }
        var equations = new Equations(model);
        List<Compartment> empty =
        [
            .. model.Compartments.Where(one => model.Initial.GetValueOrDefault(one)?.Is(0) != false),
        ];

        // Those left are filled only by each other, or at a rate that is fixed at zero.
        bool IsFilled(Compartment one) =>
            new[] { equations.Slopes[one.Symbol.Index], equations.Inflows[one.Symbol.Index] }.Any(term =>
                !model
                    .Algebra.Rewrite(term, node =>
                        node.Op == Op.Parameter && model.Parameters[node.Index].Value == 0
                            ? model.Algebra.Zero
                            : Emptied(model, empty, node)
                    )
                    .Is(0)
            );
        while (empty.FindAll(IsFilled) is [_, ..] filled)
        {
            empty.RemoveAll(filled.Contains);
        }
        return empty;
    }

    /// <summary>Zero for one of the compartments, and null for any other node.</summary>
    public static Expr? Emptied(Model model, List<Compartment> empty, Expr node) =>
        node.Op == Op.Compartment && empty.Exists(one => one.Symbol == node) ? model.Algebra.Zero : null;
}
