using System.Runtime.CompilerServices;

namespace HepBGpu.Models.Expressions;

/// <summary>
/// Where a table has values along one variable, in rising order. Past either end, the nearest value holds.
/// </summary>
/// <param name="Points">For a step, where each value starts to hold; otherwise where it is taken exactly.</param>
/// <param name="IsLinear">Whether values are joined by straight lines.</param>
internal sealed record Knots(double[] Points, bool IsLinear)
{
    /// <summary>For a table that does not vary with this variable.</summary>
    public static Knots None { get; } = new([0], false);

    public bool Varies => Points.Length > 1;

    /// <summary>Straight lines jump between two knots that are neighbours in floating point.</summary>
    public bool HasJump => Points.Zip(Points[1..], (x, y) => Math.BitIncrement(x) == y).Contains(true);

    /// <summary>Finds the value that holds at x, and gives the share of the way to the next.</summary>
    /// <param name="x">Where.</param>
    /// <param name="index">A guess, which becomes the value's index.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Locate(double x, ref int index)
    {
        double[] points = Points;
        if ((index > 0 && x < points[index]) || (index + 1 < points.Length && x >= points[index + 1]))
        {
            index = points.AsSpan().BinarySearch(x) is int found && found < 0 ? Math.Max(0, ~found - 1) : found;
        }
        return IsLinear && index + 1 < points.Length && x > points[index]
            ? (x - points[index]) / (points[index + 1] - points[index])
            : 0;
    }
}

/// <summary>A coefficient given by a table over position, time or both.</summary>
/// <param name="position">Ages, or times since infection.</param>
/// <param name="time">Calendar times.</param>
/// <param name="values">By time, then by position.</param>
internal sealed class Lookup(Knots position, Knots time, double[] values)
{
    public Knots Position { get; } = position;
    public Knots Time { get; } = time;
    public double[] Values { get; } = values;

    public double At(double position, double time)
    {
        double value = 0;
        Sample([position], [time], new Span<double>(ref value));
        return value;
    }

    /// <summary>Fast where each point is near the one before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sample(ReadOnlySpan<double> positions, ReadOnlySpan<double> times, Span<double> results)
    {
        (int point, int column, int row) = (0, 0, 0);
        while (point < results.Length)
        {
            double across = Position.Locate(positions[point], ref column);
            double time = times[point];
            double down = Time.Locate(time, ref row);
            double first = InRow(row, column, across);
            double value = results[point++] =
                down == 0 ? first : first + down * (InRow(row + 1, column, across) - first);
            if (!Position.IsLinear)
            {
                // The value holds to the end of its band.
                double from = Position.Points[column];
                double to = column + 1 < Position.Points.Length ? Position.Points[column + 1] : double.PositiveInfinity;
                while (
                    point < results.Length && times[point] == time && positions[point] >= from && positions[point] < to
                )
                {
                    results[point++] = value;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double InRow(int row, int column, double share)
    {
        int entry = row * Position.Points.Length + column;
        return share == 0 ? Values[entry] : Values[entry] + share * (Values[entry + 1] - Values[entry]);
    }
}
