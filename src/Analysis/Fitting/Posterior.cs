using System.Globalization;
using HepBGpu.Scenarios.Calibration;
using HepBGpu.Scenarios.Sweeps;
using MathNet.Numerics.Distributions;

namespace HepBGpu.Analysis.Fitting;

/// <summary>The draws that a fit ends with, and how far they can be trusted.</summary>
internal sealed class Posterior(FitPlan plan, SamplerState state)
{
    private const int FewestEffective = 50;
    private const double LeastAcceptance = 0.05;
    private const double LeastDistinct = 0.8;
    private const double PriorTail = 0.025;

    /// <summary>By particle, then as <see cref="FitPlan.Columns"/>.</summary>
    public double[][] Values { get; } = Array.ConvertAll(state.Particles, particle => plan.ValuesAt(particle.Point));

    public SamplerState State => state;
    public bool HasConverged => !Doubts().Any();
    public double EffectiveSize => state.Stages[^1].EffectiveSize;
    public double Acceptance => (double)state.Stages[^1].Accepted / state.Stages[^1].Moves / Values.Length;
    public int Distinct => state.Particles.DistinctBy(particle => particle.Point[0]).Count();

    /// <summary>
    /// The particles in an order that is random, so that the first are a fair sample too: resampling leaves relatives
    /// side by side.
    /// </summary>
    public IEnumerable<int> Shuffled =>
        Enumerable.Range(0, Values.Length).OrderBy(particle => UnitCube.Hash(plan.Seed, (ulong)particle));

    /// <summary>Values to set beside <see cref="Values"/>.</summary>
    public double[][] DrawFromPrior(int draws) =>
        Array.ConvertAll(Sampler.PriorPoints(plan.Seed, draws, plan.Dimensions), plan.ValuesAt);

    public Interval Summary(int column) => Interval.Of(Values.Select(values => values[column]));

    /// <summary>Signs that the sampler has not converged, each with its mend.</summary>
    public IEnumerable<string> Doubts()
    {
        if (state.Stages.Min(stage => stage.EffectiveSize) is < FewestEffective and double least)
        {
            yield return $"The effective sample fell to {least:0}. Raise 'particles'.";
        }
        if (state.Stages[^1].Correlation > Sampler.FinalCorrelation || Distinct < LeastDistinct * Values.Length)
        {
            yield return "The particles have not moved far enough from their copies, "
                + "so the intervals may be too narrow. "
                + "Raise 'moves'.";
        }
        if (Acceptance < LeastAcceptance)
        {
            yield return "Almost no moves were accepted. "
                + "Fit fewer parameters, or lower the tolerance, since the solver's error roughens the likelihood.";
        }
    }

    /// <summary>The fitted values whose posterior median is in the far tail of the prior.</summary>
    public IEnumerable<string> InPriorTail() =>
        plan.Columns.Where(
            (_, column) =>
                Normal.CDF(
                    0,
                    1,
                    -Math.Abs(
                        Interval.Of(state.Particles.Select(particle => plan.ScoresAt(particle.Point)[column])).Median
                    )
                ) < PriorTail
        );

    public void Write(Stream stream)
    {
        using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
        writer.WriteLine(string.Join(',', [.. plan.Columns, FitPlan.LogLikelihoodColumn, FitPlan.ConvergedColumn]));
        double converged = HasConverged ? 1 : 0;
        foreach (int particle in Shuffled)
        {
            writer.WriteLine(
                string.Join(
                    ',',
                    Values[particle]
                        .Append(state.Particles[particle].LogLikelihood)
                        .Append(converged)
                        .Select(value => value.ToString(CultureInfo.InvariantCulture))
                )
            );
        }
    }
}
