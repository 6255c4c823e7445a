using HepBGpu.Solver.Numerics;

namespace HepBGpu.Solver.Steady;

/// <summary>Finds the steady state without infection, or says why the population has none.</summary>
internal static class DiseaseFree
{
    /// <summary>Where births depend on the population, an empty one is steady too, and draws in guesses that are too small.</summary>
    private static readonly double[] GuessScales = [1, 30, 1e3, 1e6, 1e9];

    /// <summary>The march is left on the solution.</summary>
    public static March Solve(SteadyProblem problem, double[] parameters, int level, bool vaccinated = true)
    {
        var march = new March(problem, parameters, level, vaccinated);
        Part part = problem.Healthy;
        if (part.Globals.Length == 0)
        {
            return march.Run(part) ? march : throw Unbounded();
        }
        foreach (double scale in GuessScales)
        {
            march.Guess(scale);
            if (Newton.Solve(march, part) && IsPositive(march) && Renewal(march) < 1 - 1e-9)
            {
                return march;
            }
        }

        march.Guess(1e-6);
        double renewal = march.Run(part) ? Renewal(march) : double.NaN;

        // Vaccination may leave nobody to infect, in a population that is there without it.
        if (vaccinated && renewal < 1 && Solve(problem, parameters, level, vaccinated: false) is not null && Newton.Solve(march, part))
        {
            return march;
        }
        bool byBirths = part.Globals.All(problem.IsIntegral);
        throw renewal >= 1 - 1e-9 ? new NoSteadyStateException(
                $"the population has no steady state, since it does not shrink even without any influx{(byBirths ? $": ∫ fertility × survival = {renewal:g5}, which is not below 1" : "")}. "
                + "Lower the fertility, hold the births fixed, or let deaths rise with the population.")
            : renewal < 1 ? new NoSteadyStateException("the population dies out even without disease, so there is nobody to infect. Give it births or an influx.")
            : Unbounded();
    }

    private static NoSteadyStateException Unbounded() => new("without disease, some compartment has no finite steady value. Look for unbounded growth or a division by zero.");

    /// <summary>With one loop from births to births, det Δ(0) is one less the offspring of a newborn. It is positive in any stable state.</summary>
    private static double Renewal(March march)
    {
        Dense<double>? delta = Characteristic.At(march, march.Problem.Healthy, 0.0);
        double diagonal = 1;
        for (int row = 0; row < delta?.Size; row++)
        {
            diagonal *= march.Problem.IsIntegral(march.Problem.Healthy.Globals[row]) || delta[row, row] == 0 ? 1 : Math.Abs(delta[row, row]);
        }
        return 1 - delta?.Determinant() / diagonal ?? double.NaN;
    }

    private static bool IsPositive(March march) => Enumerable.Range(0, march.Problem.Compartments.Length).Select(march.Profiles().Total).ToArray() is var amounts
        && amounts.Max() > 1e-100 && amounts.Min() >= -1e-9 * amounts.Max();
}
