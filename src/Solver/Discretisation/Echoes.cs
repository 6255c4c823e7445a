using HepBGpu.Kernels.Scheme;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Lowering;
using HepBGpu.Scenarios;

namespace HepBGpu.Solver.Discretisation;

/// <summary>
/// Where those who pass a position enter an axis at its start, each front that reaches that position starts another.
/// </summary>
internal sealed class Echoes(Grid grid, CellProgram program, AxisFeatures[] axes)
{
    private const int Most = 64;

    private readonly Gate[] gates =
    [
        .. Impulses
            .In(program.Compartments.Select(program.InflowOf))
            .Where(pulse => pulse.Has(Varies.Position))
            .Select(pulse => new Gate(pulse[0].Axis == Axis.Tau ? 1 : 0, new Formula(pulse[1]))),
    ];

    /// <summary>Whether members may differ in them although they share their other fronts.</summary>
    public bool AreSwept => gates.Any(gate => !axes[gate.Axis].InInitial.Breaks.AreAllShared);

    /// <summary>
    /// Adds the earliest to the releases, and their calendar times to the breaks. False if more follow.
    /// </summary>
    public bool Add(List<Release> releases, ref double[] breaks, double[] parameters)
    {
        if (gates.Length == 0)
        {
            return true;
        }
        List<double> times = [];
        releases.ForEach(Follow);
        for (int axis = 0; axis < axes.Length; axis++)
        {
            foreach (double position in axes[axis].InInitial.Breaks.Of(parameters))
            {
                Follow(new Release(0, axis, position, Edge.Lifelong));
            }
        }
        for (int next = 0; next < Math.Min(times.Count, Most); next++)
        {
            for (int axis = 0; axis < axes.Length; axis++)
            {
                if (axes[axis].Program.Compartments.Count > 0)
                {
                    releases.Add(new Release(times[next], axis, 0, Edge.Lifelong));
                    Follow(releases[^1]);
                }
            }
        }
        breaks = [.. breaks.Union(times.Take(Most).Select(time => grid.Start + time)).Order()];
        return times.Count <= Most;

        void Follow(Release front)
        {
            foreach (Gate gate in gates.Where(gate => gate.Axis == front.Axis))
            {
                double position = gate.Position.At(parameters);
                double time = front.Time + position - front.Position;
                if (
                    time > front.Time + Jumps.Margin
                    && time < grid.Years - Jumps.Margin
                    && position < Math.Min(front.Until, axes[gate.Axis].Length)
                )
                {
                    Jumps.Insert(times, time);
                }
            }
        }
    }

    private sealed record Gate(int Axis, Formula Position);
}
