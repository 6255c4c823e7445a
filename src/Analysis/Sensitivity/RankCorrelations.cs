using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace HepBGpu.Analysis.Sensitivity;

/// <summary>
/// Partial rank correlation (PRCC): how an outcome's rank moves with a parameter's, once the other parameters' ranks
/// are allowed for.
/// </summary>
internal static class RankCorrelations
{
    private const double Rounding = 1e-10;

    /// <summary>Beyond one member for each parameter, an interval needs this many.</summary>
    public const int SpareMembers = 3;

    /// <param name="inputs">Each parameter's value in each member.</param>
    /// <param name="output">Each member's outcome. Members with NaN are left out.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <returns>
    /// None for a constant parameter, and for all if members are too few or one parameter's ranks follow from the
    /// others'.
    /// </returns>
    public static Estimate[] Of(double[][] inputs, double[] output, CancellationToken cancellation = default)
    {
        int[] members = [.. Enumerable.Range(0, output.Length).Where(member => !double.IsNaN(output[member]))];
        double[]?[] ranks = Array.ConvertAll(inputs, input =>
        {
            cancellation.ThrowIfCancellationRequested();
            return UnitRanks(input, members);
        });
        int[] varying = [.. Enumerable.Range(0, inputs.Length).Where(parameter => ranks[parameter] is not null)];
        Estimate[] estimates = Array.ConvertAll(inputs, _ => Estimate.None);
        if (
            varying.Length == 0
            || members.Length < varying.Length + SpareMembers
            || UnitRanks(output, members) is not double[] outcome
        )
        {
            return estimates;
        }
        Matrix<double> among = Matrix<double>.Build.Dense(varying.Length, varying.Length, (row, column) =>
            Dot(ranks[varying[row]]!, ranks[varying[column]]!)
        );
        if (among.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real) < Rounding)
        {
            return estimates;
        }

        // With the slopes b of the regression on all ranks, and the share u that it leaves unexplained, r = b / √(b² +
        // u (R⁻¹)ᵢᵢ).
        Matrix<double> inverse = among.Inverse();
        Vector<double> with = Vector<double>.Build.Dense(varying.Length, index => Dot(ranks[varying[index]]!, outcome));
        Vector<double> slopes = inverse * with;
        double unexplained = Math.Max(Rounding, 1 - with * slopes);
        foreach ((int index, int parameter) in varying.Index())
        {
            double partial =
                slopes[index] / Math.Sqrt(slopes[index] * slopes[index] + unexplained * inverse[index, index]);

            // Fisher's z is nearly normal; ranks widen its variance by 1 + r²/2.
            double halfWidth =
                Normal.InvCDF(0, 1, Estimate.UpperShare)
                * Math.Sqrt((1 + partial * partial / 2) / (members.Length - varying.Length - 2));
            estimates[parameter] = new Estimate(
                partial,
                Math.Tanh(Math.Atanh(partial) - halfWidth),
                Math.Tanh(Math.Atanh(partial) + halfWidth)
            );
        }
        return estimates;
    }

    /// <summary>
    /// Ranks, with ties averaged, centred and scaled so that a dot product is a correlation; null if all tie.
    /// </summary>
    private static double[]? UnitRanks(double[] values, int[] members)
    {
        double[] sorted = Array.ConvertAll(members, member => values[member]);
        double[] ranks = new double[members.Length];
        int[] order = [.. Enumerable.Range(0, members.Length)];
        Array.Sort(sorted, order);

        // Math.NET's ranks take values within 1e-15 of each other for ties, which a disease that dies out would all be.
        for (int from = 0, to = 1; to <= sorted.Length; to++)
        {
            if (to == sorted.Length || sorted[to] != sorted[from])
            {
                double centred = (from + to - sorted.Length) / 2.0;
                while (from < to)
                {
                    ranks[order[from++]] = centred;
                }
            }
        }
        double length = Math.Sqrt(Dot(ranks, ranks));
        return length == 0 ? null : Array.ConvertAll(ranks, rank => rank / length);
    }

    private static double Dot(double[] x, double[] y) => Vector<double>.Build.Dense(x) * Vector<double>.Build.Dense(y);
}
