using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Binding;

/// <summary>The differential equations of a flow graph, by compartment.</summary>
internal sealed class Equations
{
    public Equations(Model model)
    {
        Algebra algebra = model.Algebra;
        List<Expr>[] slopes = NewLists();
        List<Expr>[] inflows = NewLists();
        foreach ((Compartment compartment, Expr value) in model.Sources)
        {
            slopes[compartment.Symbol.Index].Add(value);
        }
        foreach ((Compartment compartment, Expr value) in model.Births)
        {
            Enter(compartment, value);
        }
        foreach (Flow flow in model.Flows)
        {
            if (flow.Entry == Entry.Birth)
            {
                Expr moved = algebra.Multiply(
                    flow.Rate,
                    algebra.Sum([
                        .. model.Births.Where(birth => birth.Compartment == flow.From).Select(birth => birth.Value),
                    ])
                );
                Enter(flow.From, algebra.Negate(moved));
                Enter(flow.To, moved);
                continue;
            }

            Expr flux = algebra.Multiply(flow.Rate, flow.From.Symbol);
            Expr total = flow.From.Total(algebra, flux);
            slopes[flow.From.Symbol.Index].Add(algebra.Negate(flux));
            if (flow is { Entry: Entry.Spread, To: not null, Density: not null })
            {
                slopes[flow.To.Symbol.Index]
                    .Add(algebra.Multiply(algebra.Divide(total, flow.To.Total(algebra, flow.Density)), flow.Density));
            }
            else if (flow.Entry == Entry.InPlace && flow.To?.Axis == flow.From.Axis)
            {
                slopes[flow.To.Symbol.Index].Add(flux);
            }
            else
            {
                Enter(flow.To, total);
            }
        }
        (Slopes, Inflows) = (SumEach(slopes), SumEach(inflows));

        List<Expr>[] NewLists() => [.. model.Compartments.Select(_ => new List<Expr>())];

        Expr[] SumEach(List<Expr>[] lists) => Array.ConvertAll(lists, terms => algebra.Sum([.. terms]));

        void Enter(Compartment? compartment, Expr value)
        {
            if (compartment is not null)
            {
                (compartment.Axis == Axis.None ? slopes : inflows)[compartment.Symbol.Index].Add(value);
            }
        }
    }

    /// <summary>(∂t + ∂a) of a structured compartment, or the time derivative of an unstructured one.</summary>
    public Expr[] Slopes { get; private set; }

    /// <summary>The value at position zero; zero for an unstructured compartment.</summary>
    public Expr[] Inflows { get; private set; }

    public void Rewrite(Converter<Expr, Expr> rewrite) =>
        (Slopes, Inflows) = (Array.ConvertAll(Slopes, rewrite), Array.ConvertAll(Inflows, rewrite));
}
