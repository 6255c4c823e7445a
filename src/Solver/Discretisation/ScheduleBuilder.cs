using HepBGpu.Kernels.Scheme;
using HepBGpu.Scenarios;

namespace HepBGpu.Solver.Discretisation;

/// <summary>
/// Encodes the node sets as the integers that the kernel walks; see <see cref="NodeSetEntry"/> and
/// <see cref="PhaseEntry"/>.
/// </summary>
internal sealed class ScheduleBuilder
{
    private const int CopyWeight = 1;

    public ScheduleBuilder(IReadOnlyList<NodeTables> nodeSets, Grid grid, double step)
    {
        Weights = [step, .. Remap.Copy];
        Indices.AddRange(new int[nodeSets.Count * NodeSetEntry.Length]);
        ProfileSlots = Indices.Count;
        Indices.AddRange(
            Enumerable
                .Range(0, grid.Outputs)
                .Select(output => Math.Max(-1, Array.BinarySearch(grid.ProfileOutputs, output)))
        );
        for (int index = 0; index < nodeSets.Count; index++)
        {
            int entry = index * NodeSetEntry.Length;
            Indices[entry + NodeSetEntry.FirstCompartment] = nodeSets[index].Program.FirstCompartment;
            Indices[entry + NodeSetEntry.Compartments] = nodeSets[index].Program.Compartments.Count;
            Indices[entry + NodeSetEntry.Phases] = Indices.Count;
            AddPhases(nodeSets[index].Nodes);
        }
    }

    public List<int> Indices { get; } = [];

    /// <summary>The head of the shared memory: the step, then the remaps' weights.</summary>
    public List<double> Weights { get; }
    public int ProfileSlots { get; }

    /// <summary>Records where a node set's state and tables lie, once that is known.</summary>
    public void Locate(int index, NodeTables nodeSet)
    {
        int entry = index * NodeSetEntry.Length;
        Indices[entry + NodeSetEntry.State] = nodeSet.State;
        foreach (TableKind kind in NodeTables.Kinds)
        {
            int table = entry + NodeSetEntry.Tables + 2 * (int)kind;
            if (NodeTables.IsTimed(kind))
            {
                Indices[table] = Indices.Count;
                Indices.AddRange(nodeSet.RowOffsets(kind));
            }
            else
            {
                (Indices[table], Indices[table + 1]) = (nodeSet.Offsets[(int)kind], nodeSet.RowLength(kind));
            }
        }
    }

    private void AddPhases(INodeSet nodeSet)
    {
        int entry = Indices.Count;
        Indices.AddRange(new int[nodeSet.Period * PhaseEntry.Length]);
        for (int phase = 0; phase < nodeSet.Period; phase++, entry += PhaseEntry.Length)
        {
            List<Remap> remaps = nodeSet.Regrid(phase);
            int first = 0;
            while (first < remaps.Count && remaps[first] == new Remap(first, Remap.Copy))
            {
                first++;
            }
            Indices[entry + PhaseEntry.Nodes] = nodeSet.NodesAt(phase);
            Indices[entry + PhaseEntry.FirstMoved] = first;
            Indices[entry + PhaseEntry.NextNodes] = remaps.Count;
            Indices[entry + PhaseEntry.Remaps] = Indices.Count;
            foreach ((int source, double[] weights) in remaps[first..])
            {
                Indices.AddRange([source, weights.Length, weights == Remap.Copy ? CopyWeight : Weights.Count]);
                Weights.AddRange(weights == Remap.Copy ? [] : weights);
            }
        }
    }
}
