namespace HepBGpu.Core;

/// <summary>
/// Bounds on input, well above real use, so that a mistake is refused at once. docs/limits.md lists them.
/// </summary>
internal static class Limits
{
    public const int FileBytes = 1 << 20;
    public const int Nesting = 100;

    /// <summary>The longest chain of operations in an expression, once the names in it are expanded.</summary>
    public const int ExpressionDepth = 1000;
    public const int Operations = 50_000;
    public const int Compartments = 256;

    /// <summary>Once compartments over two axes, and kernels, are written out on one level.</summary>
    public const int ExpandedCompartments = 512;
    public const int ExpandedOperations = 200_000;
    public const int KernelNodes = 384;
    public const int Series = 1000;

    public const double AgeMax = 1000;
    public const double Years = 10_000;
    public const double CalendarYear = 100_000;
    public const int Outputs = 100_000;
    public const int ProfileAges = 10_000;

    /// <summary>The steps of one floor or mod, over all ages and times.</summary>
    public const int FloorSteps = 50_000;
    public const int Steps = 10_000_000;
    public const double SmallestTolerance = 1e-12;
    public const double LargestTolerance = 0.1;

    /// <summary>Per year: a stage of a third of a second, far briefer than the narrowest element.</summary>
    public const double Rate = 1e8;

    /// <summary>Updates of one compartment on one element over one step, in a single pass of one member.</summary>
    public const double Work = 5e8;

    /// <summary>Numbers in the elements of one member; its results may hold half as many.</summary>
    public const int MemberValues = 12_000_000;

    public const long Members = 1_000_000_000;
    public const int SweptParameters = 256;
    public const int TableLineLength = 1 << 16;
    public const int Threads = 4096;
}
