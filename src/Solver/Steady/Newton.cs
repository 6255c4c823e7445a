using HepBGpu.Solver.Numerics;

namespace HepBGpu.Solver.Steady;

/// <summary>Newton's method on the globals of a subsystem.</summary>
internal static class Newton
{
    /// <summary>A step this small leaves an error of about its square.</summary>
    public const double SmallStep = 1e-6;

    private const int MostIterations = 40;

    /// <summary>Solves from the integrator's values, at its gain, and leaves it on the solution.</summary>
    public static bool Solve(AgeIntegrator integrator, Subsystem subsystem) => Solve(integrator, subsystem, null);

    /// <summary>
    /// The same, for a state that is inside a face and not on its boundary. Each equation of the infected is divided by
    /// its variable, which rules out the solutions where that is zero.
    /// </summary>
    public static bool SolveWithin(AgeIntegrator integrator, Face face) => Solve(integrator, face.Endemic, face);

    private static bool Solve(AgeIntegrator integrator, Subsystem subsystem, Face? face)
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
            for (int row = 0; face is not null && row < jacobian?.Size; row++)
            {
                int variable = subsystem.Globals[row];
                jacobian[row, row] -=
                    integrator.IsAmountOfInfection(variable)
                    && !integrator.Problem.MeanForces.Contains(variable)
                    && DependsOnOthers(jacobian, row)
                        ? step[row] / integrator.Values[variable]
                        : 0;
            }
            if (jacobian is null || !Solve(jacobian, scales, step))
            {
                return false;
            }

            // What keeps heading for zero belongs to a state on the boundary.
            bool isLeaving =
                face is not null
                && subsystem
                    .Globals.Index()
                    .Any(global =>
                        face.Optional.Contains(global.Item)
                        && integrator.Values[global.Item] > 0
                        && Math.Abs(step[global.Index]) > 0.01 * integrator.Values[global.Item]
                        && step[global.Index] != integrator.Values[global.Item]
                    );
            if (Apply(integrator, subsystem, step, scales) <= SmallStep && !isLeaving)
            {
                return integrator.Run(subsystem);
            }
        }
        return false;
    }

    /// <summary>If not, a parameter of this member has cut the variable off, and its solution is zero.</summary>
    private static bool DependsOnOthers(DenseMatrix<double> jacobian, int row) =>
        Enumerable.Range(0, jacobian.Size).Any(column => column != row && jacobian[row, column] != 0);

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
            if (variable == problem.Gain || variable == problem.Growth)
            {
                return variable == problem.Gain ? 0 : 1 / problem.LongestDelay;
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
    /// Subtracts a step, and gives its largest part as a share of the variable. Infection, the gain and the
    /// compartments of an endemic state are not taken past zero.
    /// </summary>
    public static double Apply(AgeIntegrator integrator, Subsystem subsystem, double[] step, double[] scales)
    {
        double largest = 0;
        for (int index = 0; index < subsystem.Globals.Length; index++)
        {
            int variable = subsystem.Globals[index];
            ref double value = ref integrator.Values[variable];
            bool isCompartment =
                variable < integrator.Problem.Compartments.Length && subsystem != integrator.Problem.Uninfected;
            bool staysPositive =
                step[index] != value
                && (
                    integrator.IsAmountOfInfection(variable)
                    || (value > 0 && (isCompartment || variable == integrator.Problem.Gain))
                );
            value = staysPositive && step[index] >= value ? value / 16 : value - step[index];
            largest = Math.Max(largest, Math.Abs(step[index]) / scales[index]);
        }
        return largest;
    }
}
