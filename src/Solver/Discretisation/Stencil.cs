using System.Runtime.InteropServices;
using HepBGpu.Models.Expressions;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Checks;

namespace HepBGpu.Solver.Discretisation;

/// <summary>
/// Turns a function of position into one row of a table: each node's value is a weighted sum of samples. For a cohort
/// the sum is the L2 projection on its polynomials, taken piece by piece between the function's breaks.
/// </summary>
/// <param name="ageMax">The end of the axis.</param>
/// <param name="longestPiece">The longest range over which a few samples resolve the functions.</param>
internal sealed class Stencil(double ageMax, double longestPiece)
{
    private const int PointsNearBirth = 12;

    private readonly List<double> positions = [];
    private readonly List<double> factors = [];
    private readonly List<int> beyond = [];
    private readonly List<Group> groups = [];
    private double[] samples = [];
    private double[] breaks = [];

    public int Nodes { get; private set; }

    public void Reset(double[] sortedBreaks)
    {
        breaks = sortedBreaks;
        Nodes = 0;
        positions.Clear();
        factors.Clear();
        beyond.Clear();
        groups.Clear();
        positions.Add(ageMax * (1 - 1e-12));
    }

    public bool HasBreakIn(double from, double to) => NextBreak(from) < to;

    /// <summary>Begins the nodes of a cohort that spans <paramref name="width"/> years.</summary>
    public void Open(Quadrature rule, double width)
    {
        groups.Add(new Group(rule, width, positions.Count, positions.Count, positions.Count));
        Nodes += rule.Count;
    }

    /// <summary>Adds a sample to each of the open nodes.</summary>
    public void AddPoint(double position, double factor)
    {
        AddPosition(position);
        for (int node = 0; node < groups[^1].Rule.Count; node++)
        {
            factors.Add(factor);
        }
    }

    /// <summary>Adds <paramref name="scale"/> times the projection over a range to the open nodes.</summary>
    public void AddProjection(double from, double to, double scale = 1)
    {
        double start = from;
        while (start < to)
        {
            double end = Math.Min(Math.Min(to, NextBreak(start)), start < ageMax ? ageMax : to);
            int pieces = (int)Math.Ceiling((end - start) / longestPiece);
            for (int piece = 0; piece < pieces; piece++)
            {
                AddPiece(from, to, start + (end - start) * piece / pieces, (end - start) / pieces, scale);
            }
            start = end;
        }
    }

    /// <summary>
    /// Adds the function's row to <paramref name="row"/>: values at the nodes, or the weights that integrate it.
    /// </summary>
    public void Accumulate(
        Formula function,
        bool isWeight,
        double[] parameters,
        double time,
        double share,
        Span<double> row
    )
    {
        function.Sample(parameters, CollectionsMarshal.AsSpan(positions), [time], Samples());
        Reduce(isWeight, share, row);
    }

    public void Accumulate(Func<double, double> function, Span<double> row)
    {
        Span<double> values = Samples();
        for (int point = 0; point < values.Length; point++)
        {
            values[point] = function(positions[point]);
        }
        Reduce(isWeight: false, 1, row);
    }

    private Span<double> Samples() =>
        (samples = samples.Length < positions.Count ? new double[2 * positions.Count] : samples).AsSpan(
            0,
            positions.Count
        );

    private void Reduce(bool isWeight, double share, Span<double> row)
    {
        // Past the last age nobody counts, but a cohort that straddles it needs a smooth rate: reflect through the last
        // value.
        double last = samples[0];
        foreach (int point in beyond)
        {
            samples[point] = double.IsNaN(last)
                ? last
                : Math.Clamp(2 * last - samples[point], Math.Min(last / 2, 2 * last), Math.Max(last / 2, 2 * last));
        }

        ReadOnlySpan<double> weights = CollectionsMarshal.AsSpan(factors);
        int firstNode = 0;
        foreach (Group group in CollectionsMarshal.AsSpan(groups))
        {
            int count = group.Rule.Count;
            int points = (isWeight ? group.EndInside : group.End) - group.First;
            for (int node = 0; node < count; node++)
            {
                double sum = 0;
                for (int point = 0; point < points; point++)
                {
                    sum += weights[point * count + node] * samples[group.First + point];
                }
                row[firstNode++] += share * (isWeight ? sum * group.Width * group.Rule.Weights[node] : sum);
            }
            weights = weights[((group.End - group.First) * count)..];
        }
    }

    private double NextBreak(double position) =>
        Breaks.CountUpTo(breaks, position) is int next && next < breaks.Length ? breaks[next] : double.PositiveInfinity;

    /// <summary>At birth, position = length × u⁴ tames powers such as a^0.455.</summary>
    private void AddPiece(double from, double to, double start, double length, double scale)
    {
        Quadrature rule = groups[^1].Rule;
        Quadrature gauss = Quadrature.Gauss(start == 0 ? PointsNearBirth : rule.Count + 2);
        for (int point = 0; point < gauss.Count; point++)
        {
            double u = gauss.Nodes[point];
            double position = start + length * (start == 0 ? u * u * u * u : u);
            double weight = scale * length / (to - from) * gauss.Weights[point] * (start == 0 ? 4 * u * u * u : 1);
            AddPosition(position);
            for (int node = 0; node < rule.Count; node++)
            {
                factors.Add(weight * rule.Lagrange(node, (position - from) / (to - from)) / rule.Weights[node]);
            }
        }
    }

    private void AddPosition(double position)
    {
        ref Group group = ref CollectionsMarshal.AsSpan(groups)[^1];
        if (position > ageMax)
        {
            beyond.Add(positions.Count);
        }
        positions.Add(Math.Max(Grid.JustBorn, position > ageMax ? 2 * ageMax - position : position));
        group.End = positions.Count;
        group.EndInside = position > ageMax ? group.EndInside : positions.Count;
    }

    /// <summary>A cohort's samples run from First to End; those from EndInside on lie past the last age.</summary>
    private record struct Group(Quadrature Rule, double Width, int First, int EndInside, int End);
}
