using HepBGpu.Core;
using HepBGpu.Models.Syntax;

namespace HepBGpu.Scenarios.Sweeps;

/// <summary>
/// The members that Sobol indices need. Each sample is a group: two independent points A and B, then for each parameter
/// the point A with that parameter taken from B. A and B are the halves of one Sobol point of twice the dimension.
/// </summary>
internal sealed class SaltelliDesign(
    IReadOnlyList<NamePhrase> names,
    long samples,
    IReadOnlyList<Func<double, double>> quantiles,
    ulong seed
) : Design(names, samples * GroupSize(names.Count))
{
    private readonly Sobol sobol = new(Math.Min(2 * names.Count, Limits.SweptParameters), seed);
    private readonly Func<long, int, double> random = UnitCube.Random(seed);

    public static int GroupSize(int parameters) => parameters + 2;

    /// <summary>Whether the member at this place in its group takes a parameter from B.</summary>
    public static bool TakesFromB(long place, int parameter) => place == 1 || place == 2 + parameter;

    public override IEnumerable<double[]> Rows(long first)
    {
        int parameters = quantiles.Count;
        double[] row = new double[parameters];
        double[] both = new double[2 * parameters];
        for (long member = first; member < Count; member++)
        {
            (long sample, long place) = Math.DivRem(member, GroupSize(parameters));
            for (int dimension = 0; dimension < both.Length && (place == 0 || member == first); dimension++)
            {
                // The table of Sobol directions ends at the limit on swept parameters.
                both[dimension] = quantiles[dimension % parameters]
                    (dimension < Limits.SweptParameters ? sobol.Point(sample, dimension) : random(sample, dimension));
            }
            for (int parameter = 0; parameter < parameters; parameter++)
            {
                row[parameter] = both[TakesFromB(place, parameter) ? parameters + parameter : parameter];
            }
            yield return row;
        }
    }
}
