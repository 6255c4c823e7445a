using HepBGpu.Models.Expressions;
using HepBGpu.Scenarios.Checks;

namespace HepBGpu.Solver.Discretisation;

/// <summary>
/// Where a step samples a function of time, so that a jump at its edge or inside it is integrated rightly.
/// </summary>
internal readonly struct StepSamples
{
    private const double Nudge = 1e-7;

    private readonly double from;
    private readonly double to;
    private readonly double first;
    private readonly double last;
    private readonly ArraySegment<double> inside;

    public StepSamples(double from, double length, double[] breaks)
    {
        (this.from, to, first, last) = (from, from + length, from + Nudge * length, from + (1 - Nudge) * length);
        int low = Breaks.CountUpTo(breaks, first);
        inside = new ArraySegment<double>(breaks, low, Breaks.CountUpTo(breaks, last) - low);
    }

    /// <summary>
    /// The times and shares that give a table's row. With a break inside, every row is the mean over the step.
    /// </summary>
    public (double Time, double Share)[] Of(int row)
    {
        if (inside.Count == 0)
        {
            return
            [
                (
                    row == 0 ? first
                    : row == 1 ? (from + to) / 2
                    : last,
                    1
                ),
            ];
        }
        double[] edges = [from, .. inside, to];
        double length = to - from;
        return [.. edges.Zip(edges.Skip(1), (start, end) => ((start + end) / 2, (end - start) / length))];
    }

    /// <summary>A time factor's three rows. The middle one makes Simpson's rule give the true mean.</summary>
    public (double Start, double Middle, double End) Rows(Formula factor, double[] parameters)
    {
        Quadrature gauss = Quadrature.Gauss(3);
        double mean = 0;
        double start = from;
        for (int piece = 0; piece <= inside.Count; piece++)
        {
            double end = piece < inside.Count ? inside[piece] : to;
            for (int point = 0; point < gauss.Count; point++)
            {
                mean +=
                    (end - start)
                    / (to - from)
                    * gauss.Weights[point]
                    * factor.At(parameters, 0, start + (end - start) * gauss.Nodes[point]);
            }
            start = end;
        }
        if (inside.Count > 0)
        {
            return (mean, mean, mean);
        }
        double atFirst = factor.At(parameters, 0, first);
        double atLast = factor.At(parameters, 0, last);
        return (atFirst, 1.5 * mean - 0.25 * (atFirst + atLast), atLast);
    }
}
