using HepBGpu.Solver.Numerics;

namespace HepBGpu.Solver.Steady;

/// <summary>How a few cases spread through a disease-free state, on that state's mesh.</summary>
internal static class Invasion
{
    /// <summary>
    /// The most that a disturbance may grow across one element, as an exponent, for the mesh to follow it.
    /// </summary>
    private const double SteepestFollowed = 2;

    /// <summary>By how much infection must be divided for the state to be on the threshold.</summary>
    public static double Radius(AgeIntegrator free)
    {
        SteadyProblem problem = free.Problem;
        if (problem.Infectious.Globals.Length == 0)
        {
            return 0;
        }
        DenseMatrix<double>? with = CharacteristicMatrix.At(free, problem.Infectious, 0.0);
        DenseMatrix<double>? without = problem.OnlyForcesAreInfectious ? null : AtGain(free, 0);
        bool persistsByBirthsAlone = without is not null && Abscissa(without) >= 0;
        if (persistsByBirthsAlone)
        {
            return double.PositiveInfinity;
        }
        return problem.HasLocalInfection
            ? RadiusBySearch(free)
            : NextGenerationRadius(problem.Infectious.Globals.Length, with, without);
    }

    /// <summary>The real root of the characteristic equation, per year.</summary>
    public static double GrowthRate(AgeIntegrator free, Subsystem subsystem)
    {
        if (subsystem.Globals.Length == 0)
        {
            return double.NegativeInfinity;
        }
        return Root(Excess, 1 / free.Problem.LongestDelay, 1e7);

        double Excess(double lambda) =>
            IsFollowed(free, subsystem, lambda) && CharacteristicMatrix.At(free, subsystem, lambda) is DenseMatrix<double> delta
                ? Abscissa(delta)
                : double.PositiveInfinity;
    }

    /// <summary>With infection within an age, Δ is not linear in the gain, so the threshold is searched for.</summary>
    private static double RadiusBySearch(AgeIntegrator free)
    {
        return Math.Exp(Root(Excess, 0.5, 40));

        double Excess(double logRadius) =>
            AtGain(free, Math.Exp(-logRadius)) is DenseMatrix<double> delta && IsFollowed(free, free.Problem.Infectious, 0)
                ? Abscissa(delta)
                : double.PositiveInfinity;
    }

    /// <summary>
    /// Δ is linear in the gain, Δ₀ - gain × F, so the next generation is Δ₀⁻¹ F. A null Δ₀ is the identity.
    /// </summary>
    private static double NextGenerationRadius(int size, DenseMatrix<double>? with, DenseMatrix<double>? without)
    {
        double[][] columns = new double[size][];
        for (int column = 0; column < size; column++)
        {
            columns[column] = new double[size];
            for (int row = 0; row < size; row++)
            {
                double identity = row == column ? 1 : 0;
                columns[column][row] = (without?[row, column] ?? identity) - (with?[row, column] ?? double.NaN);
            }
        }
        if (without?.Factor() == true)
        {
            Array.ForEach(columns, column => without.Solve(column));
        }
        return Eigenvalues.Of(size, (row, column) => columns[column][row]).Max(value => value.Magnitude);
    }

    /// <summary>Δ(0) among the infectious, with all infection multiplied by a gain.</summary>
    private static DenseMatrix<double>? AtGain(AgeIntegrator free, double gain)
    {
        SteadyProblem problem = free.Problem;
        free.Values[problem.Gain] = gain;
        DenseMatrix<double>? delta = free.Run(problem.Uninfected)
            ? CharacteristicMatrix.At(free, problem.Infectious, 0.0)
            : null;
        free.Values[problem.Gain] = 1;
        return delta;
    }

    private static bool IsFollowed(AgeIntegrator free, Subsystem subsystem, double lambda) =>
        CharacteristicMatrix.SteepestGrowth(free, subsystem, lambda) < SteepestFollowed;

    /// <summary>
    /// Where a falling function passes zero; -∞ if it only jumps to infinity, or stays below zero to the bound.
    /// </summary>
    private static double Root(Func<double, double> excess, double firstStep, double bound)
    {
        // Steps from zero towards the root double until the sign changes.
        bool isAbove = excess(0) > 0;
        double near = 0;
        double far = isAbove ? firstStep : -firstStep;
        while ((excess(far) > 0) == isAbove)
        {
            if (Math.Abs(far) > bound)
            {
                return double.CopySign(double.PositiveInfinity, far);
            }
            (near, far) = (far, 2 * far);
        }

        // The search needs a finite value at both ends.
        (double low, double high) = (Math.Min(near, far), Math.Max(near, far));
        for (int halving = 0; !double.IsFinite(excess(low)); halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = excess(middle) > 0 ? (middle, high) : (low, middle);
            if (halving == 40)
            {
                return double.NegativeInfinity;
            }
        }
        return Roots.Between(excess, low, high, 1e-12 * Math.Max(Math.Abs(low), Math.Abs(high)));
    }

    /// <summary>
    /// The largest real part among the eigenvalues of -Δ. Among the infected it is positive just when they multiply.
    /// </summary>
    public static double Abscissa(DenseMatrix<double> delta) =>
        Eigenvalues.Of(delta.Size, (row, column) => -delta[row, column]).Max(value => value.Real);
}
