using HepBGpu.Core;
using HepBGpu.Scenarios.Sweeps;
using HepBGpu.Scenarios.Toml;
using HepBGpu.Tables.Layouts;

namespace HepBGpu.Scenarios.Calibration;

/// <summary>A number of the likelihood's own, which is fixed or has a prior.</summary>
/// <param name="Column">What a posterior calls it.</param>
/// <param name="Fixed">Its value without a prior; 0 if it is not given.</param>
/// <param name="Prior">Its prior, if it is fitted.</param>
internal sealed record Spread(string Column, double Fixed, Marginal? Prior)
{
    public static Spread Read(Section fit, string key, double most, string meaning)
    {
        Setting? setting = fit[key];
        if (setting?.Value is not Section)
        {
            return new Spread(MemberTable.FitPrefix + key, setting?.AsNumber(0, most) ?? 0, null);
        }
        var prior = Marginal.Read(setting);
        return prior.Quantile(FitPlan.SmallestShare) >= 0 && prior.Quantile(1 - FitPlan.SmallestShare) <= most
            ? new Spread(MemberTable.FitPrefix + key, double.NaN, prior)
            : throw setting.Error(
                $"{meaning}, from 0 to {Numbers.Show(most)}",
                "Bound its prior with 'min' and 'max'."
            );
    }
}
