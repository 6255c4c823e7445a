using HepBGpu.Scenarios.Sweeps;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace HepBGpu.Analysis.Sensitivity;

/// <summary>
/// The shares of an outcome's variance that one parameter causes alone, and with all its interactions.
/// </summary>
internal static class SobolIndices
{
    /// <summary>With fewer samples than this, an interval means nothing.</summary>
    public const int FewestSamples = 4;

    /// <param name="outputs">
    /// The members of a <see cref="SaltelliDesign"/>. A sample counts if its three values are finite.
    /// </param>
    /// <param name="parameters">How many parameters it varies.</param>
    /// <param name="parameter">The one in question.</param>
    public static (Estimate First, Estimate Total) Of(double[] outputs, int parameters, int parameter)
    {
        int size = SaltelliDesign.GroupSize(parameters);
        (double A, double B, double Mixed)[] samples =
        [
            .. Enumerable
                .Range(0, outputs.Length / size)
                .Select(sample =>
                    (
                        A: outputs[sample * size],
                        B: outputs[sample * size + 1],
                        Mixed: outputs[sample * size + 2 + parameter]
                    )
                )
                .Where(sample => double.IsFinite(sample.A + sample.B + sample.Mixed)),
        ];
        if (samples.Length < FewestSamples)
        {
            return (Estimate.None, Estimate.None);
        }

        // Centring keeps a large mean out of the sampling error, and scaling keeps fourth powers within range.
        double mean = samples.Average(sample => (sample.A + sample.B) / 2);
        double scale = samples.Max(sample => Math.Max(Math.Abs(sample.A - mean), Math.Abs(sample.B - mean)));
        samples = Array.ConvertAll(samples, sample =>
            ((sample.A - mean) / scale, (sample.B - mean) / scale, (sample.Mixed - mean) / scale)
        );
        double[] variance = Array.ConvertAll(samples, sample => (sample.A * sample.A + sample.B * sample.B) / 2);

        // B and the mixed point share only this parameter, so their covariance is the variance that it causes alone.
        // A and the mixed point share all but it, so half their mean squared difference is what the others leave open.
        return (
            Ratio(Array.ConvertAll(samples, sample => sample.B * (sample.Mixed - sample.A)), variance),
            Ratio(
                Array.ConvertAll(samples, sample => (sample.Mixed - sample.A) * (sample.Mixed - sample.A) / 2),
                variance
            )
        );
    }

    /// <summary>
    /// A ratio of means. To first order its error is the mean of (top - ratio × bottom), over the mean of the bottom.
    /// </summary>
    private static Estimate Ratio(double[] top, double[] bottom)
    {
        double ratio = top.Sum() / bottom.Sum();
        double error =
            top.Zip(bottom, (above, below) => above - ratio * below).StandardDeviation()
            / (bottom.Average() * Math.Sqrt(top.Length));
        double halfWidth = StudentT.InvCDF(0, 1, top.Length - 1, Estimate.UpperShare) * error;
        return new Estimate(ratio, ratio - halfWidth, ratio + halfWidth);
    }
}
