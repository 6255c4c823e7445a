using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;

namespace HepBGpu.Models.Binding;

/// <summary>
/// What <c>doses(S)</c> means: Σ dₖ δₖ over the pulses from S that state their doses, and d for such a flow at a rate.
/// </summary>
internal sealed class DoseBinder(ModelBuilder model, Scope scope, IReadOnlyList<FlowSyntax> flows)
{
    private readonly Algebra algebra = model.Algebra;

    private IEnumerable<FlowSyntax> Dosed => flows.Where(flow => flow.Doses is not null);

    public Expr PerPerson(CallPhrase call)
    {
        Compartment from = scope.Find(
            call.Arguments[0] as NamePhrase
                ?? throw call.Arguments[0]
                    .Location.Error(
                        "doses(...) takes the name of the compartment that is vaccinated",
                        "The people go outside it: integral(doses(S) * (S + I + V))."
                    )
        );
        model.DosesCounted.Add(from.Name);
        return algebra.Sum([.. Dosed.Where(flow => flow.From.Name == from.Name).Select(RateOf)]);
    }

    public void RequireRanges()
    {
        foreach (FlowSyntax flow in Dosed)
        {
            model.Requirements.Add(
                new Requirement(What(flow), Bind(flow).Doses, 0, double.PositiveInfinity, flow.Doses!.Location)
            );
        }
    }

    private static string What(FlowSyntax flow) =>
        $"the number of doses of {flow.From.Name} -> {flow.To?.Name ?? "out"}";

    private Expr RateOf(FlowSyntax flow)
    {
        (Expr doses, Expr? when) = Bind(flow);
        if (when is null)
        {
            return doses;
        }

        // Age zero has no edge at which to count, so the newborn are counted just after it.
        Expr moment = flow.Timing == FlowTiming.Age ? algebra.If(when, when, algebra.Number(Extent.JustInside)) : when;
        return model.IsSwitchedOff(doses)
            ? algebra.Zero
            : algebra.Multiply(doses, algebra.Make(Op.Pulse, FlowBinder.VariableOf(algebra, flow.Timing), moment));
    }

    /// <summary>A pulse's doses are those at its moment.</summary>
    private (Expr Doses, Expr? When) Bind(FlowSyntax flow)
    {
        Expr doses = scope.BindFor(scope.Find(flow.From), flow.Doses!, What(flow));
        if (flow.When is null)
        {
            return (doses, null);
        }
        (Expr variable, Expr when) = (FlowBinder.VariableOf(algebra, flow.Timing), scope.Bind(flow.When));
        return (algebra.RewriteOutsideIntegrals(doses, node => node == variable ? when : null), when);
    }
}
