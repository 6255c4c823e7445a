using HepBGpu.Solver.Numerics;

namespace HepBGpu.Solver.Steady;

/// <summary>Finds the steady state without infection, or says why the population has none.</summary>
internal static class DiseaseFree
{
    /// <summary>A population that grows more slowly than this, a year, keeps its size.</summary>
    public const double Stationary = 1e-8;

    /// <summary>
    /// Where births depend on the population, an empty one is steady too, and draws in guesses that are too small.
    /// </summary>
    private static readonly double[] GuessScales = [1, 30, 1e3, 1e6, 1e9];

    /// <summary>The integrator is left on the solution, with imported infection off.</summary>
    public static AgeIntegrator Solve(SteadyProblem problem, double[] parameters, int level, bool vaccinated = true)
    {
        var integrator = new AgeIntegrator(problem, parameters, level, vaccinated) { Imports = false };
        Subsystem subsystem = problem.Uninfected;
        if (problem.Growth is int growth)
        {
            return StableAgeDistribution.Solve(integrator) && problem.FitsGrowth(integrator.Values[growth])
                ? integrator
                : throw new NoSteadyStateException(
                    "without disease, the population settles neither to one size nor to one age distribution. "
                        + "Look for groups that grow apart from each other, and hold their births fixed."
                );
        }
        if (problem.Population == Population.Outbreak)
        {
            integrator.Guess(1);
            return Newton.Solve(integrator, subsystem) && integrator.Profiles().IsPositive
                ? integrator
                : throw new NoSteadyStateException(
                    "there are no births and no initial population, so there is nobody to infect. Give it either."
                );
        }
        if (subsystem.Globals.Length == 0)
        {
            return integrator.Run(subsystem) ? integrator : throw Unbounded();
        }
        foreach (double scale in GuessScales)
        {
            integrator.Guess(scale);
            if (Newton.Solve(integrator, subsystem) && integrator.Profiles().IsPositive && Renewal(integrator) < 1 - 1e-9)
            {
                return integrator;
            }
        }

        integrator.Guess(1e-6);
        double renewal = integrator.Run(subsystem) ? Renewal(integrator) : double.NaN;

        // Vaccination may leave nobody to infect, in a population that is there without it.
        if (
            vaccinated
            && renewal < 1
            && Solve(problem, parameters, level, vaccinated: false) is not null
            && Newton.Solve(integrator, subsystem)
        )
        {
            return integrator;
        }
        string offspring = subsystem.Globals.All(problem.IsIntegral)
            ? $": ∫ fertility × survival = {renewal:g5}, which is not below 1"
            : "";
        throw renewal switch
        {
            >= 1 - 1e-9 => new NoSteadyStateException(
                $"the population has no steady state, since it does not shrink even without any influx{offspring}. "
                    + "A growing one is analysed if every rate a person stays the same as it grows: divide the force "
                    + "of infection by the population. Or lower the fertility, or hold the births fixed."
            ),
            < 1 => new NoSteadyStateException(
                "the population dies out even without disease, so there is nobody to infect. "
                    + "Give it births or an influx."
            ),
            _ => Unbounded(),
        };
    }

    /// <summary>Whether turning imports on would bring any infection into the state.</summary>
    public static bool IsDisturbedByImports(AgeIntegrator free)
    {
        SteadyProblem problem = free.Problem;
        if (!problem.MayImport || problem.Faces is not [.., Face largest])
        {
            return false;
        }
        AgeIntegrator integrator = free.CopyOn(0);
        integrator.Imports = true;
        return integrator.Run(largest.Endemic)
            && (integrator.MeanForce > 0 || Array.Exists(integrator.Residual(largest.Infected), value => value != 0));
    }

    private static NoSteadyStateException Unbounded() =>
        new(
            "without disease, some compartment has no finite steady value. "
                + "Look for unbounded growth or a division by zero."
        );

    /// <summary>
    /// With one loop from births to births, det Δ(0) is one less the offspring of a newborn. It is positive in any
    /// stable state.
    /// </summary>
    private static double Renewal(AgeIntegrator integrator)
    {
        DenseMatrix<double>? delta = CharacteristicMatrix.At(integrator, integrator.Problem.Uninfected, 0.0);
        double diagonal = 1;
        for (int row = 0; row < delta?.Size; row++)
        {
            diagonal *=
                integrator.Problem.IsIntegral(integrator.Problem.Uninfected.Globals[row]) || delta[row, row] == 0
                    ? 1
                    : Math.Abs(delta[row, row]);
        }
        return 1 - delta?.Determinant() / diagonal ?? double.NaN;
    }
}
