using HepBGpu.Models.Syntax;

namespace HepBGpu.Scenarios.Calibration;

/// <summary>
/// What the model says that a survey counts: those who test positive, among those who could be tested.
/// </summary>
internal sealed record Stratum(string Name, Phrase Numerator, Phrase Denominator);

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
    public double Proportion => (double)Positives / Size;
}

/// <summary>A survey's usable rows, and the lines of the others by the reason that they cannot be used.</summary>
internal sealed record Survey(string Name, List<Observation> Rows, OrderedDictionary<string, List<long>> Unusable);
