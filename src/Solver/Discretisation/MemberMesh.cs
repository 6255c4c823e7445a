using HepBGpu.Kernels.Scheme;

namespace HepBGpu.Solver.Discretisation;

/// <summary>One member's edges and schedule on one level. It depends on that member alone.</summary>
internal sealed class MemberMesh
{
    public MemberMesh(
        PulseGroups pulses,
        double[][] edges,
        double[][] sources,
        Schedule schedule,
        bool followsAllFronts,
        double longestStep,
        int[] receivers,
        int cohorts
    )
    {
        (Pulses, Edges, Schedule, FollowsAllFronts, LongestStep) = (
            pulses,
            edges,
            schedule,
            followsAllFronts,
            longestStep
        );
        Sources = sources;
        for (int axis = 0; axis < 2; axis++)
        {
            int received = Array.IndexOf(receivers, axis) < 0 ? 0 : 2 * pulses.Dates.Count;
            Planned[axis] = edges[axis][0] == 0 ? 0 : (int)edges[axis][0] - 1 + schedule.Fronts[axis] + received;
            Capacity[axis] = edges[axis][0] == 0 ? 0 : Planned[axis] + cohorts * (int)sources[axis][0];
        }
    }

    public PulseGroups Pulses { get; }

    /// <summary>By axis: their count, then each as <see cref="Edge"/> describes.</summary>
    public double[][] Edges { get; }

    /// <summary>By axis: their count, then the positions at which cohorts begin.</summary>
    public double[][] Sources { get; }
    public Schedule Schedule { get; }

    /// <summary>Whether every known jump that travels is on an edge.</summary>
    public bool FollowsAllFronts { get; }
    public double LongestStep { get; }

    /// <summary>By axis: the most elements that the known events call for, and the most with cohorts too.</summary>
    public int[] Planned { get; } = new int[2];
    public int[] Capacity { get; } = new int[2];

    /// <summary>About what the events alone call for, with so many elements by axis.</summary>
    public double Steps(double years, int[] elements) =>
        years / LongestStep
        + Schedule.Entries.Length / ScheduleEntry.Length
        + Edges[0][0] * (Schedule.Releases[0].Count + elements[0] - Edges[0][0] - Schedule.Fronts[0] + 2)
        + Edges[1][0] * (Schedule.Releases[1].Count + elements[1] - Edges[1][0] - Schedule.Fronts[1] + 2);

    public double[] Positions(int axis) =>
        [
            .. Enumerable
                .Range(0, (int)Edges[axis][0])
                .Select(edge => Edges[axis][1 + edge * Edge.Length + Edge.Position]),
        ];
}
