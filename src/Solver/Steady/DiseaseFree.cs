using HepBGpu.Solver.Numerics;

namespace HepBGpu.Solver.Steady;

/// <summary>Finds the steady state without infection, or says why the population has none.</summary>
internal static class DiseaseFree
{
    /// <summary>
    /// Where births depend on the population, an empty one is steady too, and draws in guesses that are too small.
    /// </summary>
    private static readonly double[] GuessScales = [1, 30, 1e3, 1e6, 1e9];

    /// <summary>The integrator is left on the solution.</summary>
    public static AgeIntegrator Solve(SteadyProblem problem, double[] parameters, int level, bool vaccinated = true)
    {
        var integrator = new AgeIntegrator(problem, parameters, level, vaccinated);
        Subsystem subsystem = problem.Uninfected;
        if (subsystem.Globals.Length == 0)
        {
            return integrator.Run(subsystem) ? integrator : throw Unbounded();
        }
        foreach (double scale in GuessScales)
        {
            integrator.Guess(scale);
            if (Newton.Solve(integrator, subsystem) && IsPositive(integrator) && Renewal(integrator) < 1 - 1e-9)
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
                    + "Lower the fertility, hold the births fixed, or let deaths rise with the population."
            ),
            < 1 => new NoSteadyStateException(
                "the population dies out even without disease, so there is nobody to infect. "
                    + "Give it births or an influx."
            ),
            _ => Unbounded(),
        };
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

    private static bool IsPositive(AgeIntegrator integrator) =>
        Enumerable.Range(0, integrator.Problem.Compartments.Length).Select(integrator.Profiles().Total).ToArray()
            is var amounts
        && amounts.Max() > 1e-100
        && amounts.Min() >= -1e-9 * amounts.Max();
}
