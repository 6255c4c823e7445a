using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace HepBGpu.Solver.Numerics;

/// <summary>The eigenvalues of a small real matrix; one infinity if it is not finite.</summary>
internal static class Eigenvalues
{
    public static Complex[] Of(int size, Func<int, int, double> entry)
    {
        if (size > 2)
        {
            return OfLarger(Matrix<double>.Build.Dense(size, size, entry));
        }
        (double first, double last) = (entry(0, 0), entry(size - 1, size - 1));
        Complex spread = size == 1 ? 0 : Complex.Sqrt((first - last) * (first - last) / 4 + entry(0, 1) * entry(1, 0));
        return Complex.IsFinite(first + last + spread)
            ? [(first + last) / 2 + spread, (first + last) / 2 - spread]
            : [double.PositiveInfinity];
    }

    private static Complex[] OfLarger(Matrix<double> matrix)
    {
        if (matrix.Exists(value => !double.IsFinite(value)))
        {
            return [double.PositiveInfinity];
        }

        // The variables have different units, so rows and columns are brought to a like size first.
        for (int round = 0; round < 3 * matrix.RowCount; round++)
        {
            int index = round % matrix.RowCount;
            double diagonal = Math.Abs(matrix[index, index]);
            double factor = Math.Sqrt(
                (matrix.Row(index).L1Norm() - diagonal) / (matrix.Column(index).L1Norm() - diagonal)
            );
            if (factor > 0 && double.IsFinite(factor))
            {
                matrix.SetColumn(index, matrix.Column(index) * factor);
                matrix.SetRow(index, matrix.Row(index) / factor);
            }
        }

        // The library's iteration stalls on zero eigenvalues, which most next-generation matrices have, so they are
        // shifted away.
        double shift = 2 * matrix.L1Norm();
        return shift == 0
            ? [0]
            :
            [
                .. (matrix / shift + Matrix<double>.Build.DenseIdentity(matrix.RowCount))
                    .Evd(Symmetricity.Asymmetric)
                    .EigenValues.Select(value => shift * (value - 1)),
            ];
    }
}
