using HepBGpu.Solver.Numerics;

namespace HepBGpu.Solver.Steady;

/// <summary>Newton's method on the globals of a subsystem.</summary>
internal static class Newton
{
    /// <summary>A step this small leaves an error of about its square.</summary>
    public const double SmallStep = 1e-6;

    private const int MostIterations = 25;

    /// <summary>Solves from the integrator's values, at its gain, and leaves it on the solution.</summary>
    /// <param name="integrator">The member, and the first guess.</param>
    /// <param name="subsystem">What to solve for.</param>
    /// <param name="perCase">
    /// Whether to divide each equation of the infected by its variable, which rules out the solutions where that is
    /// zero.
    /// </param>
    public static bool Solve(AgeIntegrator integrator, Subsystem subsystem, bool perCase = false)
    {
        for (int iteration = 0; iteration < MostIterations && integrator.Run(subsystem); iteration++)
        {
            double[] step = integrator.Residual(subsystem);
            if (Array.TrueForAll(step, value => value == 0))
            {
                return true;
            }
            double[] scales = Scales(integrator, subsystem);
            DenseMatrix<double>? jacobian = CharacteristicMatrix.At(integrator, subsystem, 0.0);
            for (int row = 0; perCase && row < jacobian?.Size; row++)
            {
                int variable = subsystem.Globals[row];
                jacobian[row, row] -=
                    integrator.Problem.IsInfected[variable]
                    && integrator.Values[variable] > 0
                    && !integrator.Problem.MeanForces.Contains(variable)
                        ? step[row] / integrator.Values[variable]
                        : 0;
            }
            if (jacobian is null || !Solve(jacobian, scales, step))
            {
                return false;
            }
            if (Apply(integrator, subsystem, step, scales) <= SmallStep)
            {
                return integrator.Run(subsystem);
            }
        }
        return false;
    }

    /// <summary>The size of each global, which is never quite zero beside the others of its kind.</summary>
    public static double[] Scales(AgeIntegrator integrator, Subsystem subsystem)
    {
        SteadyProblem problem = integrator.Problem;
        double[] largest = [1e-200, 1e-200];
        foreach (int variable in subsystem.Globals.Where(variable => variable != problem.Gain))
        {
            ref double kind = ref largest[problem.IsInfected[variable] ? 1 : 0];
            kind = Math.Max(
                kind,
                Math.Max(Math.Abs(integrator.Values[variable]), Math.Abs(integrator.Integrals[variable]))
            );
        }
        return Array.ConvertAll(subsystem.Globals, variable => Math.Abs(integrator.Values[variable]) + Floor(variable));

        double Floor(int variable)
        {
            if (variable == problem.Gain)
            {
                return 0;
            }
            double ofItsKind = largest[problem.IsInfected[variable] ? 1 : 0];
            return 1e-9 * (ofItsKind > 1e-200 ? ofItsKind : 1);
        }
    }

    /// <summary>Solves for each right-hand side in place, with the rows and columns scaled alike.</summary>
    public static bool Solve(DenseMatrix<double> matrix, double[] scales, params double[][] sides)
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

    /// <summary>
    /// Subtracts a step, and gives its largest part as a share of the variable. Neither infection nor the gain is taken
    /// past zero.
    /// </summary>
    public static double Apply(AgeIntegrator integrator, Subsystem subsystem, double[] step, double[] scales)
    {
        double largest = 0;
        for (int index = 0; index < subsystem.Globals.Length; index++)
        {
            int variable = subsystem.Globals[index];
            ref double value = ref integrator.Values[variable];
            bool staysPositive =
                value > 0 && (integrator.Problem.IsInfected[variable] || variable == integrator.Problem.Gain);
            value = staysPositive && step[index] >= value ? value / 16 : value - step[index];
            largest = Math.Max(largest, Math.Abs(step[index]) / scales[index]);
        }
        return largest;
    }
}
