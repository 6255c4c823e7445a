namespace HepBGpu;

/// <summary>For <see cref="Hepb.Fit"/>. The priors, the surveys and the sampler's size are the scenario's.</summary>
public sealed class FitOptions : SimulationOptions
{
    /// <summary>Whether an existing posterior, or the checkpoint of a stopped fit, may be replaced.</summary>
    public bool Overwrite { get; init; }

    /// <summary>Whether to go on from the checkpoint of a stopped fit. Without one the fit starts afresh.</summary>
    public bool Resume { get; init; }
}
