namespace HepBGpu.Kernels.Scheme;

/// <summary>Where a member's numbers lie, and the shared ones. A kernel takes this by value.</summary>
internal struct Layout
{
    /// <summary>
    /// The unstructured compartments, solved last to first; then those over age and tau, first to last.
    /// </summary>
    public int Compartments,
        Unstructured;

    /// <summary>
    /// The variables are the unstructured compartments and the moments. The <see cref="Coupled"/> of them from
    /// <see cref="FirstCoupled"/> feed back on the slopes, and are iterated for.
    /// </summary>
    public int Variables,
        FirstCoupled,
        Coupled;

    /// <summary>The passes that settle moments inside moments.</summary>
    public int Passes;

    /// <summary>One where a stage takes more than one sweep.</summary>
    public int Iterates;

    /// <summary>The values whose error sets the step. The series come first.</summary>
    public int Watched,
        Series;

    /// <summary>The functions of time that change within a step.</summary>
    public int TimeFactors;
    public int Parameters;

    // In the workspace: what the cell reads and writes.
    public int Values,
        Equations,
        Factors,
        Watching;

    // In the workspace: a record for each variable, watched value, compartment and stage, and the slots of formulas.
    public int VariableRecords,
        WatchRecords,
        CompartmentRecords,
        StageFactors,
        Results,
        ParameterSlots;

    public int WorkspaceLength;

    // Among the shared numbers: the formulas, the quadrature, and which compartments' first values the input gives.
    public int ConstantsFormula,
        StepFormula,
        StageFormula,
        UnstructuredFormula,
        FineRule,
        Dense,
        Method,
        Domain,
        Given;

    /// <summary>By compartment: one if it is a mere part of another, and so may be negative.</summary>
    public int Signed;

    /// <summary>The times at which series are recorded, and of how many, one or two, the user sees one.</summary>
    public int Samples,
        SamplesPerOutput;

    public int ProfileAges,
        InputLength,
        OutputLength;

    public AxisLayout Age,
        Tau;

    public readonly AxisLayout Axis(int axis) => axis == 0 ? Age : Tau;
}

/// <summary>One axis. It has no elements if nothing lies on it.</summary>
internal struct AxisLayout
{
    public int FirstCompartment,
        Compartments;

    /// <summary>Its part of the list of lagged compartments.</summary>
    public int FirstLagged,
        Lagged;

    /// <summary>In the workspace: the first element, the length of one, and how many there is room for.</summary>
    public int Elements,
        ElementLength,
        Capacity;

    /// <summary>In an element: where each kind of column starts.</summary>
    public int SharedStill,
        SharedStepwise,
        OwnStill,
        OwnStepwise,
        Continuous;

    /// <summary>The <see cref="Projection"/>s of the member's own columns, and of its first values.</summary>
    public int StillProjection,
        StepwiseProjection,
        ContinuousProjection,
        InitialProjection;

    /// <summary>
    /// The count and edges of the shared mesh, and its cubics by interval and column; the stepwise ones by row first.
    /// </summary>
    public int Mesh,
        StillCubics,
        StepwiseCubics;
}

/// <summary>Functions of position to be fitted by cubics. The quadrature is taken in pieces between the cuts.</summary>
internal static class Projection
{
    public const int Functions = 0;
    public const int Formula = 1;
    public const int CutCount = 2;
    public const int Cuts = 3;
}

/// <summary>The record of a variable. It starts with its value at each stage.</summary>
internal static class Variable
{
    /// <summary>
    /// What a sweep is given, and afterwards the weight of its residual; what the last one gave and left over; and the
    /// changes between two.
    /// </summary>
    public const int Guess = Tableau.Stages,
        LastResult = Guess + 1,
        LastResidual = Guess + 2,
        ResultChange = Guess + 3,
        ResidualChange = Guess + 4;

    public const int Trend = Guess + 5,
        Peak = Guess + 6,
        Slope = Guess + 7,
        Length = Guess + 8;
}

/// <summary>The record of a watched value. It starts with its value at each stage.</summary>
internal static class Watch
{
    /// <summary>
    /// Its largest size in this attempt or before, and before only. For a series only outputs count as before, since
    /// the tolerance is a share of their peak.
    /// </summary>
    public const int Size = Tableau.Stages,
        Peak = Size + 1,
        Length = Size + 2;
}

/// <summary>The record of a compartment.</summary>
internal static class Tally
{
    /// <summary>How far the total has been below zero, and from zero.</summary>
    public const int Deficit = 0,
        Peak = 1;

    /// <summary>Sums over the elements: the total, and how far the last sweep moved it.</summary>
    public const int Total = 2,
        Change = 3;

    /// <summary>The mean that the sweep assumed on the element in hand.</summary>
    public const int Assumed = 4;
    public const int FirstInflow = 5;
    public const int Length = 6;
}

/// <summary>The shared numbers that say when and where results are kept. Times count from the start.</summary>
internal static class Domain
{
    public const int Start = 0;
    public const int Every = 1;

    /// <summary>By axis: the distance between the points of a profile.</summary>
    public const int Spacing = 2;

    /// <summary>One if every other point of a profile is the mean between its neighbours, and zero if not.</summary>
    public const int Means = 4;
    public const int Length = 5;
}
