using HepBGpu.Models.Syntax;

namespace HepBGpu.Scenarios.Calibration;

/// <summary>
/// What the model says that a survey counts: those who test positive, among those who could be tested.
/// </summary>
internal sealed record Stratum(string Name, Phrase Numerator, Phrase Denominator)
{
    /// <summary>Whether the numerator is summed over a row's ages, and the denominator is a mere 1.</summary>
    public bool IsTotal { get; init; }
}

/// <summary>A value with no sample size, and the standard deviation of its logarithm.</summary>
internal sealed record Estimated(double Value, double LogSd);

/// <summary>A study: the rows of one survey that share an effect. Each is one object.</summary>
internal sealed class RowGroup(string name)
{
    public string Name => name;
}

/// <summary>One row of a survey.</summary>
/// <param name="Survey">The name of its survey.</param>
/// <param name="Line">Its line in the file.</param>
/// <param name="Stratum">Whom it counts.</param>
/// <param name="Time">When.</param>
/// <param name="Ages">Equal ends are one age; null is all ages.</param>
/// <param name="Positives">How many tested positive.</param>
/// <param name="Size">How many were tested.</param>
/// <param name="IsHeldOut">Whether it is kept from the fit.</param>
internal sealed record Observation(
    string Survey,
    long Line,
    Stratum Stratum,
    double Time,
    (double From, double To)? Ages,
    int Positives,
    int Size,
    bool IsHeldOut
)
{
    /// <summary>What the row has in place of counts, which are then 0.</summary>
    public Estimated? Estimate { get; init; }

    /// <summary>Its study, if the survey names them.</summary>
    public RowGroup? Group { get; init; }

    /// <summary>The estimate, or the proportion that tested positive.</summary>
    public double Value => Estimate?.Value ?? (double)Positives / Size;
}

/// <summary>A survey's usable rows, and the lines of the others by the reason that they cannot be used.</summary>
internal sealed record Survey(string Name, List<Observation> Rows, OrderedDictionary<string, List<long>> Unusable);
