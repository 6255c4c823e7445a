namespace HepBGpu.Analysis.Impact;

/// <summary>
/// A policy against the baseline, member by member. A member that failed in either is dropped from both.
/// </summary>
internal sealed class PolicyImpact(ImpactMeasures measures, ScenarioTotals baseline, ScenarioTotals policy)
{
    public ScenarioTotals Policy => policy;

    public (MemberTotals Baseline, MemberTotals Policy)[] Pairs { get; } =
    [
        .. baseline
            .Members.Zip(policy.Members)
            .Where(pair => pair is (not null, not null))
            .Select(pair => (pair.First!, pair.Second!)),
    ];

    public int Dropped => policy.Members.Length - Pairs.Length;

    /// <summary>Burdens are given as what the policy averts; costs and doses as what it adds.</summary>
    public static bool IsAverted(Measure measure) => measure is not (Measure.Cost or Measure.Doses);

    public static double Difference(Measure measure, double baseline, double policy) =>
        IsAverted(measure) ? baseline - policy : policy - baseline;

    public Interval Difference(MeasuredSeries measured) => Interval.Of(Differences(measured));

    public (Interval Baseline, Interval Policy) Totals(MeasuredSeries measured) =>
        Each(totals => totals.Totals[measures.Measured.IndexOf(measured)]);

    public (Interval Baseline, Interval Policy) Each(Func<MemberTotals, double> value) =>
        (
            Interval.Of(Pairs.Select(pair => value(pair.Baseline))),
            Interval.Of(Pairs.Select(pair => value(pair.Policy)))
        );

    /// <summary>Null without both a cost and DALYs.</summary>
    public CostPerDaly? CostPerDaly()
    {
        if (
            measures.Measured.Find(measured => measured.Measure == Measure.Cost) is not MeasuredSeries cost
            || measures.Measured.Find(measured => measured.Measure == Measure.Dalys) is not MeasuredSeries dalys
        )
        {
            return null;
        }
        (double[] added, double[] averted) = (Differences(cost), Differences(dalys));
        Interval ratios = Interval.Of(
            added.Zip(averted, (money, years) => years > 0 ? money / years : double.PositiveInfinity)
        );
        return new CostPerDaly(
            averted.Sum() > 0 ? added.Sum() / averted.Sum() : double.PositiveInfinity,
            ratios.Low,
            ratios.High,
            averted.Count(years => years <= 0)
        );
    }

    private double[] Differences(MeasuredSeries measured)
    {
        int index = measures.Measured.IndexOf(measured);
        return Array.ConvertAll(Pairs, pair =>
            Difference(measured.Measure, pair.Baseline.Totals[index], pair.Policy.Totals[index])
        );
    }
}

/// <summary>The added cost of each DALY averted; infinite where none is.</summary>
/// <param name="Value">The ratio of the means, which is what a budget buys; the mean of the ratios is not.</param>
/// <param name="Low">The lower end of the central 95% of the members' own ratios.</param>
/// <param name="High">The upper end.</param>
/// <param name="WithoutBenefit">The members in which the policy averts no DALYs.</param>
internal sealed record CostPerDaly(double Value, double Low, double High, int WithoutBenefit);
