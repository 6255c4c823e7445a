using HepBGpu.Kernels.Scheme;

namespace HepBGpu.Solver.Discretisation;

/// <summary>Adds a member's own edges to the shared mesh of one axis and level.</summary>
internal sealed class MemberEdges
{
    /// <summary>A rate times the width of the element after a jump may be this much, at a fineness of one.</summary>
    private const double Stiffness = 6;
    private const double Narrowest = 1e-6;

    /// <summary>
    /// From this fineness on, fast rates are resolved after every break, and cohorts begin at pulses.
    /// </summary>
    private const double FineLevel = 2;

    private const int MostSources = 4;

    private static readonly double[] None = [0],
        AtZero = [1, 0];

    private readonly AxisFeatures features;
    private readonly bool keepsCohorts;
    private readonly double fineness;
    private readonly double start;
    private readonly List<double> sharedMoving = [];
    private double[]? common;

    public MemberEdges(AxisFeatures features, double[] shared, Level level, double start, double[] parameters)
    {
        (this.features, Shared, fineness, this.start) = (features, shared, level.Fineness, start);
        keepsCohorts = features.KeepsCohorts(level);
        if (shared.Length > 0)
        {
            sharedMoving.AddRange(features.InInitial.MainKnots(fineness).Where(knot => knot < shared[^1] * fineness));
            AddInitialBends(sharedMoving, features.InInitial.Breaks.Fixed, parameters, swept: false);
        }
    }

    public double[] Shared { get; }

    /// <summary>
    /// The count of the edges, then each as <see cref="Edge"/> describes. Members may share the array.
    /// </summary>
    /// <param name="parameters">The member's.</param>
    /// <param name="pulseAges">The ages of its groups of pulses.</param>
    public double[] Of(double[] parameters, List<double> pulseAges)
    {
        if (Shared.Length == 0)
        {
            return None;
        }
        double firstWidth = Stiffness / (fineness * fineness * features.OwnRates.Fastest(parameters, 0, out _));
        bool isCommon =
            !features.IsSwept
            && firstWidth >= Shared[1]
            && (fineness < FineLevel || features.InRates.Breaks.Fixed.Length == 0);
        return isCommon
            ? common ??= Build(parameters, pulseAges, firstWidth)
            : Build(parameters, pulseAges, firstWidth);
    }

    /// <summary>Where cohorts begin while steps are short: their count, then their positions.</summary>
    public double[] Sources(double[] parameters) =>
        !keepsCohorts ? None
        : (fineness < FineLevel ? features.InFlowRates : features.InSlopes).Breaks.Of(parameters)
            is { Length: > 0 and <= MostSources } breaks
            ? [breaks.Length + 1, 0, .. breaks]
        : AtZero;

    private static void Grade(List<double> edges, double from, double width)
    {
        int next = Jumps.Insert(edges, from) + 1;
        while (next < edges.Count && edges[next] - from > Math.Max(width, Narrowest))
        {
            edges.Insert(next, from + (edges[next] - from) / 4);
        }
    }

    private double[] Build(double[] parameters, List<double> pulseAges, double firstWidth)
    {
        List<double> edges = new(Shared.Length + 8);
        edges.AddRange(Shared);
        double[] breaks = features.InRates.Breaks.Of(parameters);
        foreach (double position in breaks)
        {
            Jumps.Insert(edges, position);
        }
        foreach (double age in pulseAges)
        {
            Jumps.Insert(edges, age);
        }
        if (features.RateBends.AreSwept)
        {
            features
                .RateBends.TooWide([.. edges], parameters, fineness, swept: true)
                .ForEach(interval => Jumps.Insert(edges, interval[1]));
        }
        Grade(edges, 0, firstWidth);
        foreach (double position in fineness < FineLevel ? [] : breaks)
        {
            Grade(
                edges,
                position,
                4 * Stiffness / (fineness * fineness * features.OwnRates.Fastest(parameters, position, out _))
            );
        }
        return Merge(edges, Moving(parameters), pulseAges);
    }

    /// <summary>
    /// What is sharp in the first state ages with it, and so does a switch that depends on the year of birth.
    /// </summary>
    private List<double> Moving(double[] parameters)
    {
        double[] breaks = features.InRates.Breaks.At(start, parameters, features.InInitial.Breaks.Of(parameters));
        if (breaks.Length == 0 && !features.InitialBends.AreSwept)
        {
            return sharedMoving;
        }
        List<double> moving = [.. sharedMoving];
        Array.ForEach(breaks, position => Jumps.Insert(moving, position));
        AddInitialBends(moving, breaks, parameters, swept: true);
        return moving;
    }

    private void AddInitialBends(List<double> moving, double[] breaks, double[] parameters, bool swept)
    {
        foreach (
            double[] interval in features.InitialBends.TooWide([0, .. breaks, Shared[^1]], parameters, fineness, swept)
        )
        {
            if (interval[2] - interval[0] < Shared[^1] / (8 * fineness))
            {
                Array.ForEach(interval, position => Jumps.Insert(moving, position));
            }
        }
    }

    /// <summary>A moving edge that starts on a fixed one leaves an element of no width between them.</summary>
    private static double[] Merge(List<double> still, List<double> moving, List<double> pulseAges)
    {
        List<double> edges = new(1 + (still.Count + moving.Count) * Edge.Length) { 0 };
        for (int edge = 0, next = 0, group = 0; edge < still.Count; edge++)
        {
            for (; next < moving.Count && moving[next] < still[edge] - Jumps.Margin; next++)
            {
                if (moving[next] > Jumps.Margin)
                {
                    edges.AddRange([
                        moving[next] < still[edge - 1] + Jumps.Margin ? still[edge - 1] : moving[next],
                        0,
                        0,
                    ]);
                }
            }
            bool isPulse = group < pulseAges.Count && pulseAges[group] <= still[edge] + Jumps.Margin;
            edges.AddRange([still[edge], 1, isPulse ? ++group : 0]);
        }
        edges[0] = (edges.Count - 1) / Edge.Length;
        return [.. edges];
    }
}
