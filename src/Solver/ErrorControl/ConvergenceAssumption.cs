namespace HepBGpu.Solver.ErrorControl;

/// <summary>What is assumed of the rate of convergence, to turn changes between meshes into an error.</summary>
/// <param name="FirstFactor">The error as a multiple of the first change, which has no rate to go with it.</param>
/// <param name="BestRatio">The fastest fall from one change to the next that is assumed to go on.</param>
/// <param name="SteepestFall">
/// A change may be small by chance, so it counts as at least the one before it over this.
/// </param>
internal readonly record struct ConvergenceAssumption(double FirstFactor, double BestRatio, double SteepestFall)
{
    private const double SlowestRatio = 1.5;

    public double AfterFirst(double change) => double.IsFinite(FirstFactor) ? FirstFactor * change : FirstFactor;

    /// <summary>Sums the changes still to come as a geometric series.</summary>
    public double After(double before, double change) =>
        change + before == 0
            ? 0
            : Math.Max(change, before / SteepestFall) / (Math.Clamp(before / change, SlowestRatio, BestRatio) - 1);
}
