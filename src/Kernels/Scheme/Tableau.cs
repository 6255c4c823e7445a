namespace HepBGpu.Kernels.Scheme;

/// <summary>
/// The method in time: the implicit part of ARK4(3)6L[2]SA (Kennedy and Carpenter 2003), which is of fourth order and
/// L-stable, and whose last stage is its result. Everything is recast in the values of the stages, not their slopes.
/// </summary>
internal static class Tableau
{
    public const int Stages = 6;
    public const double Diagonal = 0.25;

    // A stage's row. With q = width × value and ω the inverse of the implicit block, the stage's slope is
    // Σ ω_j (q_j - q_0) / h - FirstSlope × the slope at the start.
    public const int Time = 0;
    public const int FirstSlope = 1;
    public const int ErrorWeight = 2;
    public const int Inverse = 3;

    /// <summary>
    /// The weights that carry the start, the <see cref="Near"/> stage and the far one to this one's time.
    /// </summary>
    public const int Predictor = Inverse + Stages - 1;
    public const int RowLength = Predictor + 3;
    public const int RowsLength = Stages * RowLength;

    /// <summary>The stage from which, with the last, the trend at the end of a step is taken.</summary>
    public const int TrendStage = 3;

    /// <summary>The degree in time of values within a step.</summary>
    public const int DenseDegree = 4;

    /// <summary>The error of a step, as a share of the fourth-degree term of its values.</summary>
    private const double ErrorShare = 0.01;

    /// <summary>
    /// The earlier stages from which one is predicted. The first has only the trend of the last step.
    /// </summary>
    public static int Near(int stage) => stage == 3 ? 1 : stage - 1;

    public static int Far(int stage) =>
        stage < 3 ? 0
        : stage == 5 ? 1
        : 2;

    /// <summary>
    /// Makes the rows, and by stage the coefficients of 1, θ, … θ⁴ in its weight at a share θ of a step.
    /// </summary>
    public static (double[] Rows, double[] Dense) Build()
    {
        double[][] a =
        [
            [0],
            [0.25, Diagonal],
            [8611.0 / 62500, -1743.0 / 31250, Diagonal],
            [5012029.0 / 34652500, -654441.0 / 2922500, 174375.0 / 388108, Diagonal],
            [
                15267082809.0 / 155376265600,
                -71443401.0 / 120774400,
                730878875.0 / 902184768,
                2285395.0 / 8070912,
                Diagonal,
            ],
            [82889.0 / 524892, 0, 15625.0 / 83664, 69875.0 / 102672, -2260.0 / 8211, Diagonal],
        ];
        double[] c = [0, 0.5, 0.332, 0.62, 0.85, 1];
        double[,] block = new double[Stages, Stages];
        double[,] conditions = new double[Stages, Stages];
        for (int i = 0; i < Stages; i++)
        {
            block[0, 0] = 1;
            for (int j = 1; j <= i; j++)
            {
                block[i, j] = a[i][j];
                conditions[5, i] += a[i][j] * c[j] * c[j];
            }
            for (int power = 0; power <= DenseDegree; power++)
            {
                conditions[power, i] = Math.Pow(c[i], power);
            }
        }

        // Weights for θ meet Σ w c^k = θ^k up to k = 4, and Σ w A c² = θ³/3, which removes the stages' own error.
        double[,] inverse = Invert(block);
        double[,] weights = Invert(conditions);
        double[] rows = new double[RowsLength];
        double[] dense = new double[Stages * (DenseDegree + 1)];
        for (int i = 0; i < Stages; i++)
        {
            Span<double> row = rows.AsSpan(i * RowLength);
            row[Time] = c[i];
            row[ErrorWeight] = ErrorShare * weights[i, DenseDegree];
            for (int j = 1; j <= i; j++)
            {
                row[FirstSlope] += inverse[i, j] * a[j][0];
                row[Inverse + j - 1] = inverse[i, j];
            }
            (double near, double far) = (c[Near(Math.Max(i, 1))], c[Far(i)]);
            row[Predictor + 1] = i < 2 ? 0 : c[i] / near * (i == 2 ? 1 : (c[i] - far) / (near - far));
            row[Predictor + 2] = i < 3 ? 0 : c[i] / far * (c[i] - near) / (far - near);
            row[Predictor] = 1 - row[Predictor + 1] - row[Predictor + 2];
            for (int power = 0; power <= DenseDegree; power++)
            {
                dense[i * (DenseDegree + 1) + power] = weights[i, power] + (power == 3 ? weights[i, 5] / 3 : 0);
            }
        }
        return (rows, dense);
    }

    /// <summary>Gauss-Jordan elimination. Neither matrix here needs pivoting.</summary>
    private static double[,] Invert(double[,] matrix)
    {
        for (int pivot = 0; pivot < Stages; pivot++)
        {
            double scale = 1 / matrix[pivot, pivot];
            matrix[pivot, pivot] = 1;
            for (int column = 0; column < Stages; column++)
            {
                matrix[pivot, column] *= scale;
            }
            for (int row = 0; row < Stages; row++)
            {
                double factor = row == pivot ? 0 : matrix[row, pivot];
                matrix[row, pivot] -= factor;
                for (int column = 0; column < Stages; column++)
                {
                    matrix[row, column] -= factor * matrix[pivot, column];
                }
            }
        }
        return matrix;
    }
}
