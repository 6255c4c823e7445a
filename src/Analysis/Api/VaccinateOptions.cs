namespace HepBGpu;

/// <summary>For <see cref="Hepb.Vaccinate"/>. The target, the budget and the costs are the scenario's.</summary>
public sealed class VaccinateOptions : AnalysisOptions
{
    /// <summary>The year at whose values to hold rates that vary in time.</summary>
    public double? Freeze { get; init; }
}
