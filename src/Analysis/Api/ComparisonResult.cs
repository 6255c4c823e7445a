using HepBGpu.Analysis.Impact;

namespace HepBGpu;

/// <summary>What policies avert against a baseline, at what cost, and which is best.</summary>
public sealed class ComparisonResult
{
    private readonly Transcript transcript;

    internal ComparisonResult(
        ImpactMeasures measures,
        ScenarioTotals[] runs,
        ModelDiscount? discount,
        Transcript transcript
    )
    {
        (Measures, Baseline, this.transcript) = (measures, runs[0], transcript);
        Impacts = Array.ConvertAll(runs[1..], policy => new PolicyImpact(measures, Baseline, policy));
        Decision = new Decision(measures, runs);
        IsDiscountSet = discount?.IsSet ?? true;
        DiscountNote = IsDiscountSet || measures.IndexOf(Measure.Dalys) >= 0 ? discount?.Note : null;
    }

    /// <summary>The time from which totals are counted.</summary>
    public double From => Measures.Grid.TimeOf(Measures.First);

    /// <summary>The time up to which they are.</summary>
    public double To => Measures.Grid.TimeOf(Measures.Last);

    /// <summary>How many members succeeded in every scenario. The frontier and the targets rest on these.</summary>
    public long Members => Decision.Members;

    /// <summary>How many members failed in some scenario.</summary>
    public long Failed => Decision.Dropped;

    /// <summary>The baseline, and then each policy in the order given.</summary>
    public IReadOnlyList<PolicyOutcome> Outcomes =>
        field ??= [
            .. Impacts
                .Prepend(new PolicyImpact(Measures, Baseline, Baseline))
                .Select((impact, option) => new PolicyOutcome(Measures, impact, Decision, option)),
        ];

    /// <summary>
    /// Those that are best at some worth of a DALY, by rising cost; none without a cost, DALYs and a member.
    /// </summary>
    public IReadOnlyList<PolicyOutcome> Frontier =>
        field ??= [.. (Decision.Acceptability?.Frontier.Path ?? []).Select(option => Outcomes[option])];

    /// <summary>How years of life lost are discounted, and what was skipped for want of a series.</summary>
    public IReadOnlyList<string> Notes => field ??= [.. Skipped.Prepend(DiscountNote).OfType<string>()];

    /// <summary>Every reason to doubt the result.</summary>
    public IReadOnlyList<string> Warnings => transcript.Warnings;

    internal ImpactMeasures Measures { get; }
    internal ScenarioTotals Baseline { get; }
    internal PolicyImpact[] Impacts { get; }
    internal Decision Decision { get; }

    /// <summary>Whether every model has the comparison's rate for its years of life lost.</summary>
    internal bool IsDiscountSet { get; }
    internal string? DiscountNote { get; }

    internal string[] Skipped =>
        [
            .. Measures.Skipped,
            .. Measures.HasCostAndDalys ? [] : (string[])["Skipped the frontier: it needs both a cost and DALYs."],
            .. Measures.Targets.Skipped,
        ];

    /// <summary>The best scenario if a DALY is worth so much, and how sure that is.</summary>
    /// <param name="willingness">The worth of a DALY, in the unit of the cost.</param>
    /// <exception cref="InputException">It is negative, or there is no cost, no DALYs or no member.</exception>
    public PolicyChoice Choose(double willingness)
    {
        Measures.RefuseUnfit(willingness);
        return Decision.Acceptability is Acceptability known
            ? new PolicyChoice(known.At(willingness), known.HasUncertainty, Outcomes)
            : throw new InputException("No member succeeded in every scenario, so none can be chosen.");
    }
}
