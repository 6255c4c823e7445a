using HepBGpu.Analysis.Fitting;
using HepBGpu.Scenarios.Calibration;

namespace HepBGpu;

/// <summary>How well a posterior predicts surveys.</summary>
public sealed class PredictResult
{
    private readonly Transcript transcript;

    internal PredictResult(FitPlan plan, Prediction[] rows, long draws, long failed, Transcript transcript) =>
        (Plan, Predictions, Draws, Failed, this.transcript) = (plan, rows, draws, failed, transcript);

    /// <summary>How many draws the posterior has.</summary>
    public long Draws { get; }

    /// <summary>How many of them failed, and are left out.</summary>
    public long Failed { get; }

    /// <summary>The rows that were scored, with what the posterior expects of each.</summary>
    public IReadOnlyList<SurveyRow> Rows => field ??= [.. Predictions.Select(row => new SurveyRow(row))];

    /// <summary>Over all those rows.</summary>
    public SurveyScores Scores => field ??= new SurveyScores(Predictions);

    /// <summary>Every reason to doubt the result.</summary>
    public IReadOnlyList<string> Warnings => transcript.Warnings;

    internal FitPlan Plan { get; }
    internal Prediction[] Predictions { get; }
}
