using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Lowering;

/// <summary>
/// A product of a value that all ages share, a function of time, a function of position, and local state.
/// </summary>
/// <remarks><paramref name="Position"/> also takes any function of position and time that does not factor.</remarks>
internal sealed record Term(Expr Uniform, Expr Time, Expr Position, Expr Local);

/// <summary>
/// Rewrites expressions as sums of <see cref="Term"/>s, so that all that is not state can be tabulated. Members
/// then share the table of f in <c>scalar × f(a)</c>. Each term has one table over position because tables hold fitted
/// cubics, and across a jump the fit of a product is not the product of the fits.
/// </summary>
internal sealed class Separator(Algebra algebra)
{
    private const int MostTerms = 48;

    /// <summary>
    /// A function of position alone, or of time alone, with more terms than this is cheaper as one table.
    /// </summary>
    private const int MostTermsOfOneTable = 4;
    private const int MostSplitComparisons = 8;

    private readonly Dictionary<Expr, Term[]> separated = [];
    private readonly Expr one = algebra.One;

    /// <summary>The same value, from parameters, compartments, tables and moments only.</summary>
    public Expr Lower(Expr expression) =>
        Horner.Sum(
            algebra,
            Separate(expression)
                .Select(term =>
                    (
                        algebra.Multiply(term.Uniform, algebra.Tabulated(term.Time)),
                        algebra.Multiply(algebra.Tabulated(term.Position), term.Local)
                    )
                )
        );

    public Term[] Separate(Expr node)
    {
        if (!separated.TryGetValue(node, out Term[]? terms))
        {
            terms = node switch
            {
                _ when node.Is(0) => [],
                { Op: Op.Compartment } or { Varies: Varies.None or Varies.Parameters } => [Factor(node)],
                _ => Expand(node),
            };
            separated[node] = terms;
        }
        return terms;
    }

    private static bool IsOneTable(Expr node) =>
        !node.Has(Varies.State) && !(node.Has(Varies.Position) && node.Has(Varies.Time));

    private Term[] Expand(Expr node)
    {
        // 1 - q is left open, so that it shares the table of q.
        bool oneTable = IsOneTable(node);
        if (oneTable && !node.Has(Varies.Parameters) && !(node.Op == Op.Subtract && node[0].Is(1)))
        {
            return [Factor(node)];
        }
        Term[]? terms = node.Op switch
        {
            Op.Integral => Collect(
                JoinLocals(Separate(node[0]))
                    .Select(term => new Term(
                        algebra.Multiply(term.Uniform, algebra.Moment(node.Axis, term.Position, term.Local)),
                        term.Time,
                        one,
                        one
                    ))
            ),
            Op.Whole => [Factor(Lower(node[0]))],
            Op.Add => Collect([.. Separate(node[0]), .. Separate(node[1])]),
            Op.Subtract => Collect([.. Separate(node[0]), .. Separate(node[1]).Select(Negate)]),
            Op.Negate => [.. Separate(node[0]).Select(Negate)],
            Op.Multiply => Multiply(Separate(node[0]), Separate(node[1])),
            Op.Divide => Multiply(Separate(node[0]), Reciprocal(node[1])),
            Op.If when IsOneTable(node[0]) => Choose(node[0], node[1], node[2]),
            _ => oneTable ? null : SplitAtComparison(node),
        };
        return terms is null || (oneTable && terms.Length > MostTermsOfOneTable) ? [Atom(node)] : terms;
    }

    /// <summary>
    /// Compartments under one weight are added at each node, so that they are one sum over the nodes, and one variable
    /// to iterate for.
    /// </summary>
    private IEnumerable<Term> JoinLocals(Term[] terms) =>
        terms
            .GroupBy(term => new Weight(term.Time, term.Position, term.Uniform.Has(Varies.State)))
            .SelectMany(group =>
                group.Key.HasStateFactor || group.Count() == 1
                    ? group.AsEnumerable()
                    :
                    [
                        new Term(
                            one,
                            group.Key.Time,
                            group.Key.Position,
                            Horner.Sum(algebra, group.Select(term => (term.Uniform, term.Local)))
                        ),
                    ]
            );

    private Term[] Reciprocal(Expr divisor)
    {
        if (Separate(divisor) is [Term term])
        {
            return [new Term(Invert(term.Uniform), Invert(term.Time), Invert(term.Position), Invert(term.Local))];
        }
        Expr whole = Invert(divisor);
        return (IsOneTable(whole) ? null : SplitAtComparison(whole)) ?? [Atom(whole)];

        Expr Invert(Expr factor) => algebra.Divide(one, factor);
    }

    /// <summary>f(c) = c f(1) + (1 - c) f(0) brings a jump in position or time out of any function.</summary>
    private Term[]? SplitAtComparison(Expr node)
    {
        List<Expr> jumps = Expr.Walk([node])
            .FindAll(part => part.IsComparison && IsOneTable(part) && part.Has(Varies.Position | Varies.Time));
        if (jumps.Count is 0 or > MostSplitComparisons)
        {
            return null;
        }

        // Inside an integral, position means another thing.
        HashSet<Expr> outside = [.. Expr.Walk([node], part => part.Op == Op.Integral)];
        Expr? jump = jumps.Find(part => part.Has(Varies.Time) || outside.Contains(part));
        return jump is null ? null : Choose(jump, Given(one), Given(algebra.Zero));

        Expr Given(Expr truth)
        {
            Func<Expr, Expr?> replace = part => part == jump ? truth : null;
            return jump.Has(Varies.Time)
                ? algebra.Rewrite(node, replace)
                : algebra.RewriteOutsideIntegrals(node, replace);
        }
    }

    private Term[]? Choose(Expr condition, Expr then, Expr otherwise)
    {
        Term[] terms = Collect([
            .. Separate(then).Select(term => Guard(term, true)),
            .. Separate(otherwise).Select(term => Guard(term, false)),
        ]);
        return terms.Length <= MostTerms ? terms : null;

        // The guard stays an `if`, since the factor may be NaN where it is not chosen.
        Term Guard(Term term, bool chosen)
        {
            Expr Where(Expr factor) =>
                chosen ? algebra.If(condition, factor, algebra.Zero) : algebra.If(condition, algebra.Zero, factor);
            if (condition.Has(Varies.Position) || term.Position.Has(Varies.Time))
            {
                return term with { Position = Where(term.Position) };
            }
            return condition.Has(Varies.Time)
                ? term with
                {
                    Time = Where(term.Time),
                }
                : new Term(Where(term.Uniform), KeepOrGuard(term.Time), KeepOrGuard(term.Position), term.Local);

            Expr KeepOrGuard(Expr factor) => factor.Has(Varies.Parameters) ? Where(factor) : factor;
        }
    }

    private Term[]? Multiply(Term[] left, Term[] right) =>
        left.Length * right.Length > MostTerms && left.Length > 1 && right.Length > 1
            ? null
            : Collect(
                left.SelectMany(x =>
                    right.Select(y => new Term(
                        algebra.Multiply(x.Uniform, y.Uniform),
                        algebra.Multiply(x.Time, y.Time),
                        algebra.Multiply(x.Position, y.Position),
                        algebra.Multiply(x.Local, y.Local)
                    ))
                )
            );

    private Term Negate(Term term) => term with { Uniform = algebra.Negate(term.Uniform) };

    /// <summary>Joins the terms that differ only in their uniform factor.</summary>
    private Term[] Collect(IEnumerable<Term> terms) =>
        [
            .. terms
                .GroupBy(term => term with { Uniform = one })
                .Select(group => group.Key with { Uniform = algebra.Sum([.. group.Select(term => term.Uniform)]) })
                .Where(term => !term.Uniform.Is(0)),
        ];

    /// <summary>
    /// What does not separate: a table if it is free of state, otherwise the operation on its lowered arguments.
    /// </summary>
    private Term Atom(Expr node)
    {
        if (!node.Has(Varies.State))
        {
            return Factor(node);
        }
        Expr[] arguments = Array.ConvertAll(node.Arguments, Lower);

        // A stage or a node may dip just below a true value of zero, where a root is NaN.
        if (node.Op == Op.Sqrt || (node.Op == Op.Power && node[0].Has(Varies.State)))
        {
            Expr clipped = algebra.Make(Op.Max, arguments[0], algebra.Zero);
            arguments[0] =
                node.Op == Op.Sqrt || node[1].Op != Op.Number || !double.IsInteger(node[1].Value)
                    ? clipped
                    : arguments[0];
        }
        return Factor(algebra.Make(node.Op, arguments));
    }

    private Term Factor(Expr node) =>
        node switch
        {
            _ when node.Has(Varies.LocalState) => new Term(one, one, one, node),
            _ when node.Has(Varies.Position) => new Term(one, one, node, one),
            _ when node.Has(Varies.Time) => new Term(one, node, one, one),
            _ => new Term(node, one, one, one),
        };

    private sealed record Weight(Expr Time, Expr Position, bool HasStateFactor);
}
