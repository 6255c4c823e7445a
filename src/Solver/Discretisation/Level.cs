using HepBGpu.Scenarios;

namespace HepBGpu.Solver.Discretisation;

/// <summary>How finely a member is solved. The error falls about as the fifth power of the fineness.</summary>
internal sealed record Level
{
    /// <summary>
    /// From one level to the next, the fineness grows by this, and the error of a step falls by the other.
    /// </summary>
    private const double Refinement = 1.42,
        StepRefinement = 5;

    /// <summary>
    /// The tolerance that a fineness of one is meant for, and the share of it that one step may take.
    /// </summary>
    private const double UnitTolerance = 1.1e-4,
        StepShare = 0.16;

    /// <summary>
    /// Levels that are coarser than these, in time or in age, are too coarse for their agreement to mean much.
    /// </summary>
    private const double LoosestTolerance = 1e-3,
        LeastFineness = 0.675;

    /// <summary>Below this, rounding decides.</summary>
    private const double SmallestResidual = 2e-14;

    /// <summary>How many coarser levels there are. Every interval has more elements than on each of them.</summary>
    public required int Index { get; init; }
    public required double Fineness { get; init; }

    /// <summary>
    /// The error that a step may make, and the residual that a stage may leave, as shares of the peaks.
    /// </summary>
    public required double StepError { get; init; }
    public required double Residual { get; init; }

    /// <summary>Set when the scenario fixes the step.</summary>
    public double? Step { get; init; }

    /// <summary>
    /// How many cohorts may have edges of their own at once. The first level has none unless it is fine, so that the
    /// change to the second shows what they are worth.
    /// </summary>
    public int Cohorts =>
        Index == 0 && Fineness < 1.25 ? 0 : (int)(Fineness * (Step is null ? 8 * Math.Max(1, Index) : 4));

    /// <summary>With a fixed step, the levels take twice that step, the step itself, and half of it.</summary>
    public static Level Of(Grid grid, int index)
    {
        if (grid.FixedStepsPerOutput is int steps)
        {
            double step = grid.Every / steps * Math.Pow(2, 1 - index);
            return new Level
            {
                Index = index,
                Fineness = Math.Clamp(Math.Pow(0.5 / step, 0.7), 0.75 + 0.25 * index, 4 * Math.Pow(Refinement, index)),
                StepError = 1e20,
                Residual = 5 * SmallestResidual,
                Step = step,
            };
        }
        double tolerance = Math.Min(grid.Tolerance, Math.Min(grid.ProfileTolerance ?? 1, LoosestTolerance));
        double error = Math.Max(5 * SmallestResidual, StepShare * tolerance / Math.Pow(StepRefinement, index));
        return new Level
        {
            Index = index,
            Fineness = Math.Max(LeastFineness, Math.Pow(UnitTolerance / tolerance, 0.2)) * Math.Pow(Refinement, index),
            StepError = error,
            Residual = 2 * error,
        };
    }
}
