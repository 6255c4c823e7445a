using HepBGpu.Analysis.Impact;

namespace HepBGpu;

/// <summary>
/// The scenarios at one worth of a DALY. The lists are in the order of <see cref="ComparisonResult.Outcomes"/>.
/// </summary>
public sealed class PolicyChoice
{
    internal PolicyChoice(Choice choice, bool hasUncertainty, IReadOnlyList<PolicyOutcome> outcomes)
    {
        (Best, NetBenefits) = (outcomes[choice.Best], [.. choice.NetBenefits]);
        SharesBest = hasUncertainty ? [.. choice.Shares] : null;
    }

    /// <summary>The one with the highest mean net benefit; of several, the first.</summary>
    public PolicyOutcome Best { get; }

    /// <summary>The mean of the worth of the DALYs averted, less the cost added, against the baseline.</summary>
    public IReadOnlyList<double> NetBenefits { get; }

    /// <summary>The share of the members in which each is best; null with one member, which shows no doubt.</summary>
    public IReadOnlyList<double>? SharesBest { get; }
}
