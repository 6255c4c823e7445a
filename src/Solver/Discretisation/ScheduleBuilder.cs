using HepBGpu.Kernels.Scheme;
using HepBGpu.Scenarios;

namespace HepBGpu.Solver.Discretisation;

/// <summary>Encodes the tracks as the integers that the kernel walks; see <see cref="TrackEntry"/> and <see cref="PhaseEntry"/>.</summary>
internal sealed class ScheduleBuilder
{
    private const int CopyWeight = 1;

    public ScheduleBuilder(IReadOnlyList<TrackTables> tracks, Grid grid, double step)
    {
        Weights = [step, .. Recipe.Copy];
        Indices.AddRange(new int[tracks.Count * TrackEntry.Length]);
        ProfileSlots = Indices.Count;
        Indices.AddRange(Enumerable.Range(0, grid.Outputs).Select(output => Math.Max(-1, Array.BinarySearch(grid.ProfileOutputs, output))));
        for (int index = 0; index < tracks.Count; index++)
        {
            int entry = index * TrackEntry.Length;
            Indices[entry + TrackEntry.FirstCompartment] = tracks[index].Program.FirstCompartment;
            Indices[entry + TrackEntry.Compartments] = tracks[index].Program.Compartments.Count;
            Indices[entry + TrackEntry.Phases] = Indices.Count;
            AddPhases(tracks[index].Track);
        }
    }

    public List<int> Indices { get; } = [];

    /// <summary>The head of the shared memory: the step, then the recipes' weights.</summary>
    public List<double> Weights { get; }
    public int ProfileSlots { get; }

    /// <summary>Records where a track's state and tables lie, once that is known.</summary>
    public void Locate(int index, TrackTables track)
    {
        int entry = index * TrackEntry.Length;
        Indices[entry + TrackEntry.State] = track.State;
        foreach (TableKind kind in TrackTables.Kinds)
        {
            int table = entry + TrackEntry.Tables + 2 * (int)kind;
            if (TrackTables.IsTimed(kind))
            {
                Indices[table] = Indices.Count;
                Indices.AddRange(track.RowOffsets(kind));
            }
            else
            {
                (Indices[table], Indices[table + 1]) = (track.Offsets[(int)kind], track.RowLength(kind));
            }
        }
    }

    private void AddPhases(ITrack track)
    {
        int entry = Indices.Count;
        Indices.AddRange(new int[track.Period * PhaseEntry.Length]);
        for (int phase = 0; phase < track.Period; phase++, entry += PhaseEntry.Length)
        {
            List<Recipe> recipes = track.Regrid(phase);
            int first = 0;
            while (first < recipes.Count && recipes[first] == new Recipe(first, Recipe.Copy))
            {
                first++;
            }
            Indices[entry + PhaseEntry.Nodes] = track.NodesAt(phase);
            Indices[entry + PhaseEntry.FirstMoved] = first;
            Indices[entry + PhaseEntry.NextNodes] = recipes.Count;
            Indices[entry + PhaseEntry.Recipes] = Indices.Count;
            foreach ((int source, double[] weights) in recipes[first..])
            {
                Indices.AddRange([source, weights.Length, weights == Recipe.Copy ? CopyWeight : Weights.Count]);
                Weights.AddRange(weights == Recipe.Copy ? [] : weights);
            }
        }
    }
}
