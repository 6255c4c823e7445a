using System.Collections.Concurrent;

namespace HepBGpu.Solver.Discretisation;

/// <summary>Builds each mesh once for all threads. Large ones are let go when nobody is using them.</summary>
internal sealed class DiscreteCache(Coefficients coefficients)
{
    private const int MostValuesKept = 1 << 21;

    private readonly ConcurrentDictionary<(Mesh, int), Entry> entries = new();

    /// <summary>Null where the mesh passes the limits.</summary>
    public DiscreteProblem? Get(Mesh mesh, int block)
    {
        // There may be as many of these as there are members.
        if (mesh.OwnPulses is not null)
        {
            return DiscreteProblem.Create(coefficients, mesh, block);
        }
        Entry entry = entries.GetOrAdd((mesh, block), _ => new Entry());
        lock (entry)
        {
            if (!entry.Weak.TryGetTarget(out DiscreteProblem? discrete) && !entry.Refused)
            {
                discrete = DiscreteProblem.Create(coefficients, mesh, block);
                entry.Weak.SetTarget(discrete);
                entry.Refused = discrete is null;
                entry.Strong = discrete?.Plan.Shared<double>().Length <= MostValuesKept ? discrete : null;
            }
            return discrete;
        }
    }

    private sealed class Entry
    {
        public WeakReference<DiscreteProblem?> Weak { get; } = new(null);
        public DiscreteProblem? Strong { get; set; }
        public bool Refused { get; set; }
    }
}
