using HepBGpu.Solver.Numerics;

namespace HepBGpu.Solver.Steady;

/// <summary>Newton's method on the globals of a part.</summary>
internal static class Newton
{
    /// <summary>A step this small leaves an error of about its square.</summary>
    public const double SmallStep = 1e-6;

    private const int MostIterations = 25;

    /// <summary>Solves from the march's values, at its gain, and leaves it on the solution.</summary>
    /// <param name="march">The member, and the first guess.</param>
    /// <param name="part">What to solve for.</param>
    /// <param name="perCase">Whether to divide each equation of the infected by its variable, which rules out the solutions where that is zero.</param>
    public static bool Solve(March march, Part part, bool perCase = false)
    {
        for (int iteration = 0; iteration < MostIterations && march.Run(part); iteration++)
        {
            double[] step = march.Residual(part);
            if (Array.TrueForAll(step, value => value == 0))
            {
                return true;
            }
            double[] scales = Scales(march, part);
            Dense<double>? jacobian = Characteristic.At(march, part, 0.0);
            for (int row = 0; perCase && row < jacobian?.Size; row++)
            {
                int variable = part.Globals[row];
                jacobian[row, row] -= march.Problem.IsInfected[variable] && march.Values[variable] > 0 && !march.Problem.Levels.Contains(variable) ? step[row] / march.Values[variable] : 0;
            }
            if (jacobian is null || !Solve(jacobian, scales, step))
            {
                return false;
            }
            if (Apply(march, part, step, scales) <= SmallStep)
            {
                return march.Run(part);
            }
        }
        return false;
    }

    /// <summary>The size of each global, which is never quite zero beside the others of its kind.</summary>
    public static double[] Scales(March march, Part part)
    {
        SteadyProblem problem = march.Problem;
        double[] largest = [1e-200, 1e-200];
        foreach (int variable in part.Globals.Where(variable => variable != problem.Gain))
        {
            ref double kind = ref largest[problem.IsInfected[variable] ? 1 : 0];
            kind = Math.Max(kind, Math.Max(Math.Abs(march.Values[variable]), Math.Abs(march.Integrals[variable])));
        }
        return Array.ConvertAll(part.Globals, variable => Math.Abs(march.Values[variable])
            + (variable == problem.Gain ? 0 : 1e-9 * (largest[problem.IsInfected[variable] ? 1 : 0] is > 1e-200 and double size ? size : 1)));
    }

    /// <summary>Solves for each right-hand side in place, with the rows and columns scaled alike.</summary>
    public static bool Solve(Dense<double> matrix, double[] scales, params double[][] sides)
    {
        for (int row = 0; row < matrix.Size; row++)
        {
            double largest = 0;
            for (int column = 0; column < matrix.Size; column++)
            {
                largest = Math.Max(largest, Math.Abs(matrix[row, column] *= scales[column]));
            }
            for (int column = 0; column < matrix.Size; column++)
            {
                matrix[row, column] /= largest;
            }
            Array.ForEach(sides, side => side[row] /= largest);
        }
        if (!matrix.Factor())
        {
            return false;
        }
        foreach (double[] side in sides)
        {
            matrix.Solve(side);
            for (int row = 0; row < matrix.Size; row++)
            {
                side[row] *= scales[row];
            }
        }
        return Array.TrueForAll(sides, side => Array.TrueForAll(side, double.IsFinite));
    }

    /// <summary>Subtracts a step, and gives its largest part as a share of the variable. Neither infection nor the gain is taken past zero.</summary>
    public static double Apply(March march, Part part, double[] step, double[] scales)
    {
        double largest = 0;
        for (int index = 0; index < part.Globals.Length; index++)
        {
            int variable = part.Globals[index];
            ref double value = ref march.Values[variable];
            bool staysPositive = value > 0 && (march.Problem.IsInfected[variable] || variable == march.Problem.Gain);
            value = staysPositive && step[index] >= value ? value / 16 : value - step[index];
            largest = Math.Max(largest, Math.Abs(step[index]) / scales[index]);
        }
        return largest;
    }
}
