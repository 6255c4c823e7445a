namespace HepBGpu.Analysis.Summaries;

/// <summary>Members grouped along a parameter, to show how something changes with it.</summary>
internal static class Bins
{
    private const int Most = 20;
    private const int LeastMembers = 50;

    /// <summary>
    /// A group for each value, if there are few; otherwise groups of equal size. Each has its middle x, and its y.
    /// </summary>
    public static List<(double X, double[] Y)> Of(double[] x, double[] y)
    {
        (x, y) = ([.. x], [.. y]);
        Array.Sort(x, y);
        int bins = Math.Clamp(x.Length / LeastMembers, Math.Clamp(x.Length / 8, 1, 5), Most);
        bool isListed = x.Distinct().Take(Most + 1).Count() is int levels && levels <= Most && levels < x.Length;
        List<(double, double[])> groups = [];
        for (int from = 0, to = 1; to <= x.Length; to++)
        {
            if (
                to == x.Length
                || (x[to] != x[to - 1] && (isListed || (long)to * bins / x.Length > (long)from * bins / x.Length))
            )
            {
                groups.Add((x[(from + to) / 2], y[from..to]));
                from = to;
            }
        }
        return groups;
    }
}
