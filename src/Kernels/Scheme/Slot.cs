namespace HepBGpu.Kernels.Scheme;

/// <summary>What an attempt does.</summary>
internal static class Mode
{
    public const int Done = 0;
    public const int Observe = 1;
    public const int Pulse = 2;
    public const int Step = 3;

    /// <summary>
    /// A pulse in time is a rate of this size times its share, beside which all other terms of a slope round away.
    /// </summary>
    public const double PulseRate = 1024.0 * (1L << 60);
}

/// <summary>
/// The head of a member's workspace, the same for every model. All that lasts from one attempt to the next is in the
/// workspace, so a launch may end between any two.
/// </summary>
internal static class Slot
{
    // What the controller asks of the stepper.
    public const int Mode = 0;
    public const int Step = 1;
    public const int PerStep = 2;

    /// <summary>The residual at which a stage is solved, as a share of the peaks.</summary>
    public const int AllowedResidual = 3;

    /// <summary>The largest correction that may be made along the secant, without a sweep to confirm it.</summary>
    public const int AllowedCorrection = 4;

    /// <summary>Which pulses in time act now, counted from 1.</summary>
    public const int PulseGroup = 5;

    /// <summary>By axis: the elements in use.</summary>
    public const int Elements = 6;

    // What the stepper answers.
    public const int Solved = 8;
    public const int Error = 9;
    public const int Accepted = 10;

    /// <summary>Zero if the attempt's numbers were all finite, or else NaN.</summary>
    public const int Poison = 11;

    // The controller's own.
    public const int Entry = 12;
    public const int Remaining = 13;
    public const int Proposed = 14;
    public const int NextOutput = 15;
    public const int Attempts = 16;
    public const int Steps = 17;
    public const int Row = 18;
    public const int ProfileDue = 19;

    /// <summary>The years, and the steps of the proposed length, since the last cohort was begun.</summary>
    public const int CohortYears = 20,
        CohortSteps = 21;

    /// <summary>What was left of the input's years after a break when the last cohort was begun.</summary>
    public const int AfterBreak = 22;

    // The arguments of a formula. Inside time is a moment within the step, which decides on which side of a jump it is.
    public const int Position = 23;
    public const int Time = 24;
    public const int InsideTime = 25;

    // The stepper's own, from here on.
    public const int LagRate = 26;

    /// <summary>The part of the secant that comes from lagged compartments, and is no response to the guess.</summary>
    public const int SecantNoise = 27;

    /// <summary>One while the stage in hand is unsolved.</summary>
    public const int Active = 28;

    /// <summary>The terms of an element with two fixed edges.</summary>
    public const int FixedTransport = 29;

    /// <summary>
    /// For the stage in hand: the weights of the start, the near stage and the far one in its predictor.
    /// </summary>
    public const int Predictor = FixedTransport + Transport.Length;

    /// <summary>
    /// The element in hand: its width, the earlier stages' weights, one compartment's gain, and the stage's matrix.
    /// </summary>
    public const int Width = Predictor + 3,
        History = Width + 1,
        Gain = History + Tableau.Stages + 1,
        Matrix = Gain + Element.Nodes;

    /// <summary>The tableau's rows, since the stepper reads nothing but its workspace.</summary>
    public const int Method = Matrix + StageMatrix.Length;
    public const int Count = Method + Tableau.RowsLength;
}
