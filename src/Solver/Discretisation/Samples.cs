using HepBGpu.Scenarios;

namespace HepBGpu.Solver.Discretisation;

/// <summary>
/// The times at which the kernel records the series. Between sparse outputs it records one more, which serves only to
/// compare levels: an error that shows at a single output can be the same on two of them by chance.
/// </summary>
internal static class Samples
{
    private const int DenseOutputs = 512;

    public static int PerOutput(Grid grid) => grid.FixedStepsPerOutput is null && grid.Outputs < DenseOutputs ? 2 : 1;

    public static int Count(Grid grid) => grid.Intervals * PerOutput(grid) + 1;

    public static double Every(Grid grid) => grid.Every / PerOutput(grid);
}
