using HepBGpu.Analysis.Impact;

namespace HepBGpu;

/// <summary>One measure of one scenario, added up over the years of a comparison.</summary>
public sealed class MeasuredImpact
{
    internal MeasuredImpact(PolicyImpact impact, MeasuredSeries measured) =>
        (Total, Difference) = (new(impact.Totals(measured).Policy), new(impact.Difference(measured)));

    /// <summary>Under this scenario.</summary>
    public UncertaintyInterval Total { get; }

    /// <summary>Against the baseline: what is averted of a burden, or what is added of cost or doses.</summary>
    public UncertaintyInterval Difference { get; }
}
