using HepBGpu.Core;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Binding;

/// <summary>
/// Binds integrals over a2, the other age in a contact. Whatever separates into a function of a times one of a2 becomes
/// ordinary integrals, and is exact. The rest is left for the expansion.
/// </summary>
internal sealed class Partners(Algebra algebra)
{
    private const int MostTerms = 32;

    private readonly Dictionary<Expr, Term[]?> separated = [];

    private Expr Own => algebra.Position(Axis.Age);
    private Expr Other => algebra.Position(Axis.Partner);

    /// <summary>I(a2), or a kernel with its two ages in any order.</summary>
    public Expr At(Expr value, Expr[] ages, Location location)
    {
        if (ages is [Expr first, Expr second])
        {
            return
                first == Own
                || !value.Has(Varies.State)
                || !Expr.Walk([value], node => node.Op == Op.Integral).Exists(IsOfAState)
                ? algebra.RewriteOutsideIntegrals(value, node => node == Own ? first
                    : node == Other ? second
                    : null)
                : throw location.Error(
                    "the ages of a kernel that reads compartments cannot be exchanged",
                    "Write the exchanged kernel out."
                );
        }
        if (value.Has(Varies.Partner) || value.LiesOn(Axis.Tau))
        {
            throw location.Error(
                "only a function of age alone can be taken at a2",
                "A kernel takes both ages, beta(a, a2), or goes by its bare name."
            );
        }
        return !value.LiesOn(Axis.Age) ? value
            : value.Has(Varies.State) ? algebra.Make(Op.AtPartner, value)
            : algebra.Rewrite(value, node => node == Own ? Other : null);

        static bool IsOfAState(Expr node) => node.Has(Varies.LocalState) || node.Op is Op.AtPartner or Op.OverPartners;
    }

    public Expr Integrate(Expr integrand, Location location)
    {
        if (integrand.Has(Varies.LocalState))
        {
            throw location.Error(
                "this integral runs over a2, and does not say at which age its compartments are taken",
                "Write I(a2) for those who are met, and put compartments at a person's own age outside the integral."
            );
        }
        Term[] terms = Separate(integrand)
            ?? throw location.Error(
                "this is no kernel times a function of the compartments at a2",
                "Write it as integral(beta * I(a2)), where beta may be any function of a and a2."
            );
        return algebra.Sum([
            .. terms
                .GroupBy(term => term.Other)
                .Select(group =>
                {
                    Expr met = algebra.Integral(Axis.Age, AsFunctionOfAge(group.Key));
                    Expr kernel = algebra.Sum([.. group.Select(term => algebra.Multiply(term.Own, term.Both))]);
                    return kernel.Has(Varies.Partner)
                        ? algebra.Make(Op.OverPartners, kernel, met)
                        : algebra.Multiply(kernel, met);
                }),
        ]);
    }

    private static bool ReadsPartner(Expr value) =>
        Expr.Walk([value], node => !node.Has(Varies.Partner)).Exists(node => node.Op == Op.AtPartner);

    private Expr AsFunctionOfAge(Expr value) => algebra.RewriteOutsideIntegrals(value, node => node == Other ? Own
            : node.Op == Op.AtPartner ? node[0]
            : null);

    /// <summary>Null where the state at a2 and a person's own age meet inside a function.</summary>
    private Term[]? Separate(Expr node)
    {
        Expr one = algebra.One;
        if (!node.Has(Varies.Partner) || !node.Has(Varies.Age | Varies.Tau))
        {
            return node.Is(0) ? [] : [node.Has(Varies.Partner) ? new(one, one, node) : new(node, one, one)];
        }
        if (!separated.TryGetValue(node, out Term[]? terms))
        {
            terms = Combine(node, Array.ConvertAll(node.Arguments, Separate));
            bool isWorthwhile =
                terms is { Length: <= MostTerms }
                && (terms.All(term => term.Both.Is(1)) || (terms.Length == 1 && node.Op != Op.If));
            separated[node] = terms = isWorthwhile || ReadsPartner(node) ? terms : [new(one, node, one)];
        }
        return terms;
    }

    private Term[]? Combine(Expr node, Term[]?[] parts) =>
        (node.Op, parts) switch
        {
            (Op.Negate, [Term[] x]) => [.. x.Select(Negate)],
            (Op.Add, [Term[] x, Term[] y]) => [.. x, .. y],
            (Op.Subtract, [Term[] x, Term[] y]) => [.. x, .. y.Select(Negate)],
            (Op.Multiply, [Term[] x, Term[] y]) when x.Length * y.Length <= MostTerms * MostTerms =>
            [
                .. x.SelectMany(left => y.Select(right => Each(Op.Multiply, left, right))),
            ],
            (Op.Divide, [Term[] x, [Term y]]) => [.. x.Select(term => Each(Op.Divide, term, y))],
            (Op.Divide, [Term[] x, _]) when !ReadsPartner(node[1]) =>
            [
                .. x.Select(term => term with { Both = algebra.Divide(term.Both, node[1]) }),
            ],
            (Op.If, [_, Term[] x, Term[] y]) when !ReadsPartner(node[0]) || !node[0].Has(Varies.Age | Varies.Tau) =>
            [
                .. x.Select(term => Guard(term, node[0], factor => algebra.If(node[0], factor, algebra.Zero))),
                .. y.Select(term => Guard(term, node[0], factor => algebra.If(node[0], algebra.Zero, factor))),
            ],
            _ => null,
        };

    private static Term Guard(Term term, Expr condition, Func<Expr, Expr> where) =>
        !condition.Has(Varies.Partner) ? term with { Own = where(term.Own) }
        : condition.Has(Varies.Age | Varies.Tau) ? term with { Both = where(term.Both) }
        : term with { Other = where(term.Other) };

    private Term Negate(Term term) => term with { Own = algebra.Negate(term.Own) };

    private Term Each(Op op, Term x, Term y) =>
        new(algebra.Make(op, x.Own, y.Own), algebra.Make(op, x.Both, y.Both), algebra.Make(op, x.Other, y.Other));

    /// <summary>A product of a function of a, one of both ages, and one of a2 and the state there.</summary>
    private sealed record Term(Expr Own, Expr Both, Expr Other);
}
