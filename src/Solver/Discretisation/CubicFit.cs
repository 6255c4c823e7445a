using System.Runtime.CompilerServices;
using HepBGpu.Kernels.Scheme;

namespace HepBGpu.Solver.Discretisation;

/// <summary>Fits a cubic on each interval of a mesh by least squares, as <see cref="Element"/> holds it.</summary>
internal sealed class CubicFit
{
    private readonly int[] intervals;

    /// <summary>By point: its weight in each of the four coefficients.</summary>
    private readonly double[] weights;

    /// <param name="edges">The mesh.</param>
    /// <param name="cuts">Sorted points between which the functions are smooth, and easily integrated.</param>
    public CubicFit(ReadOnlySpan<double> edges, ReadOnlySpan<double> cuts)
    {
        int most = (edges.Length + cuts.Length) * Gauss.FinePoints;
        (double[] points, intervals, weights) = (new double[most], new int[most], new double[most * Element.Nodes]);
        int count = 0;
        for (int interval = 0, next = 0; interval + 1 < edges.Length; interval++)
        {
            double radius = (edges[interval + 1] - edges[interval]) / 2;
            for (double from = edges[interval], to; from < edges[interval + 1]; from = to)
            {
                while (next < cuts.Length && cuts[next] <= from)
                {
                    next++;
                }
                to = next < cuts.Length ? Math.Min(cuts[next], edges[interval + 1]) : edges[interval + 1];
                for (int point = 0; point < Gauss.FinePoints; point++, count++)
                {
                    (points[count], intervals[count]) = (
                        from + (to - from) / 2 * (1 + Gauss.Fine[2 * point]),
                        interval
                    );
                    double x = (points[count] - edges[interval]) / radius - 1;
                    double weight = Gauss.Fine[2 * point + 1] * (to - from) / 2 / radius;

                    // Legendre's polynomials are orthogonal, so each one's coefficient is a weighted sum.
                    double second = 2.5 * (1.5 * x * x - 0.5) * weight;
                    double third = 3.5 * (2.5 * x * x - 1.5) * x * weight;
                    Span<double> own = weights.AsSpan(count * Element.Nodes);
                    (own[0], own[1], own[2], own[3]) = (
                        (weight - second) / 2,
                        1.5 * (x * weight - third),
                        1.5 * second,
                        2.5 * third
                    );
                }
            }
        }
        Points = points[..count];
    }

    /// <summary>Where a function is to be sampled.</summary>
    public double[] Points { get; }

    /// <summary>Cuts at even distances, and ever closer towards zero, where a rate may be a root of age.</summary>
    public static List<double> Cuts(double length, int even, int graded, IEnumerable<double> more)
    {
        List<double> cuts = [.. more];
        for (int cut = 0; cut < even; cut++)
        {
            cuts.Add(length * cut / even);
        }
        for (int cut = 1; cut <= graded; cut++)
        {
            cuts.Add(length / even / Math.Pow(4, cut));
        }
        cuts.Sort();
        return [.. cuts.Distinct()];
    }

    /// <summary>Adds to coefficients that are <paramref name="spacing"/> apart from one interval to the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> values, Span<double> cubics, int spacing)
    {
        for (int point = 0; point < values.Length; point++)
        {
            for (int power = 0; power < Element.Nodes; power++)
            {
                cubics[intervals[point] * spacing + power] += weights[point * Element.Nodes + power] * values[point];
            }
        }
    }
}
