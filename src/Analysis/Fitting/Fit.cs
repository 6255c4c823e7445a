using HepBGpu.Scenarios.Calibration;

namespace HepBGpu.Analysis.Fitting;

/// <summary>Joins a scenario's priors, surveys and model for the sampler.</summary>
internal sealed class Fit : IDisposable
{
    private readonly FitPlan plan;
    private readonly Likelihood likelihood;
    private readonly double[][] prior;

    public Fit(FitPlan plan, RunOptions options, CancellationToken cancellation)
    {
        this.plan = plan;
        Observation[] rows = [.. plan.Surveys.SelectMany(survey => survey.Rows).Where(row => !row.IsHeldOut)];
        if (rows.Length == 0)
        {
            throw plan.Location.Error(
                "every row of the surveys is held out, so there is nothing to fit",
                "Widen 'years', or remove 'held_out'."
            );
        }
        likelihood = new Likelihood(rows);
        prior = Sampler.PriorPoints(plan.Seed, plan.Particles, plan.Dimensions);
        Model = new SurveyModel(plan, rows, Draws(prior), options, cancellation);
    }

    public SurveyModel Model { get; }

    /// <summary>
    /// The state after each batch of runs, from the start or from a saved state, up to the posterior.
    /// </summary>
    public IEnumerable<SamplerState> Run(SamplerState? state = null)
    {
        var sampler = new Sampler(plan.Seed, plan.Moves, LogLikelihoods);
        if (state is null)
        {
            state = sampler.Start(prior);
            if (plan.Particles - state.Failed < 4 * (plan.Dimensions + 1))
            {
                throw plan.Location.Error(
                    $"{state.Failed} of {plan.Particles} draws from the priors fail, which leaves too few to fit with",
                    $"In the last of them, {Model.LastFailure}"
                );
            }
        }
        yield return state;
        while (!sampler.IsDone(state))
        {
            yield return state = sampler.Advance(state);
        }
    }

    public Draw[] Draws(IEnumerable<double[]> points) => [.. points.Select(point => plan.DrawOf(plan.ValuesAt(point)))];

    public void Dispose() => Model.Dispose();

    private double[] LogLikelihoods(double[][] points)
    {
        Draw[] draws = Draws(points);
        double[]?[] values = Model.Values(draws);
        double[] logs = new double[draws.Length];
        Threads.For(draws.Length, Model.Parallel, draw =>
            logs[draw] = values[draw] is double[] solved
                ? likelihood.LogOf(solved, draws[draw])
                : double.NegativeInfinity
        );
        return logs;
    }
}
