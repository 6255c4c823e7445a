namespace HepBGpu.Solver.ErrorControl;

/// <summary>
/// What successive halvings of the step, or of the cohorts, say about the error that is left in that direction.
/// </summary>
internal sealed class ConvergenceHistory(int series)
{
    private readonly double[] earlier = new double[series];
    private readonly double[] estimates = [.. Enumerable.Repeat(double.PositiveInfinity, series)];

    public int Changes { get; private set; }
    public double Estimate => LargestSum(estimates, null);
    public double ProfileChange { get; private set; }

    /// <summary>How many halvings in a row have brought no gain.</summary>
    public int Stalls { get; private set; }

    public void Reset()
    {
        (Changes, Stalls) = (0, 0);
        Array.Fill(estimates, double.PositiveInfinity);
    }

    /// <summary>
    /// The error in both directions. Each is often largest in another series, so they are added series by series.
    /// </summary>
    public double Plus(ConvergenceHistory other) => LargestSum(estimates, other.estimates);

    /// <summary>
    /// Goes back to the solution before the last, whose error is larger by the last change, if that is still within a
    /// limit.
    /// </summary>
    public bool TryStepBack(double limit)
    {
        if (Changes < 2 || LargestSum(estimates, earlier) > limit)
        {
            return false;
        }
        for (int index = 0; index < estimates.Length; index++)
        {
            estimates[index] += earlier[index];
        }

        return true;
    }

    /// <summary>Takes in the change that one more halving made.</summary>
    public void Add(SolutionChange change, ConvergenceAssumption assumption)
    {
        double largest = 0;
        double largestBefore = 0;
        for (int index = 0; index < earlier.Length; index++)
        {
            double latest = change.Differences[index];
            double before = earlier[index];
            estimates[index] = Changes == 0 ? assumption.AfterFirst(latest) : assumption.After(before, latest);

            largest = Math.Max(largest, latest);
            largestBefore = Math.Max(largestBefore, before);
            earlier[index] = latest;
        }
        Stalls = Changes++ > 0 && 1.2 * largest > largestBefore ? Stalls + 1 : 0;
        ProfileChange = change.ProfileDifference;
    }

    private static double LargestSum(double[] errors, double[]? more)
    {
        double largest = 0;
        for (int index = 0; index < errors.Length; index++)
        {
            largest = Math.Max(largest, errors[index] + (more?[index] ?? 0));
        }
        return largest;
    }
}
