using HepBGpu.Analysis.Impact;

namespace HepBGpu;

/// <summary>Whether a scenario is on the frontier of cost against DALYs, or why not.</summary>
public enum Dominance
{
    /// <summary>It is on the frontier.</summary>
    None,

    /// <summary>It has the cost and the DALYs of an earlier one, which is on the frontier.</summary>
    Tied,

    /// <summary>Another is better in cost or in DALYs, and no worse in the other.</summary>
    Strong,

    /// <summary>A mix of two others loses fewer DALYs at the same cost.</summary>
    Extended,
}

/// <summary>
/// One scenario of a comparison, against the baseline member by member. What the scenarios have no series for is null.
/// </summary>
public sealed class PolicyOutcome
{
    internal PolicyOutcome(ImpactMeasures measures, PolicyImpact impact, Decision decision, int option)
    {
        MeasuredImpact? Of(Measure measure) =>
            measures.IndexOf(measure) is >= 0 and int index
                ? new MeasuredImpact(impact, measures.Measured[index])
                : null;
        (Name, Members) = (impact.Policy.Name, impact.Pairs.Length);
        (Infections, Deaths, Dalys) = (Of(Measure.Infections), Of(Measure.Deaths), Of(Measure.Dalys));
        (Cost, Doses) = (Of(Measure.Cost), Of(Measure.Doses));
        CostPerDaly = option > 0 && Members > 0 ? impact.CostPerDaly()?.Value : null;
        Placing? placing = decision.Acceptability?.Frontier.Placings[option];
        Dominance = placing?.Standing switch
        {
            null => null,
            Standing.OnFrontier => HepBGpu.Dominance.None,
            Standing.Tied => HepBGpu.Dominance.Tied,
            Standing.Dominated => HepBGpu.Dominance.Strong,
            _ => HepBGpu.Dominance.Extended,
        };
        Icer = placing is { CostPerDaly: not double.NaN } ? placing.CostPerDaly : null;
        YearBelowTarget = measures.Prevalence is null ? null : new(impact.Each(one => one.YearBelowTarget).Policy);
        WhoTargets = measures
            .Targets.Targets.Zip(decision.Targets[option])
            .ToDictionary(pair => pair.First.Key, pair => new UncertaintyInterval(pair.Second.Years))
            .AsReadOnly();
    }

    /// <summary>The scenario's path as it was given, or the name of a country's policy.</summary>
    public string Name { get; }

    /// <summary>How many members succeeded both here and in the baseline. The totals rest on these.</summary>
    public long Members { get; }

    /// <summary>Infections, and those averted.</summary>
    public MeasuredImpact? Infections { get; }

    /// <summary>Deaths, and those averted.</summary>
    public MeasuredImpact? Deaths { get; }

    /// <summary>DALYs, and those averted, with any discount.</summary>
    public MeasuredImpact? Dalys { get; }

    /// <summary>The cost, and what is added, with any discount.</summary>
    public MeasuredImpact? Cost { get; }

    /// <summary>Doses, and those added.</summary>
    public MeasuredImpact? Doses { get; }

    /// <summary>The mean cost added over the mean DALYs averted; infinite if none are. Null for the baseline.</summary>
    public double? CostPerDaly { get; }

    /// <summary>Where it stands by its mean cost and DALYs; null if there is no frontier.</summary>
    public Dominance? Dominance { get; }

    /// <summary>The cost of each DALY averted against the one before it on the frontier; null without one.</summary>
    public double? Icer { get; }

    /// <summary>The time from which the prevalence stays below the target; infinity for not by the end.</summary>
    public UncertaintyInterval? YearBelowTarget { get; }

    /// <summary>
    /// The same for each of WHO's targets that the series can judge: <c>prevalence</c>, <c>incidence</c>,
    /// <c>mortality</c>, <c>incidence_reduction</c> and <c>mortality_reduction</c>.
    /// </summary>
    public IReadOnlyDictionary<string, UncertaintyInterval> WhoTargets { get; }
}
