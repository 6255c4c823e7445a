using HepBGpu.Scenarios;

namespace HepBGpu.Solver.Discretisation;

/// <summary>
/// The fixed edges that all members have on one axis and level. Elements widen in proportion to their distance from
/// position zero, where people enter and rates change fastest, until they are about even.
/// </summary>
internal static class SharedMesh
{
    // The count of elements up to position x is the fineness times LogShare ln(x + origin) + EvenShare x / length.
    private const double LogShare = 0.7,
        EvenShare = 2;

    /// <summary>The origin at a fineness of one, as a share of the axis, but at most of 80 years.</summary>
    private const double Origin = 1.0 / 1000;

    private const int ManyIntervals = 10;

    public static double[] Of(Study study, AxisFeatures features, Level level)
    {
        List<double> edges = [0];
        double[] knots = features.InRates.Knots;
        double[] breaks = features.InRates.Breaks.Fixed;
        List<double> all = [0, .. breaks, features.Length];
        features.InRates.MainKnots(level.Fineness).ForEach(knot => Jumps.Insert(all, knot));
        double[] ends = [.. all];
        for (int end = 1; end < ends.Length; end++)
        {
            // An interval must gain elements from level to level, or its error would go unseen. Among many, that can
            // wait while it is far narrower than the level asks for.
            int count = 0;
            for (int coarser = 0; coarser <= level.Index; coarser++)
            {
                double fineness = Level.Of(study.Grid, coarser).Fineness;
                double span =
                    Count(features.Length, fineness, ends[end]) - Count(features.Length, fineness, ends[end - 1]);
                int gain = coarser == 0 || ends.Length < ManyIntervals || span > 0.4 * count ? 1 : 0;
                count = Math.Max(count + gain, (int)Math.Ceiling(span));
            }
            Divide(
                features.Length,
                level.Fineness,
                ends[end - 1],
                ends[end],
                ends[end] - ends[end - 1] < 1e-6 ? 1 : count,
                edges
            );
        }
        MeetKnots(edges, ends, knots);
        foreach (
            double[] interval in features.RateBends.TooWide(
                [.. edges],
                study.NewParameters(),
                level.Fineness,
                swept: false
            )
        )
        {
            Jumps.Insert(edges, interval[1]);
        }
        return [.. edges];
    }

    private static double Count(double length, double fineness, double position) =>
        fineness
        * (
            LogShare * Math.Log(position + Origin * Math.Min(80, length) / (fineness * fineness))
            + EvenShare * position / length
        );

    private static void Divide(double length, double fineness, double from, double to, int count, List<double> edges)
    {
        (double first, double last) = (Count(length, fineness, from), Count(length, fineness, to));
        for (int edge = 1; edge < count; edge++)
        {
            (double low, double high) = (edges[^1], to);
            while (high - low > 1e-3 * (high - edges[^1]) && high - low > 1e-14)
            {
                double middle = (low + high) / 2;
                (low, high) =
                    Count(length, fineness, middle) < first + (last - first) * edge / count
                        ? (middle, high)
                        : (low, middle);
            }

            // Fronts pass edges at round positions together, in one step.
            double room = Math.Min(low - edges[^1], to - low);
            double unit = Math.Pow(2, Math.Min(0, Math.Floor(Math.Log2(room / 2))));
            edges.Add(Math.Round(low / unit) * unit);
        }
        edges.Add(to);
    }

    /// <summary>Moves edges to knots that are near, and splits an element at its only knot.</summary>
    private static void MeetKnots(List<double> edges, double[] ends, double[] knots)
    {
        if (knots.Length == 0)
        {
            return;
        }
        for (int edge = 1; edge + 1 < edges.Count; edge++)
        {
            double here = edges[edge];
            double nearest = knots.MinBy(knot => Math.Abs(knot - here));
            if (
                Array.IndexOf(ends, here) < 0
                && Math.Abs(nearest - here) < 0.4 * Math.Abs(edges[nearest < here ? edge - 1 : edge + 1] - here)
            )
            {
                edges[edge] = nearest;
            }
        }
        for (int edge = edges.Count - 1; edge > 0; edge--)
        {
            (double from, double to) = (edges[edge - 1] + Jumps.Margin, edges[edge] - Jumps.Margin);
            if (Array.FindAll(knots, knot => knot > from && knot < to) is [double only])
            {
                edges.Insert(edge, only);
            }
        }
    }
}
