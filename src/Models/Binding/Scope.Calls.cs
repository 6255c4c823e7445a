using HepBGpu.Core;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;

namespace HepBGpu.Models.Binding;

// What the operators and functions mean.
internal sealed partial class Scope
{
    private Expr BindCall(CallPhrase call)
    {
        Expr[] arguments = Array.ConvertAll(call.Arguments, Bind);
        Expr x = arguments[0];
        Expr y = arguments[^1];
        if (call.Function is "==" or "!=" && (x.Op is Op.Position or Op.Time || y.Op is Op.Position or Op.Time))
        {
            throw call.Location.Error(
                "age and time are continuous, so they equal a value only for an instant, which has no effect",
                "Use a range: t >= 10 and t < 11."
            );
        }
        return call.Function switch
        {
            "+" => algebra.Add(x, y),
            "-" => algebra.Subtract(x, y),
            "*" => algebra.Multiply(x, y),
            "/" => algebra.Divide(x, y),
            "^" => algebra.Make(Op.Power, x, y),
            "<" => algebra.Make(Op.Less, x, y),
            ">" => algebra.Make(Op.Less, y, x),
            "<=" => algebra.Make(Op.LessOrEqual, x, y),
            ">=" => algebra.Make(Op.LessOrEqual, y, x),
            "==" => algebra.Make(Op.Equal, x, y),
            "!=" => algebra.If(algebra.Make(Op.Equal, x, y), algebra.Zero, algebra.One),
            "and" => algebra.If(x, Truth(y), algebra.Zero),
            "or" => algebra.If(x, algebra.One, Truth(y)),
            "not" => algebra.If(x, algebra.Zero, algebra.One),
            "min" or "max" => arguments.Aggregate(
                (left, right) => algebra.Make(call.Function == "min" ? Op.Min : Op.Max, left, right)
            ),
            "floor" => Floor(x, call),
            "mod" => algebra.Subtract(x, algebra.Multiply(y, Floor(algebra.Divide(x, y), call))),
            "integral" => Integrate(
                arguments.Length == 1
                    ? x
                    : Within(call, marginals.Close(x, call.Location), arguments[1], arguments.ElementAtOrDefault(2)),
                call.Location
            ),
            "sum" => throw call.Location.Error("sum(...) adds over strata, and there are none here", "Remove it."),
            _ => algebra.Make(Enum.Parse<Op>(call.Function, ignoreCase: true), arguments),
        };
    }

    /// <summary>Each step costs an edge or ends a step in time, so there is a limit to them.</summary>
    private Expr Floor(Expr x, CallPhrase call)
    {
        if (x.Has(Varies.Position | Varies.Time) && Switches.IsLinear(x, Varies.Position | Varies.Time))
        {
            Expr first = algebra.Rewrite(x, node =>
                node.Op is Op.Position or Op.Time ? algebra.Number(node.Op == Op.Time ? model.Extent.Start : 0) : null
            );
            model.Requirements.Add(
                new Requirement(
                    $"the number of steps of this {call.Function}(...)",
                    algebra.Make(Op.Abs, algebra.Subtract(x, first)),
                    0,
                    Limits.FloorSteps,
                    call.Location
                )
                {
                    Mend = $"It may take {Limits.FloorSteps}. Use a longer period, or the mean over one.",
                }
            );
        }
        return algebra.Make(Op.Floor, x);
    }

    private Expr Within(CallPhrase call, Expr integrand, Expr from, Expr? to)
    {
        if (
            to is null
            || from.Has(Varies.Local)
            || to.Has(Varies.Local)
            || (from.Op == Op.Number && to.Op == Op.Number && from.Value >= to.Value)
        )
        {
            throw call.Location.Error(
                "a range needs two ends, the lower one first",
                "For those under five: integral(C, 0, 5)."
            );
        }
        Expr position = algebra.Position(AxisOf(integrand));
        Expr below = algebra.Make(Op.Less, position, to);
        return algebra.If(
            from.Is(0) ? below : algebra.If(algebra.Make(Op.LessOrEqual, from, position), below, algebra.Zero),
            integrand,
            algebra.Zero
        );
    }

    private Expr Truth(Expr value) => value.IsComparison ? value : algebra.If(value, algebra.One, algebra.Zero);

    private static Axis AxisOf(Expr integrand) =>
        integrand.Has(Varies.Partner) ? Axis.Partner
        : integrand.LiesOn(Axis.Tau) ? Axis.Tau
        : Axis.Age;

    private Expr Integrate(Expr written, Location location)
    {
        Expr integrand = marginals.Close(written, location);
        if (integrand.Has(Varies.Partner))
        {
            return partners.Integrate(integrand, location);
        }
        return integrand.LiesOn(Axis.Age) && integrand.LiesOn(Axis.Tau)
            ? throw location.Error(
                "an integral runs over age (a) or over time since infection (tau), but this varies with both",
                "Write one integral for each axis, and add them. "
                    + "Where tau weighs a compartment over both, it multiplies that compartment alone."
            )
            : algebra.Integral(AxisOf(integrand), integrand);
    }

    private Expr BindAtAges(CallPhrase call)
    {
        if (declared.TryGetValue(PhraseParser.PartnersAge, out Location own))
        {
            throw call.Location.Error(
                $"'a2' is declared at {own}, so it cannot be the other age in a kernel",
                "Rename that one. For a value at one age, write at(I, a2)."
            );
        }
        return partners.At(BindByAge(call.Arguments[0]), Array.ConvertAll(call.Arguments[1..], Bind), call.Location);
    }

    private Expr BindMix(CallPhrase mix)
    {
        Expr[] densities = Array.ConvertAll(mix.Arguments[1..], phrase =>
            BindOn(Axis.Age, phrase, "what mix(...) takes", "Contact matrices are over age.")
        );
        if (
            mix.Arguments[0] is NamePhrase name
            && Definitions.GetValueOrDefault(name.Name)?.Value is MatrixPhrase matrix
        )
        {
            Used.Add(name.Name);
            return Mixing.Of(model, matrix, densities[0], densities[1]);
        }

        // Without a matrix, all ages mix alike.
        return algebra.Multiply(
            Bind(mix.Arguments[0]),
            Mixing.Of(
                model,
                new MatrixPhrase(
                    [0],
                    [
                        [1],
                    ],
                    Reciprocal: false,
                    mix.Location
                ),
                densities[0],
                densities[1]
            )
        );
    }
}
