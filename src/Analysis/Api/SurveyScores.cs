using HepBGpu.Analysis.Fitting;

namespace HepBGpu;

/// <summary>How well some rows of surveys are predicted. A figure is NaN if no row is of its kind.</summary>
public sealed class SurveyScores
{
    private readonly Scores scores;

    internal SurveyScores(Prediction[] rows) => scores = Scores.Of(rows);

    /// <summary>The share of the rows that are within their 95% predictive intervals.</summary>
    public double Coverage => scores.Coverage;

    /// <summary>Over counts, the mean distance of the model's proportion from the observed one.</summary>
    public double MeanAbsoluteError => scores.MeanAbsoluteError;

    /// <summary>Over counts, the mean of the model's proportion less the observed one.</summary>
    public double MeanError => scores.MeanError;

    /// <summary>Over estimates, the geometric mean of the factor by which the model is off.</summary>
    public double TypicalFactor => scores.TypicalFactor;

    /// <summary>Over estimates, the geometric mean of the model over the estimate.</summary>
    public double MeanRatio => scores.MeanRatio;

    /// <summary>The mean over all the rows.</summary>
    public double LogScore => scores.LogScore;
}
