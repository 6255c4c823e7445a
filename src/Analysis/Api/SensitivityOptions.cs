namespace HepBGpu;

/// <summary>For <see cref="Hepb.Sensitivity"/> and <see cref="Hepb.SensitivityOfFile"/>.</summary>
public sealed class SensitivityOptions : SimulationOptions
{
    /// <summary>
    /// The year in which a series is taken, by default the last; for a reproduction number, that of the rates.
    /// </summary>
    public double? At { get; init; }

    /// <summary>How many samples to draw from a scenario's ranges; by default as many as its members.</summary>
    public long? Samples { get; init; }
}
