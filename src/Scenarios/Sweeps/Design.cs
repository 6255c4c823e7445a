using HepBGpu.Models.Syntax;

namespace HepBGpu.Scenarios.Sweeps;

/// <summary>
/// The members of a sweep. They are made as they are needed, so memory does not grow with their number.
/// </summary>
internal abstract class Design(IReadOnlyList<NamePhrase> names, long count)
{
    /// <summary>The design of a scenario without a sweep.</summary>
    public static Design OneMember { get; } = new GridDesign([], []);

    public IReadOnlyList<NamePhrase> Names { get; } = names;
    public long Count { get; } = count;

    /// <summary>The full path of the file that the members are read from as they are needed, if there is one.</summary>
    public virtual string? FilePath => null;

    /// <summary>The members from one on, each in the same array.</summary>
    public abstract IEnumerable<double[]> Rows(long first);

    /// <summary>Where a member comes from, for a message.</summary>
    public virtual string Origin(long member) => $"member {member}";
}

/// <summary>Every combination of the levels, with the last parameter changing fastest.</summary>
internal sealed class GridDesign(
    IReadOnlyList<NamePhrase> names,
    IReadOnlyList<(long Count, Func<long, double> Level)> axes
) : Design(names, axes.Aggregate(1L, (product, axis) => product * axis.Count))
{
    public override IEnumerable<double[]> Rows(long first)
    {
        double[] row = new double[axes.Count];
        for (long member = first; member < Count; member++)
        {
            long rest = member;
            for (int axis = axes.Count - 1; axis >= 0; axis--)
            {
                (rest, long level) = Math.DivRem(rest, axes[axis].Count);
                row[axis] = axes[axis].Level(level);
            }
            yield return row;
        }
    }
}

/// <summary>
/// Points of the open unit cube, by member and dimension, taken through each parameter's quantile function.
/// </summary>
internal sealed class SampledDesign(
    IReadOnlyList<NamePhrase> names,
    long count,
    IReadOnlyList<Func<double, double>> quantiles,
    Func<long, int, double> point
) : Design(names, count)
{
    public override IEnumerable<double[]> Rows(long first)
    {
        double[] row = new double[quantiles.Count];
        for (long member = first; member < Count; member++)
        {
            for (int dimension = 0; dimension < row.Length; dimension++)
            {
                row[dimension] = quantiles[dimension](point(member, dimension));
            }
            yield return row;
        }
    }
}
