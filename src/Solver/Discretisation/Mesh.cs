namespace HepBGpu.Solver.Discretisation;

/// <summary>A resolution in time and age.</summary>
/// <param name="StepsPerOutput">Sets the step.</param>
/// <param name="Period">The widest cohort, in steps.</param>
/// <param name="Grading">Years away from birth or a break for each step of a cohort's width.</param>
internal readonly record struct Mesh(long StepsPerOutput, int Period, double Grading)
{
    /// <summary>Tables have rows for every step of a period, so cohorts narrow with the step past this.</summary>
    public const int LongestPeriod = 512;

    /// <summary>Narrower cohorts have fewer nodes, so halving them gains nothing.</summary>
    public const int ShortestPeriod = 8;

    /// <summary>Set where the age of a pulse is swept, since cohorts are cut at it.</summary>
    public PulseAges? OwnPulses { get; init; }

    public bool CanNarrow => Period >= 2 * ShortestPeriod;

    /// <summary>Halves the step and every cohort.</summary>
    public Mesh Refined() => this with { StepsPerOutput = 2 * StepsPerOutput };

    /// <summary>Halves the step, and keeps the cohorts' widths in years.</summary>
    public Mesh WithHalfStep() =>
        this with
        {
            StepsPerOutput = 2 * StepsPerOutput,
            Period = 2 * Period <= LongestPeriod ? 2 * Period : Period,
            Grading = Grading / 2,
        };

    /// <summary>Halves the step, and either gives the cohorts more nodes or halves them.</summary>
    public Mesh Finer() => Period is 2 or (>= 4 and < ShortestPeriod) ? WithHalfStep() : Refined();

    /// <summary>Halves the cohorts, and keeps the step.</summary>
    public Mesh Narrower() => this with { Period = Period / 2, Grading = 2 * Grading };

    public Mesh Wider() => this with { Period = 2 * Period, Grading = Grading / 2 };
}

/// <summary>The ages of a member's pulses, compared by value.</summary>
internal sealed record PulseAges(double[] Ages)
{
    public bool Equals(PulseAges? other) => other is not null && Ages.SequenceEqual(other.Ages);

    public override int GetHashCode() => Ages.Aggregate(0, HashCode.Combine);
}
