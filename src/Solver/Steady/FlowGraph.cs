using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Solver.Steady;

/// <summary>Which compartments the flows join.</summary>
internal static class FlowGraph
{
    /// <summary>These, and all that flows join them to in either direction.</summary>
    public static HashSet<Compartment> Joined(Model model, IEnumerable<Compartment> some)
    {
        HashSet<Compartment> group = [.. some];
        while (
            model.Flows.FirstOrDefault(flow =>
                flow.To is not null && group.Contains(flow.From) != group.Contains(flow.To)
            )
                is Flow link
        )
        {
            group.UnionWith([link.From, link.To!]);
        }
        return group;
    }

    /// <summary>Of some compartments, the one from which the fewest flows lead to another.</summary>
    public static Compartment? Origin(Model model, Compartment reached, HashSet<Expr> among)
    {
        List<Compartment> upstream = [reached];
        for (int next = 0; next < upstream.Count; next++)
        {
            Compartment here = upstream[next];
            if (among.Contains(here.Symbol))
            {
                return here;
            }
            upstream.AddRange([
                .. model.Flows.Where(flow => flow.To == here).Select(flow => flow.From).Except(upstream),
            ]);
        }
        return null;
    }
}
