using HepBGpu.Models.Expressions;

namespace HepBGpu.Solver.Steady;

/// <summary>Which expressions are zero, whatever else holds, when some compartments or parameters are.</summary>
/// <param name="isZero">Asked of each compartment and parameter; its answers must not change.</param>
internal sealed class ZeroPattern(Func<Expr, bool> isZero)
{
    /// <summary>NaN for a node that is no fixed number.</summary>
    private readonly Dictionary<Expr, double> values = [];

    public bool Vanishes(Expr value) => ValueOf(value) == 0;

    private double ValueOf(Expr node) =>
        values.TryGetValue(node, out double value) ? value : values[node] = Evaluate(node);

    private double Evaluate(Expr node) =>
        node.Op switch
        {
            Op.Number => node.Value,
            Op.Compartment or Op.Parameter => isZero(node) ? 0 : double.NaN,
            Op.Position or Op.Time or Op.Lookup or Op.Pulse => double.NaN,
            Op.Integral => Vanishes(node[0]) ? 0 : double.NaN,
            Op.Whole => ValueOf(node[0]),
            Op.Multiply when Vanishes(node[0]) || Vanishes(node[1]) => 0,
            Op.Divide when Vanishes(node[0]) => 0,
            Op.If when !double.IsNaN(ValueOf(node[0])) => ValueOf(node[Vanishes(node[0]) ? 2 : 1]),
            Op.If => ValueOf(node[1]) == ValueOf(node[2]) ? ValueOf(node[1]) : double.NaN,
            _ when Array.Exists(node.Arguments, argument => double.IsNaN(ValueOf(argument))) => double.NaN,
            _ => Formula.Apply(node.Op, ValueOf(node[0]), ValueOf(node.Arguments[^1]), 0),
        };
}
