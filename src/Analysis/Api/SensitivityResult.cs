using HepBGpu.Analysis.Sensitivity;

namespace HepBGpu;

/// <summary>The influence of each swept parameter on one outcome.</summary>
public sealed class SensitivityResult
{
    private readonly Responses responses;
    private readonly Influences influences;
    private readonly Transcript transcript;

    internal SensitivityResult(Responses responses, Influences influences, Transcript transcript) =>
        (this.responses, this.influences, this.transcript) = (responses, influences, transcript);

    /// <summary>In the sweep's order.</summary>
    public IReadOnlyList<ParameterInfluence> Parameters =>
        field ??= [.. influences.Parameters.Select(influence => new ParameterInfluence(influence))];

    /// <summary>When the outcome is taken; null unless it is a series.</summary>
    public double? Time => responses.Year;

    /// <summary>How many independent samples the intervals rest on.</summary>
    public long Samples => responses.Samples;

    /// <summary>How many members there are, failed ones included.</summary>
    public long Members => responses.Outputs.Length;

    /// <summary>How many of them failed, and are left out.</summary>
    public long Failed => responses.Failed;

    /// <summary>Of the outcome.</summary>
    public double Mean => influences.Mean;

    /// <summary>Of the outcome.</summary>
    public double StandardDeviation => influences.Deviation;

    /// <summary>Every reason to doubt the result.</summary>
    public IReadOnlyList<string> Warnings => transcript.Warnings;

    internal bool HasSobolIndices => responses.IsSaltelli;

    /// <summary>The reasons to doubt it, without the warnings about tables and devices.</summary>
    internal string[] Doubts => influences.Warnings;
}

/// <summary>One parameter's influence on an outcome.</summary>
public sealed class ParameterInfluence
{
    internal ParameterInfluence(Influence influence) =>
        (Name, First, Total, Prcc) = (influence.Name, new(influence.First), new(influence.Total), new(influence.Prcc));

    /// <summary>The parameter.</summary>
    public string Name { get; }

    /// <summary>The first-order Sobol index: the share of the variance that it makes alone.</summary>
    public ConfidenceInterval First { get; }

    /// <summary>The total Sobol index: that share with all its interactions.</summary>
    public ConfidenceInterval Total { get; }

    /// <summary>The partial rank correlation coefficient.</summary>
    public ConfidenceInterval Prcc { get; }
}
