using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Solver.Steady;

/// <summary>How expressions change when every compartment is multiplied by the same large number.</summary>
internal sealed class Homogeneity(Algebra algebra)
{
    /// <summary>A constant this small beside a count only keeps a ratio from being 0/0.</summary>
    private const double Guard = 1e-9;

    /// <summary>Stands for a zero, which has any degree.</summary>
    private const double Any = double.NegativeInfinity;

    private readonly Dictionary<Expr, (double Degree, Expr Leading)> known = [];

    /// <summary>
    /// The model that a growing population tends to, in which only proportions matter: a fixed influx, for one, drops
    /// out. Null if some rate a person keeps changing with the size.
    /// </summary>
    public Model? Limit(Model model)
    {
        bool exists = true;
        Expr Leading(Expr value, double degree)
        {
            (double actual, Expr leading) = Of(value);
            exists &= actual <= degree;
            return actual < degree ? algebra.Zero : leading;
        }

        // The size of a density that people are spread by cancels.
        HashSet<Expr?> densities = [.. model.Flows.Select(flow => flow.Density)];
        Model limit = model.Rewritten(
            rate => densities.Contains(rate) && Of(rate).Degree is > 0 and double own ? Leading(rate, own) : Leading(rate, 0),
            inflow => Leading(inflow, 1)
        );
        Expr WithLeadingIntegrals(Expr value) =>
            algebra.Rewrite(value, node => node.Op == Op.Integral ? Of(node).Leading : null);
        return exists
            ? limit with
            {
                Series = [.. model.Series.Select(series => series with { Value = WithLeadingIntegrals(series.Value) })],
            }
            : null;
    }

    /// <summary>Whether a value is in proportion to the population, at any size.</summary>
    public bool IsProportional(Expr value) => Of(value) is (1 or Any, Expr leading) && leading == value;

    /// <summary>The degree is NaN, and the expression unchanged, where there is no leading power.</summary>
    private (double Degree, Expr Leading) Of(Expr node)
    {
        if (!known.TryGetValue(node, out (double Degree, Expr Leading) form))
        {
            form = Derive(node);
            known[node] = form = double.IsNaN(form.Degree) ? (double.NaN, node) : form;
        }
        return form;
    }

    private (double, Expr) Derive(Expr node)
    {
        if (!node.Has(Varies.State) || node.Op == Op.Compartment)
        {
            return (node.Op == Op.Compartment ? 1 : DegreeOfConstant(node), node);
        }
        double[] degrees = Array.ConvertAll(node.Arguments, argument => Of(argument).Degree);
        Expr[] leading = Array.ConvertAll(node.Arguments, argument => Of(argument).Leading);
        if (node.Op == Op.Integral)
        {
            return (degrees[0], algebra.Integral(node.Axis, leading[0]));
        }
        if (node.Op is Op.Lookup or Op.Pulse || Array.Exists(degrees, double.IsNaN))
        {
            return (double.NaN, node);
        }
        (double x, double y) = (degrees[0], degrees[^1]);
        if (node.Op is Op.Add or Op.Subtract or Op.Max or Op.Min || node.IsComparison)
        {
            (x, y) = (IsGuard(node[0]) ? y : x, IsGuard(node[1]) ? x : y);
        }
        Expr same = algebra.Make(node.Op, leading);
        return node.Op switch
        {
            Op.Add or Op.Subtract or Op.Max or Op.Min when x == y => (x, same),
            Op.Add or Op.Max => x > y ? (x, leading[0]) : (y, leading[1]),
            Op.Subtract => x > y ? (x, leading[0]) : (y, algebra.Negate(leading[1])),
            Op.Min => x < y ? (x, leading[0]) : (y, leading[1]),
            Op.Multiply => (x + y, same),
            Op.Divide => (x - y, same),
            Op.Negate or Op.Abs or Op.Whole => (x, same),
            Op.Sqrt => (x / 2, same),
            Op.Power when node[1].Op == Op.Number => (x * node[1].Value, same),
            Op.If when x == 0 && (degrees[1] == y || degrees[1] == Any || y == Any) => (Math.Max(degrees[1], y), same),
            _ when node.IsComparison => (x == y ? 0 : double.NaN, same),
            _ => (Array.TrueForAll(degrees, degree => degree is 0 or Any) ? 0 : double.NaN, same),
        };
    }

    private static double DegreeOfConstant(Expr node) => node.Is(0) ? Any : 0;

    private static bool IsGuard(Expr node) => node.Op == Op.Number && Math.Abs(node.Value) <= Guard;
}
