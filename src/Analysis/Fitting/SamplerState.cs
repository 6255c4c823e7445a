using System.Text.Json.Serialization;

namespace HepBGpu.Analysis.Fitting;

/// <summary>A point, standard normal under the prior, with where it stood when the stage began.</summary>
internal sealed record Particle(double[] Point, double LogLikelihood, double[] Origin);

/// <summary>One power of the likelihood.</summary>
/// <param name="Temperature">The power, from 0 for the prior to 1 for the posterior.</param>
/// <param name="EffectiveSize">Of the weights that led to it.</param>
/// <param name="Moves">The Metropolis moves that each particle has tried.</param>
/// <param name="Accepted">How many were taken, by all particles.</param>
/// <param name="Correlation">
/// The largest rank correlation, over the parameters, between where particles began the stage and where they are.
/// </param>
internal sealed record Stage(double Temperature, double EffectiveSize, int Moves, long Accepted, double Correlation);

/// <summary>All that the sampler knows between two batches. It is stored, so its names in JSON are fixed.</summary>
internal sealed record SamplerState(
    Particle[] Particles,
    Stage[] Stages,
    int Round,
    [property: JsonPropertyName("Reach")] double StepSize,
    double LogEvidence,
    long Failed
)
{
    public long Runs => (long)Particles.Length * (1 + Stages.Sum(stage => stage.Moves));
}
