using HepBGpu.Models.Binding;
using HepBGpu.Scenarios;
using HepBGpu.Solver.Discretisation;

namespace HepBGpu.Solver;

/// <summary>Where things lie in one member's results: the series by sample, then the profiles by time.</summary>
internal sealed class OutputLayout
{
    private readonly Grid grid;
    private readonly int series;

    /// <summary>
    /// Of each of <see cref="Profiled"/>: its place in the order of solving, which the profiles are in; -1 if it is
    /// empty.
    /// </summary>
    private readonly int[] places;

    /// <param name="grid">When and where results are kept.</param>
    /// <param name="structured">The compartments that have profiles, in the order in which those lie.</param>
    /// <param name="series">How many series there are.</param>
    /// <param name="empty">Those whose profiles are zero, and take no room.</param>
    public OutputLayout(Grid grid, List<Compartment> structured, int series, params IEnumerable<Compartment> empty)
    {
        (this.grid, this.series) = (grid, series);
        List<Compartment> solved = grid.KeepsProfiles ? structured : [];
        Solved = solved.Count;
        Profiled =
        [
            .. solved
                .Concat(grid.KeepsProfiles ? empty : [])
                .OrderBy(compartment => compartment.Axis)
                .ThenBy(compartment => compartment.Symbol.Index),
        ];
        places = [.. Profiled.Select(compartment => solved.IndexOf(compartment))];
        Length = (int)
            Math.Min(
                int.MaxValue,
                (long)Samples.Count(grid) * series + (long)grid.ProfileOutputs.Length * solved.Count * grid.ProfileAges
            );
    }

    public int Length { get; }

    /// <summary>The compartments whose profiles are kept.</summary>
    public IReadOnlyList<Compartment> Profiled { get; }

    /// <summary>How many of them have room in the results.</summary>
    public int Solved { get; }

    public void CopySeries(ReadOnlySpan<double> output, int index, Span<double> target)
    {
        for (int time = 0, outputs = grid.Outputs, stride = Samples.PerOutput(grid) * series; time < outputs; time++)
        {
            target[time] = output[time * stride + index];
        }
    }

    /// <summary>
    /// Writes the results of an expanded model in this layout, with the profiles of its parts added up.
    /// </summary>
    public void Gather(OutputLayout expanded, ReadOnlySpan<double> source, Span<double> output)
    {
        int first = Samples.Count(grid) * series;
        int ages = grid.ProfileAges;
        source[..first].CopyTo(output);
        output[first..Length].Clear();
        List<string> names = [.. Profiled.Select(compartment => compartment.Name)];
        foreach ((int index, Compartment part) in expanded.Profiled.Index())
        {
            int place = places[names.IndexOf(part.PartOf ?? part.Name)];
            for (int time = 0; time < grid.ProfileOutputs.Length; time++)
            {
                int from = first + (time * expanded.Profiled.Count + expanded.places[index]) * ages;
                int to = first + (time * Profiled.Count + place) * ages;
                for (int age = 0; age < ages; age++)
                {
                    output[to + age] += source[from + age];
                }
            }
        }
    }

    /// <summary>Copies the profiles of one of <see cref="Profiled"/>, time by time.</summary>
    public void CopyProfiles(ReadOnlySpan<double> output, int compartment, Span<double> target)
    {
        int ages = grid.ProfileAges;
        if (places[compartment] < 0)
        {
            target[..(grid.ProfileOutputs.Length * ages)].Clear();
            return;
        }
        ReadOnlySpan<double> profiles = output[(Samples.Count(grid) * series)..];
        for (int time = 0; time < grid.ProfileOutputs.Length; time++)
        {
            profiles.Slice((time * Solved + places[compartment]) * ages, ages).CopyTo(target[(time * ages)..]);
        }
    }
}
