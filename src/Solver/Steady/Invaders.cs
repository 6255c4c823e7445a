using HepBGpu.Solver.Numerics;

namespace HepBGpu.Solver.Steady;

/// <summary>What is absent from an endemic state, such as a second infection, when a little of it arrives.</summary>
internal static class Invaders
{
    /// <summary>Positive just when they multiply. The integrator has been run on the state.</summary>
    public static double Excess(AgeIntegrator resident, Subsystem invaders) =>
        CharacteristicMatrix.At(resident, invaders, 0.0) is DenseMatrix<double> delta
            ? Invasion.Abscissa(delta)
            : double.NaN;

    /// <summary>
    /// The state with invaders added, in the proportions in which they multiply. A share of one is as many as would
    /// change some variable of the state by its own size.
    /// </summary>
    public static IEnumerable<double[]> Introduce(AgeIntegrator resident, Face lower, Face upper, params double[] shares)
    {
        Subsystem invaders = upper.Invaders(lower);
        if (Proportions(resident, invaders) is not double[] proportions)
        {
            yield break;
        }
        double amount = Amount(resident, lower, upper, proportions);
        foreach (double share in shares)
        {
            double[] guess = [.. resident.Values];
            foreach ((int variable, double proportion) in invaders.Globals.Zip(proportions))
            {
                guess[variable] = share * amount * proportion;
            }
            yield return guess;
        }
    }

    /// <summary>The Perron vector of -Δ, by inverse iteration from just beyond its eigenvalue.</summary>
    private static double[]? Proportions(AgeIntegrator resident, Subsystem invaders)
    {
        if (CharacteristicMatrix.At(resident, invaders, 0.0) is not DenseMatrix<double> delta)
        {
            return null;
        }
        double abscissa = Invasion.Abscissa(delta);
        for (int row = 0; row < delta.Size; row++)
        {
            delta[row, row] += abscissa + 0.01 * Math.Abs(abscissa) + 1e-6;
        }
        if (!delta.Factor())
        {
            return null;
        }
        double[] vector = [.. Enumerable.Repeat(1.0, delta.Size)];
        delta.Solve(vector);
        delta.Solve(vector);
        double largest = vector.MaxBy(Math.Abs);
        return Array.ConvertAll(vector, value => Math.Abs(value / largest) < 1e-12 ? 1e-12 : value / largest);
    }

    private static double Amount(AgeIntegrator resident, Face lower, Face upper, double[] proportions)
    {
        (int[] own, int[] all) = (lower.Endemic.Globals, upper.Endemic.Globals);
        double[] scales = Newton.Scales(resident, lower.Endemic);
        double[] response = new double[own.Length];
        DenseMatrix<double>? whole = CharacteristicMatrix.At(resident, upper.Endemic, 0.0);
        for (int row = 0; row < own.Length && whole is not null; row++)
        {
            response[row] = upper
                .Invaders(lower)
                .Globals.Zip(proportions, (variable, proportion) =>
                    whole[Array.IndexOf(all, own[row]), Array.IndexOf(all, variable)] * proportion
                )
                .Sum();
        }
        double change =
            CharacteristicMatrix.At(resident, lower.Endemic, 0.0) is DenseMatrix<double> delta
            && Newton.Solve(delta, scales, response)
                ? Enumerable
                    .Range(0, own.Length)
                    .Max(row => resident.Values[own[row]] == 0 ? 0 : Math.Abs(response[row]) / scales[row])
                : 0;
        return change > 0 ? 1 / change : scales.Max();
    }
}
