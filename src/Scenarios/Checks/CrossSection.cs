using HepBGpu.Core;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Scenarios.Checks;

/// <summary>A function along one position, with any second one held.</summary>
/// <param name="Value">The function.</param>
/// <param name="Held">Tau or the partner's age; none if it has only one position.</param>
/// <param name="At">Where that is held.</param>
internal sealed record CrossSection(Expr Value, Axis Held = Axis.None, double At = 0)
{
    private const int SharedLines = 32,
        SweptLines = 8;

    /// <summary>Evenly spaced ones, and one between each two breaks that all members have.</summary>
    public static IEnumerable<CrossSection> Of(Study study, Expr function)
    {
        Axis held = function.Has(Varies.Partner) ? Axis.Partner : Axis.Tau;
        bool hasTwo =
            function.Has(Varies.Age)
            && function.Has(Algebra.Along(held))
            && (held == Axis.Partner || study.Model.Compartments.Any(compartment => compartment.AlsoTau));
        if (!hasTwo)
        {
            return [new CrossSection(function)];
        }
        Algebra algebra = study.Model.Algebra;
        double length = Math.Min(study.Grid.AgeMax, study.Grid.Length(held));
        int count = study.IsSwept(function) ? SweptLines : SharedLines;
        List<Expr> switches = Switches.Differences(algebra, [function]).FindAll(one => !one.Has(Varies.Age));
        double[] breaks = [0, .. new Breaks(study, switches, inTime: false).Fixed.Where(at => at < length), length];
        return Enumerable
            .Range(0, count + 1)
            .Select(line => Math.Max(Grid.JustBorn, length * line / count))
            .Union(breaks.Zip(breaks[1..], (from, to) => (from + to) / 2))
            .Select(at => new CrossSection(algebra.Rewrite(function, node => Hold(node, at)), held, at));

        // Nobody's tau is above their age.
        Expr? Hold(Expr node, double at) =>
            node.Op != Op.Position ? null
            : node.Axis == held ? algebra.Number(at)
            : held == Axis.Tau ? algebra.Make(Op.Max, node, algebra.Number(at + 1e-9))
            : null;
    }

    /// <summary>Where a position on it lies, in words.</summary>
    public string Describe(double position)
    {
        Axis along = Value.Has(Varies.Age) ? Axis.Age : (Value.Has(Varies.Tau) ? Axis.Tau : Axis.Partner);
        return (Value.Has(Varies.Position) ? Place(along, Held == Axis.Tau ? Math.Max(position, At) : position) : "")
            + (Held == Axis.None ? "" : Place(Held, At));
    }

    private static string Place(Axis axis, double position) =>
        $" at {(axis == Axis.Age ? "a" : (axis == Axis.Tau ? "tau" : "a2"))} = {Numbers.Show(Math.Round(position, 6))}";
}
