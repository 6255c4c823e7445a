using HepBGpu.Analysis.Fitting;

namespace HepBGpu;

/// <summary>One row of a survey, and what a posterior expects of it. Counts are given as proportions.</summary>
public sealed class SurveyRow
{
    private readonly Prediction prediction;

    internal SurveyRow(Prediction prediction) => (this.prediction, Model) = (prediction, new(prediction.Model));

    /// <summary>Its survey's name under [fit.surveys].</summary>
    public string Survey => prediction.Row.Survey;

    /// <summary>Its line in the survey's file.</summary>
    public long Line => prediction.Row.Line;

    /// <summary>Whether it is kept from the fit.</summary>
    public bool IsHeldOut => prediction.Row.IsHeldOut;

    /// <summary>The calendar time.</summary>
    public double Year => prediction.Row.Time;

    /// <summary>Where its ages begin; null for all ages.</summary>
    public double? AgeFrom => prediction.Row.Ages?.From;

    /// <summary>Where its ages end; null for all ages.</summary>
    public double? AgeTo => prediction.Row.Ages?.To;

    /// <summary>The proportion that tested positive, or the row's estimate.</summary>
    public double Observed => prediction.Row.Value;

    /// <summary>The model's value, over the draws.</summary>
    public UncertaintyInterval Model { get; }

    /// <summary>The lower end of the central 95% of what such a survey would observe.</summary>
    public double Low => prediction.Low / Size;

    /// <summary>The upper end.</summary>
    public double High => prediction.High / Size;

    /// <summary>The logarithm of the predictive likelihood of what was observed.</summary>
    public double LogScore => prediction.LogScore;

    private int Size => prediction.Row.Estimate is null ? prediction.Row.Size : 1;
}
