using HepBGpu.Solver.Numerics;

namespace HepBGpu.Solver.Steady;

/// <summary>
/// Lotka's stable population, free of disease: the growth rate, and the distribution that grows at it unchanged.
/// </summary>
internal static class StableAgeDistribution
{
    /// <summary>An eigenvalue of Δ(0) that is smaller than this is zero.</summary>
    private const double Neutral = 1e-7;

    /// <summary>Leaves the integrator on the solution, if there is just one.</summary>
    public static bool Solve(AgeIntegrator integrator)
    {
        if (integrator.Problem.UsualFreeState.Value is double[] usual)
        {
            usual.CopyTo(integrator.Values);
            if (Settle(integrator))
            {
                return true;
            }
        }
        return SolveAfresh(integrator);
    }

    public static double[]? Usual(SteadyProblem problem) =>
        new AgeIntegrator(problem, problem.Study.NewParameters(), 0) { Imports = false } is var integrator
        && SolveAfresh(integrator)
            ? [.. integrator.Values]
            : null;

    private static bool SolveAfresh(AgeIntegrator integrator)
    {
        SteadyProblem problem = integrator.Problem;
        int growth = problem.Growth!.Value;
        integrator.Guess(1);
        if (!integrator.Run(problem.Uninfected))
        {
            return false;
        }

        // The growth rate's equation is that the total is its size.
        double total = 1 - integrator.Residual(problem.Uninfected)[Array.IndexOf(problem.Uninfected.Globals, growth)];
        integrator.Guess(1 / total);
        if (!integrator.Run(problem.Uninfected))
        {
            return false;
        }
        integrator.Values[growth] = Invasion.GrowthRate(integrator, problem.Demography);
        return double.IsFinite(integrator.Values[growth]) && Settle(integrator);
    }

    /// <summary>The solution counts if no other distribution would outgrow it, or keep pace with it.</summary>
    private static bool Settle(AgeIntegrator integrator)
    {
        SteadyProblem problem = integrator.Problem;
        return Newton.Solve(integrator, problem.Uninfected)
            && integrator.Profiles().IsPositive
            && CharacteristicMatrix.At(integrator, problem.Demography, 0.0) is DenseMatrix<double> delta
            && Eigenvalues
                .Of(delta.Size, (row, column) => delta[row, column])
                .Take(delta.Size)
                .Count(value => value.Real < Neutral) == 1;
    }
}
