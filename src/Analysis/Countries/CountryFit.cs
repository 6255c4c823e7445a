namespace HepBGpu.Analysis.Countries;

/// <summary>One country's posterior, as a normal distribution on the scales of <see cref="FittedParameter"/>.</summary>
/// <param name="Sources">Whose estimates it had; none where it rests on its region alone.</param>
/// <param name="Mean">At the central natural history.</param>
/// <param name="Cholesky">The rows of the covariance's lower triangle, for any one natural history.</param>
/// <param name="Slopes">How the mean moves with each score of the natural history, so that the fit still holds.</param>
internal sealed record CountryFit(string[] Sources, double[] Mean, double[][] Cholesky, double[][] Slopes)
{
    public double Deviation(int parameter) => Math.Sqrt(Covariance(parameter, parameter));

    public double Covariance(int first, int second) => Dot(Cholesky[first], Cholesky[second]);

    /// <summary>The parameters' values for a natural history and some standard normal numbers.</summary>
    public double[] Draw(double[] scores, double[] normals) =>
        FittedParameter.ValuesAt(
            Mean.Select((mean, index) => mean + Dot(Slopes[index], scores) + Dot(Cholesky[index], normals))
        );

    /// <summary>Over as many entries as both have.</summary>
    internal static double Dot(double[] first, double[] second) => first.Zip(second, (x, y) => x * y).Sum();
}
