using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Expansion;

/// <summary>Finds a time before which nobody takes some flows. It may be too early, but is never too late.</summary>
internal static class Onset
{
    /// <summary>
    /// The first switch in time, if all the rates are sure to be zero until then; otherwise the start.
    /// </summary>
    /// <param name="algebra">The expanded model's.</param>
    /// <param name="extent">The times of the run.</param>
    /// <param name="rates">With the parameters that are known folded in.</param>
    public static double Of(Algebra algebra, Extent extent, List<Expr> rates)
    {
        List<Expr> switches = Switches.Differences(algebra, Expr.Walk(rates).FindAll(IsSwitch));
        double first = new Switches(switches, inTime: true)
            .Find([], extent.Start, extent.End)
            .FirstOrDefault(extent.Start);
        Expr before = algebra.Number((extent.Start + first) / 2);
        return rates.TrueForAll(rate => algebra.Rewrite(rate, Decided).Is(0)) ? first : extent.Start;

        Expr? Decided(Expr node) =>
            IsSwitch(node) ? algebra.Rewrite(node, part => part.Op == Op.Time ? before : null) : null;
    }

    private static bool IsSwitch(Expr node) => node.IsComparison && node.Varies == Varies.Time;
}
