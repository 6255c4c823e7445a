using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace HepBGpu.Analysis.Fitting;

/// <summary>A study's normal effect, integrated out by adaptive Gauss-Hermite quadrature.</summary>
/// <param name="LogLikelihood">Of the study's rows, over every effect that it might have.</param>
/// <param name="Mode">Its likeliest effect.</param>
internal sealed record StudyEffect(double LogLikelihood, double Mode)
{
    private const int NodeCount = 25;
    private const int MostSteps = 100;

    /// <summary>The nodes need only be about centred: this is in standard deviations of the integrand.</summary>
    private const double NearEnough = 0.05;

    private static readonly (double[] Places, double[] LogWeights) Nodes = GolubWelsch();

    /// <param name="logLikelihood">Of the rows, given the effect.</param>
    /// <param name="sd">Of effects.</param>
    /// <param name="curvature">About the most that the log-likelihood has.</param>
    public static StudyEffect Integrate(Func<double, double> logLikelihood, double sd, double curvature)
    {
        if (sd == 0)
        {
            return new StudyEffect(logLikelihood(0), 0);
        }
        double Height(double z) => logLikelihood(sd * z) - z * z / 2;
        (double mode, double width) = Peak(Height, 1 / Math.Sqrt(1 + sd * sd * curvature));

        // With z = mode + width x, the integral of L(z) phi(z) is width times the normal mean of L phi(z) / phi(x).
        double[] terms =
        [
            .. Nodes.Places.Select((x, node) => Nodes.LogWeights[node] + Height(mode + width * x) + x * x / 2),
        ];
        double best = terms.Max();
        return new StudyEffect(best + Math.Log(width * terms.Sum(term => Math.Exp(term - best))), sd * mode);
    }

    /// <summary>
    /// Newton's method on differences. A beta-binomial need not be log-concave, so the curvature is at least the
    /// prior's, and a step is halved until it climbs.
    /// </summary>
    private static (double Mode, double Width) Peak(Func<double, double> height, double width)
    {
        (double z, double here) = (0, height(0));
        for (int steps = 0; steps < MostSteps; steps++)
        {
            double gap = width / 2;
            (double below, double above) = (height(z - gap), height(z + gap));
            width = 1 / Math.Sqrt(Math.Max(1, (2 * here - below - above) / (gap * gap)));
            double step = (above - below) / (2 * gap) * width * width;
            double there = here;
            while (Math.Abs(step) > NearEnough * width && !((there = height(z + step)) > here))
            {
                step /= 2;
            }
            if (there > here)
            {
                (z, here) = (z + step, there);
            }
            else if (gap < width)
            {
                break;
            }
        }
        return (z, width);
    }

    /// <summary>The standard normal's nodes are the eigenvalues of the Hermite recurrence.</summary>
    private static (double[], double[]) GolubWelsch()
    {
        Evd<double> parts = CreateMatrix
            .Dense<double>(NodeCount, NodeCount, (i, j) => Math.Abs(i - j) == 1 ? Math.Sqrt(Math.Max(i, j)) : 0)
            .Evd(Symmetricity.Symmetric);
        return (
            [.. parts.EigenValues.Select(value => value.Real)],
            [.. parts.EigenVectors.Row(0).Select(first => Math.Log(first * first))]
        );
    }
}
