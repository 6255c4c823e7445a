using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Expansion;

/// <summary>What is known of the parameters before a run.</summary>
/// <param name="algebra">The expanded model's.</param>
/// <param name="parameters">The swept ones are NaN.</param>
/// <param name="members">All values of a few members, which stand for the sweep where a shape must be judged.</param>
internal sealed class KnownValues(
    Algebra algebra,
    IReadOnlyList<NumericParameter> parameters,
    IReadOnlyList<double[]> members
)
{
    public IReadOnlyList<double[]> Members => members;

    /// <summary>With a number in place of each parameter that is not swept.</summary>
    public Expr Fold(Expr value) =>
        algebra.Rewrite(value, node =>
            node.Op == Op.Parameter && parameters[node.Index].Value is not double.NaN and double number
                ? algebra.Number(number)
                : null
        );
}
