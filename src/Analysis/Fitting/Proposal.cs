using MathNet.Numerics.LinearAlgebra;

namespace HepBGpu.Analysis.Fitting;

/// <summary>
/// A Crank-Nicolson step that leaves a Student t, fitted to some particles, unchanged. With a step size of one it is an
/// independent draw from that t, which renews a particle for one run of the model; a small one makes it a random walk.
/// </summary>
internal sealed class Proposal
{
    private const int Freedom = 8;

    private readonly Vector<double> centre;
    private readonly Matrix<double> root;
    private readonly Matrix<double> inverse;

    public Proposal(double[][] points)
    {
        Matrix<double> rows = Matrix<double>.Build.DenseOfRowArrays(points);
        centre = rows.ColumnSums() / points.Length;
        rows.MapIndexedInplace((_, column, value) => value - centre[column], Zeros.Include);
        Matrix<double> spread = Matrix<double>.Build.Dense(centre.Count, centre.Count, (i, j) =>
            rows.Column(i) * rows.Column(j) / points.Length
        );

        // The ridge keeps the factor defined when few particles are distinct.
        spread.SetDiagonal(spread.Diagonal() * (1 + 1e-6) + 1e-14);
        root = spread.Cholesky().Factor;
        inverse = root.Inverse();
    }

    /// <summary>The new point, and the log of t(old) / t(new), which the acceptance ratio needs.</summary>
    public (double[] Point, double LogRatio) From(double[] point, double stepSize, RandomStream random)
    {
        Vector<double> old = inverse * (Vector<double>.Build.Dense(point) - centre);

        // The t is a normal with a random variance, which is drawn given the point.
        int degrees = Freedom + point.Length;
        double variance = (Freedom + old * old) / Enumerable.Range(0, degrees).Sum(_ => Math.Pow(random.Normal(), 2));
        Vector<double> next =
            Math.Sqrt(1 - stepSize * stepSize) * old
            + stepSize * Math.Sqrt(variance) * Vector<double>.Build.Dense(point.Length, _ => random.Normal());
        return ([.. centre + root * next], degrees / 2.0 * Math.Log((Freedom + next * next) / (Freedom + old * old)));
    }
}
