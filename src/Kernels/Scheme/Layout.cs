using System.Runtime.CompilerServices;

namespace HepBGpu.Kernels.Scheme;

/// <summary>Sizes and offsets of one discretisation, passed by value to a kernel.</summary>
/// <remarks>
/// A member's input is its state plane, then its constants and tables. Its workspace is three planes (start of the
/// step, stage value, sum of slopes), then scalars. A plane starts with the unstructured compartments. Its output is
/// the series by time, then the profiles by time.
/// </remarks>
internal struct Layout
{
    public int Steps;
    public int StepsPerOutput;

    /// <summary>
    /// Node sets of cohorts, one an axis. Those of profile nodes follow in the same order, when profiles are kept.
    /// </summary>
    public int Axes;
    public int NodeSets;
    public int CohortPeriod;
    public int ProfilePeriod;

    /// <summary>
    /// Rows for each step in a periodic table. With pulses at an age there is one more, for the outputs.
    /// </summary>
    public int PeriodicRows;

    /// <summary>Profile nodes between one kept age and the next.</summary>
    public int AgeSubdivisions;
    public int ProfileAges;
    public int ProfileLength;

    /// <summary>Where the schedule lists, for each output, its profile's number or -1.</summary>
    public int ProfileSlots;

    public int Compartments;
    public int Unstructured;
    public int Series;

    public int PlaneLength;
    public int WorkspaceLength;
    public int InputLength;
    public int OutputLength;

    public int SharedTimeFactors;
    public int MemberTimeFactors;

    /// <summary>Table rows in a step: its start, middle and end.</summary>
    public const int RowsPerStep = 3;

    /// <summary>
    /// Scalars kept for each compartment (inflow, first inflow, newborn mass) ahead of the model's own.
    /// </summary>
    public const int ScalarsPerCompartment = 3;
}

/// <summary>
/// Periodic tables repeat with the mesh. Timed ones have rows for every step, then one for each output.
/// </summary>
internal enum TableKind
{
    SharedPeriodic,
    MemberPeriodic,
    SharedTimed,
    MemberTimed,
}

/// <summary>The integers that describe a node set at the head of the schedule.</summary>
internal static class NodeSetEntry
{
    public const int FirstCompartment = 0;
    public const int Compartments = 1;
    public const int State = 2;
    public const int Phases = 3;

    /// <summary>
    /// Two entries for each <see cref="TableKind"/>: a periodic table's offset and row length, or for a timed one,
    /// whose rows may repeat, where the list of their offsets starts.
    /// </summary>
    public const int Tables = 4;
    public const int Length = 12;
}

/// <summary>The integers that describe one step of a node set's period.</summary>
internal static class PhaseEntry
{
    public const int Nodes = 0;

    /// <summary>Nodes before this one keep their place and value when the step ends.</summary>
    public const int FirstMoved = 1;
    public const int NextNodes = 2;

    /// <summary>Where the moved nodes' remaps start: first source node, source count, offset of the weights.</summary>
    public const int Remaps = 3;
    public const int Length = 4;
    public const int RemapLength = 3;
}

/// <summary>
/// Nodes are stored in blocks, entry by entry, so that neighbouring GPU threads read neighbouring addresses.
/// </summary>
internal static class NodeLayout
{
    /// <summary>Where a node's first entry is. Its later entries follow <paramref name="block"/> apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Offset(int node, int entries, int block) => (node & -block) * entries + (node & (block - 1));

    public static int Length(int nodes, int entries, int block) => ((nodes + block - 1) & -block) * entries;
}
