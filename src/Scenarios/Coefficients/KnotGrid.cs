using HepBGpu.Models.Expressions;

namespace HepBGpu.Scenarios.Coefficients;

/// <summary>
/// Values at knots of two variables, on their way to a <see cref="Lookup"/>. The methods work down the rows.
/// </summary>
internal sealed record KnotGrid(Knots Down, Knots Across, double[][] Rows)
{
    private const double Rounding = 1e-13;

    public KnotGrid Transposed() =>
        new(
            Across,
            Down,
            [.. Enumerable.Range(0, Across.Points.Length).Select(column => Array.ConvertAll(Rows, row => row[column]))]
        );

    /// <summary>
    /// Makes the table jump to a number below one edge and from another on; null leaves the nearest value to hold.
    /// </summary>
    public KnotGrid Bounded(double low, double? below, double high, double? above)
    {
        List<(double Point, double[] Row)> knots = [.. Down.Points.Zip(Rows)];

        // Straight lines jump between two knots that are neighbours in floating point, which the solver sees as one
        // break.
        if (below is double before)
        {
            knots.InsertRange(
                0,
                [
                    (Math.BitDecrement(low), Constant(before)),
                    .. low < knots[0].Point ? [(low, Rows[0])] : Array.Empty<(double, double[])>(),
                ]
            );
        }
        if (above is double after)
        {
            knots.AddRange([
                .. Math.BitDecrement(high) > knots[^1].Point
                    ? [(Math.BitDecrement(high), Rows[^1])]
                    : Array.Empty<(double, double[])>(),
                (high, Constant(after)),
            ]);
        }
        return With(knots);

        double[] Constant(double value) => [.. Enumerable.Repeat(value, Across.Points.Length)];
    }

    /// <summary>
    /// With years down and ages across. Knots that change nothing are left out, since the solver treats each as a
    /// break.
    /// </summary>
    public Lookup ToLookup()
    {
        KnotGrid pruned = Pruned().Transposed().Pruned().Transposed();
        return new Lookup(pruned.Across, pruned.Down, [.. pruned.Rows.SelectMany(row => row)]);
    }

    private KnotGrid Pruned()
    {
        List<(double Point, double[] Row)> kept = [];
        for (int index = 0; index < Rows.Length; index++)
        {
            if (!IsNeedless(kept, index))
            {
                kept.Add((Down.Points[index], Rows[index]));
            }
        }
        return kept.Count > 1 ? With(kept) : new KnotGrid(Knots.None, Across, [kept[0].Row]);
    }

    private bool IsNeedless(List<(double Point, double[] Row)> kept, int index)
    {
        bool holdsOnwards = !Down.IsLinear || index + 1 == Rows.Length;
        if (holdsOnwards)
        {
            return kept.Count > 0 && kept[^1].Row.SequenceEqual(Rows[index]);
        }
        return kept.Count == 0 ? Rows[index].SequenceEqual(Rows[index + 1]) : IsOnLine(kept[^1], index);
    }

    private bool IsOnLine((double Point, double[] Row) from, int index)
    {
        double share = (Down.Points[index] - from.Point) / (Down.Points[index + 1] - from.Point);
        return from
            .Row.Zip(Rows[index], Rows[index + 1])
            .All(values =>
                Math.Abs(double.Lerp(values.First, values.Third, share) - values.Second)
                    <= Rounding * Math.Abs(values.Second)
                && (values.First == values.Second) == (values.Second == values.Third)
            );
    }

    private KnotGrid With(List<(double Point, double[] Row)> knots) =>
        new(Down with { Points = [.. knots.Select(knot => knot.Point)] }, Across, [.. knots.Select(knot => knot.Row)]);
}
