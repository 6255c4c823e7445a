using HepBGpu.Models.Binding;

namespace HepBGpu.Models.Lowering;

/// <summary>
/// Orders compartments so that each comes after those that it reads. A cycle is entered where the model declares it
/// first, since models list their stages along the main flow.
/// </summary>
internal static class SolvingOrder
{
    public static List<Compartment> Of(List<Compartment> compartments, Dictionary<Compartment, List<Compartment>> reads)
    {
        List<Compartment> order = [];
        List<Compartment> left = [.. compartments];
        while (left.Count > 0)
        {
            Compartment next = left.Find(one => reads[one].TrueForAll(other => other == one || !left.Contains(other)))
                ?? left.Find(one => Upstream(one).All(other => Upstream(other).Contains(one)))!;
            order.Add(next);
            left.Remove(next);
        }
        return order;

        HashSet<Compartment> Upstream(Compartment start)
        {
            HashSet<Compartment> open = [.. left];
            HashSet<Compartment> found = [];
            var pending = new Stack<Compartment>([start]);
            while (pending.TryPop(out Compartment? compartment))
            {
                reads[compartment].FindAll(other => open.Contains(other) && found.Add(other)).ForEach(pending.Push);
            }
            return found;
        }
    }
}
