using HepBGpu.Analysis.Fitting;
using HepBGpu.Scenarios.Calibration;

namespace HepBGpu;

/// <summary>A posterior, whether the sampler converged, and how well the model meets the surveys.</summary>
public sealed class FitResult
{
    internal const string NotConverged = "The sampler has NOT converged.";

    private readonly Transcript transcript;

    internal FitResult(FitPlan plan, Posterior posterior, Prediction[] rows, string[] doubts, Transcript transcript) =>
        (Plan, Posterior, Predictions, Doubts, this.transcript) = (plan, posterior, rows, doubts, transcript);

    /// <summary>The names of what was fitted, as the columns of the file have them.</summary>
    public IReadOnlyList<string> Parameters => field ??= [.. Plan.Columns];

    /// <summary>If not, do not rely on the posterior; <see cref="Warnings"/> says what to change.</summary>
    public bool HasConverged => Posterior.HasConverged;

    /// <summary>How often the model was run.</summary>
    public long Runs => Posterior.State.Runs;

    /// <summary>How many of those runs failed, and count as impossible.</summary>
    public long Failed => Posterior.State.Failed;

    /// <summary>An estimate of the logarithm of the marginal likelihood.</summary>
    public double LogEvidence => Posterior.State.LogEvidence;

    /// <summary>The rows that were fitted, with what the posterior expects of each.</summary>
    public IReadOnlyList<SurveyRow> Rows => field ??= [.. Predictions.Select(row => new SurveyRow(row))];

    /// <summary>Over all those rows.</summary>
    public SurveyScores Scores => field ??= new SurveyScores(Predictions);

    /// <summary>Every reason to doubt the sampler, the priors or the model.</summary>
    public IReadOnlyList<string> Warnings => transcript.Warnings;

    internal FitPlan Plan { get; }
    internal Posterior Posterior { get; }
    internal Prediction[] Predictions { get; }

    /// <summary>The reasons to doubt it, without the warnings about tables and devices.</summary>
    internal string[] Doubts { get; }

    /// <summary>One parameter's posterior.</summary>
    /// <param name="name">One of <see cref="Parameters"/>.</param>
    public UncertaintyInterval Summary(string name) => new(Posterior.Summary(ResultNames.IndexOf(name, Parameters)));

    /// <summary>One parameter's draws, of equal weight, in an order that all the parameters share.</summary>
    /// <param name="name">One of <see cref="Parameters"/>.</param>
    public double[] Draws(string name)
    {
        int column = ResultNames.IndexOf(name, Parameters);
        return [.. Posterior.Shuffled.Select(particle => Posterior.Values[particle][column])];
    }
}
