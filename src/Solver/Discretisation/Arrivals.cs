using HepBGpu.Kernels.Scheme;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Lowering;
using HepBGpu.Scenarios;

namespace HepBGpu.Solver.Discretisation;

/// <summary>
/// The moments at which fronts reach a position where people are counted, or sent to the start of an axis.
/// </summary>
internal sealed class Arrivals(Study study, CellProgram program, AxisFeatures[] axes)
{
    private const int MostEchoes = 64;

    private readonly Gate[] restarts = GatesIn(program.Compartments.Select(program.InflowOf));
    private readonly Gate[] counts = GatesIn(study.Series.Select(series => series.Value));

    /// <summary>Whether members may differ in them although they share their other fronts.</summary>
    public bool AreSwept => restarts.Concat(counts).Any(gate => !axes[gate.Axis].InInitial.Breaks.AreAllShared);

    /// <summary>
    /// A front that reaches a restart starts another. Adds the earliest of those to the releases, and their calendar
    /// times to the breaks. False if more follow.
    /// </summary>
    public bool AddEchoes(List<Release> releases, ref double[] breaks, double[] parameters)
    {
        if (restarts.Length == 0)
        {
            return true;
        }
        List<double> times = At(restarts, releases, parameters);
        for (int next = 0; next < Math.Min(times.Count, MostEchoes); next++)
        {
            for (int axis = 0; axis < axes.Length; axis++)
            {
                if (axes[axis].Program.Compartments.Count > 0)
                {
                    releases.Add(new Release(times[next], axis, 0, Edge.Lifelong));
                    Follow(releases[^1], restarts, parameters, times);
                }
            }
        }
        breaks = [.. breaks.Union(times.Take(MostEchoes).Select(time => study.Grid.Start + time)).Order()];
        return times.Count <= MostEchoes;
    }

    /// <summary>
    /// When a series jumps, in years since the start. Unless a span ends there, rounding decides which side an output
    /// at that very moment shows.
    /// </summary>
    public List<double> Counted(List<Release> releases, double[] parameters) =>
        counts.Length == 0 ? [] : At(counts, releases, parameters);

    private static Gate[] GatesIn(IEnumerable<Expr> functions) =>
        [
            .. Impulses
                .In(functions)
                .Where(pulse => pulse.Has(Varies.Position))
                .Select(pulse => new Gate(pulse[0].Axis == Axis.Tau ? 1 : 0, new Formula(pulse[1]))),
        ];

    private List<double> At(Gate[] gates, List<Release> releases, double[] parameters)
    {
        List<double> times = [];
        releases.ForEach(front => Follow(front, gates, parameters, times));
        for (int axis = 0; axis < axes.Length; axis++)
        {
            Jumps first = axes[axis].InInitial;
            foreach (double position in first.Breaks.Of(parameters).Concat(first.Knots))
            {
                Follow(new Release(0, axis, position, Edge.Lifelong), gates, parameters, times);
            }
        }
        return times;
    }

    private void Follow(Release front, Gate[] gates, double[] parameters, List<double> times)
    {
        foreach (Gate gate in gates.Where(gate => gate.Axis == front.Axis))
        {
            double position = gate.Position.At(parameters);
            double time = front.Time + position - front.Position;
            bool isOnAxis = position < Math.Min(front.Until + 2 * Jumps.Margin, axes[gate.Axis].Length);
            if (isOnAxis && time > front.Time + Jumps.Margin && time < study.Grid.Years - Jumps.Margin)
            {
                Jumps.Insert(times, time);
            }
        }
    }

    private sealed record Gate(int Axis, Formula Position);
}
