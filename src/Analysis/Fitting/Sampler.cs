using HepBGpu.Scenarios.Sweeps;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace HepBGpu.Analysis.Fitting;

/// <summary>
/// Sequential Monte Carlo from a standard normal prior to the posterior. Each stage raises the power of the likelihood
/// as far as leaves half of the effective sample, resamples, and moves the particles until they have mostly forgotten
/// where they began.
/// </summary>
/// <param name="seed">Fixes every random number.</param>
/// <param name="mostMoves">For one stage; the last may take twice as many.</param>
/// <param name="logLikelihoods">For a batch of points; minus infinity where the model fails.</param>
internal sealed class Sampler(ulong seed, int mostMoves, Func<double[][], double[]> logLikelihoods)
{
    /// <summary>The correlation at which a stage ends, and at which the last one does.</summary>
    public const double StageCorrelation = 0.5,
        FinalCorrelation = 0.2;

    private const double KeptShare = 0.5;
    private const double WantedAcceptance = 0.3;
    private const int MostStages = 200;

    public static double[][] PriorPoints(ulong seed, int particles, int dimensions)
    {
        Func<long, int, double> cube = UnitCube.Latin(seed, particles);
        return
        [
            .. Enumerable
                .Range(0, particles)
                .Select(particle =>
                    Enumerable
                        .Range(0, dimensions)
                        .Select(dimension => Normal.InvCDF(0, 1, cube(particle, dimension)))
                        .ToArray()
                ),
        ];
    }

    public SamplerState Start(double[][] points)
    {
        double[] values = logLikelihoods(points);
        return new SamplerState(
            [.. points.Zip(values, (point, value) => new Particle(point, value, point))],
            [],
            0,
            1,
            0,
            values.Count(double.IsNegativeInfinity)
        );
    }

    public bool IsDone(SamplerState state) => state.Stages is [.., { Temperature: 1 } last] && IsOver(last);

    /// <summary>Goes on by one batch of runs.</summary>
    public SamplerState Advance(SamplerState state) =>
        Move(state.Stages.Length == 0 || IsOver(state.Stages[^1]) ? Temper(state) : state);

    private static double LogPrior(double[] point) => -point.Sum(value => value * value) / 2;

    private static double EffectiveSize(double[] weights) =>
        Math.Pow(weights.Sum(), 2) / weights.Sum(weight => weight * weight);

    private bool IsOver(Stage stage) =>
        stage.Temperature < 1
            ? stage.Correlation <= StageCorrelation || stage.Moves >= mostMoves
            : stage.Correlation <= FinalCorrelation || stage.Moves >= 2 * mostMoves;

    private SamplerState Temper(SamplerState state)
    {
        Particle[] particles = state.Particles;
        double from = state.Stages.Length == 0 ? 0 : state.Stages[^1].Temperature;
        double best = particles.Max(particle => particle.LogLikelihood);
        double[] WeightsAt(double temperature) =>
            Array.ConvertAll(particles, particle => Math.Exp((temperature - from) * (particle.LogLikelihood - best)));
        double wanted = KeptShare * particles.Count(particle => double.IsFinite(particle.LogLikelihood));
        double low = from;
        double high = 1;

        // A fit that needs more stages than the limit goes straight to the end, and its effective size says so.
        for (
            int halving = 0;
            halving < 60 && state.Stages.Length + 1 < MostStages && (high < 1 || EffectiveSize(WeightsAt(1)) < wanted);
            halving++
        )
        {
            double middle = (low + high) / 2;
            (low, high) = EffectiveSize(WeightsAt(middle)) >= wanted ? (middle, high) : (low, middle);
        }
        double[] weights = WeightsAt(high);
        return state with
        {
            Particles = Resample(particles, weights, new RandomStream(seed, state.Round, -1).Uniform()),
            Stages = [.. state.Stages, new Stage(high, EffectiveSize(weights), 0, 0, 1)],
            LogEvidence = state.LogEvidence + (high - from) * best + Math.Log(weights.Average()),
        };
    }

    /// <summary>Systematic resampling, which keeps the copies of a particle together.</summary>
    private static Particle[] Resample(Particle[] particles, double[] weights, double offset)
    {
        var chosen = new Particle[particles.Length];
        double spacing = weights.Sum() / particles.Length;
        double reached = weights[0];
        for (
            int index = 0, parent = 0, last = Array.FindLastIndex(weights, weight => weight > 0);
            index < chosen.Length;
            index++
        )
        {
            while (reached < (index + offset) * spacing && parent < last)
            {
                reached += weights[++parent];
            }
            chosen[index] = particles[parent] with { Origin = particles[parent].Point };
        }
        return chosen;
    }

    private SamplerState Move(SamplerState state)
    {
        (Particle[] particles, Stage stage) = ([.. state.Particles], state.Stages[^1]);

        // Each half moves by the shape of the other, since a proposal fitted to the particle itself would narrow the
        // posterior.
        int half = particles.Length / 2;
        double[][] points = Array.ConvertAll(particles, particle => particle.Point);
        Proposal[] proposals = [new(points[half..]), new(points[..half])];
        RandomStream[] random = [.. particles.Select((_, index) => new RandomStream(seed, state.Round, index))];
        (double[] Point, double LogRatio)[] tried =
        [
            .. points.Select(
                (point, index) => proposals[index < half ? 0 : 1].From(point, state.StepSize, random[index])
            ),
        ];
        double[] values = logLikelihoods(Array.ConvertAll(tried, trial => trial.Point));

        int accepted = 0;
        for (int index = 0; index < particles.Length; index++)
        {
            double gain =
                stage.Temperature * (values[index] - particles[index].LogLikelihood)
                + LogPrior(tried[index].Point)
                - LogPrior(points[index]);
            if (Math.Log(random[index].Uniform()) < gain + tried[index].LogRatio)
            {
                particles[index] = particles[index] with { Point = tried[index].Point, LogLikelihood = values[index] };
                accepted++;
            }
        }
        double correlation = Enumerable
            .Range(0, points[0].Length)
            .Select(dimension =>
                Correlation.Spearman(
                    particles.Select(particle => particle.Origin[dimension]),
                    particles.Select(particle => particle.Point[dimension])
                )
            )
            .Max(value => double.IsFinite(value) ? value : 1);
        return state with
        {
            Particles = particles,
            Stages =
            [
                .. state.Stages[..^1],
                stage with
                {
                    Moves = stage.Moves + 1,
                    Accepted = stage.Accepted + accepted,
                    Correlation = correlation,
                },
            ],
            Round = state.Round + 1,
            StepSize = Math.Min(
                1,
                state.StepSize * Math.Exp(2 * ((double)accepted / particles.Length - WantedAcceptance))
            ),
            Failed = state.Failed + values.Count(double.IsNegativeInfinity),
        };
    }
}
