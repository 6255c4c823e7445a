namespace HepBGpu.Solver.ErrorControl;

/// <summary>The part of the error that refining does not reveal.</summary>
internal static class Rounding
{
    private const double SingleUnit = 1.0 / (1 << 24);
    private const double DoubleUnit = 1.0 / (1L << 53);

    /// <summary>
    /// Some units for the tables and sums, and more for each step, since rounding near a steady state has one sign.
    /// </summary>
    public static double Allowance(bool single, double steps) => (single ? SingleUnit : DoubleUnit) * (128 + steps);
}
