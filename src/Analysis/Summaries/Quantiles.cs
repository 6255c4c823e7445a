using HepBGpu.Results.Hdf5;

namespace HepBGpu.Analysis.Summaries;

/// <summary>The quantiles of one number over members: those of R's and NumPy's default rule. NaN is left out.</summary>
internal sealed record Quantiles(
    int Count,
    double Least,
    double Low,
    double LowerQuartile,
    double Median,
    double UpperQuartile,
    double High,
    double Most
)
{
    /// <summary>The numbers that are held at once (64 MB), and the members of which that is allowed.</summary>
    private const int Values = 1 << 23,
        MostMembers = 1 << 20;

    /// <summary><see cref="Low"/> and <see cref="High"/> enclose 95%. Sorts the values.</summary>
    public static Quantiles Of(double[] values)
    {
        Array.Sort(values);
        int missing = values.Count(double.IsNaN);
        int count = values.Length - missing;
        return new Quantiles(count, At(0), At(0.025), At(0.25), At(0.5), At(0.75), At(0.975), At(1));

        double At(double share)
        {
            if (count == 0)
            {
                return double.NaN;
            }
            double place = share * (count - 1);
            double past = place - Math.Floor(place);
            int below = missing + (int)place;
            return past == 0 || values[below] == values[below + 1]
                ? values[below]
                : (1 - past) * values[below] + past * values[below + 1];
        }
    }

    /// <summary>
    /// From how many members the quantiles of so many columns are taken: all the solved ones, if they fit.
    /// </summary>
    public static long SampleSize(ResultSet results, int columns) =>
        Math.Min(results.Solved, Math.Clamp(Values / columns, 1, MostMembers));

    public static Quantiles[] Of(ResultSet results, ResultArray array, int[] columns)
    {
        Quantiles[] spreads = Array.ConvertAll(
            results.Gather(array, results.Sample(SampleSize(results, columns.Length)), columns),
            Of
        );
        if ((long)columns.Length * results.Solved > Values / 16)
        {
            // On a machine with much memory, the collector would let several such tables pile up.
            GC.Collect();
        }
        return spreads;
    }
}
