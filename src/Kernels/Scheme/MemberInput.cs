namespace HepBGpu.Kernels.Scheme;

/// <summary>The head of a member's input. Its parameters follow, and then the lists that the head points to.</summary>
internal static class MemberInput
{
    /// <summary>The error that a step may make, as a share of the peaks.</summary>
    public const int Tolerance = 0;
    public const int Residual = 1;
    public const int Correction = 2;
    public const int LongestStep = 3;

    /// <summary>A step this short passes whatever its error.</summary>
    public const int ShortestStep = 4;

    /// <summary>The longest step to try after a jump; the very first is shorter still.</summary>
    public const int FirstStep = 5;
    public const int MostAttempts = 6;

    /// <summary>
    /// While steps are short, a moving edge starts from each source after every so many, unless those took more than
    /// so many years, or there are so many such edges for each source already.
    /// </summary>
    public const int CohortSteps = 7,
        CohortYears = 8,
        Cohorts = 9;

    /// <summary>For so many years after a break, such edges start even if the steps are long.</summary>
    public const int BreakYears = 10;

    /// <summary>By axis: where its edges are, and the positions of those sources, each after their count.</summary>
    public const int Edges = 11,
        Sources = 13;

    public const int Schedule = 15;

    /// <summary>
    /// Where the host gives first values: unstructured, then cubics by axis, element and compartment.
    /// </summary>
    public const int Given = 16;
    public const int Parameters = 17;
}

/// <summary>An edge of a member's first mesh.</summary>
internal static class Edge
{
    public const int Position = 0;
    public const int Flow = 1;
    public const int Tag = 2;
    public const int Length = 3;

    /// <summary>A position past the end of any axis.</summary>
    public const double Lifelong = 1e9;
}

/// <summary>An entry of a member's schedule. Its kind is a <see cref="Mode"/> or one of those here.</summary>
internal static class ScheduleEntry
{
    /// <summary>Starts a moving edge at a fixed one.</summary>
    public const int Release = Mode.Step + 1;

    /// <summary>Starts a brief element at position zero, to hold what a pulse sends there.</summary>
    public const int Receive = Release + 1;

    /// <summary>Says that the rates jump, so that the next step is tried short.</summary>
    public const int Restart = Release + 2;

    public const int Kind = 0;

    /// <summary>When the entry ends, or the position of a release.</summary>
    public const int End = 1;

    /// <summary>The row of the stepwise columns, or the axis of a release.</summary>
    public const int Row = 2;

    /// <summary>
    /// How many outputs are written once it ends, the group of a pulse, or the position until which a release lasts.
    /// </summary>
    public const int Outputs = 3;

    /// <summary>The profile to write at its start, or -1.</summary>
    public const int Profile = 4;
    public const int Length = 5;
}

/// <summary>The head of a member's output. The series follow by time, and then the profiles.</summary>
internal static class MemberOutput
{
    public const int Finished = 0,
        NotFinite = 1,
        Stalled = 2;

    public const int Status = 0;
    public const int Steps = 1;

    /// <summary>How far below zero any compartment's total went, as a share of its peak.</summary>
    public const int Undershoot = 2;
    public const int Attempts = 3;
    public const int Series = 4;
}
