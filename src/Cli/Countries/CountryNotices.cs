using HepBGpu.Analysis.Countries;
using HepBGpu.Analysis.Projections;
using HepBGpu.Core;

namespace HepBGpu.Cli.Countries;

/// <summary>What <c>country</c> says before it begins of what VIMC's files leave out.</summary>
internal static class CountryNotices
{
    /// <summary>The countries that every scenario has, since all of VIMC's files must have the same.</summary>
    public static Country[] Covered(Country[] countries, VimcScenario[] scenarios, int draws, Action<string> log)
    {
        Country[] covered = Array.FindAll(countries, country => scenarios.All(scenario => scenario.Covers(country)));
        string rest = string.Join(", ", countries.Except(covered).Select(country => country.Iso3));
        if (covered.Length == 0)
        {
            throw new InputException(
                $"--vimc: not every scenario of coverage has {rest}. Give files that do with --coverage, or leave "
                    + "out --vimc."
            );
        }
        if (rest != "")
        {
            log($"warning: not every scenario of coverage has these, so VIMC's files leave them out: {rest}.");
        }
        foreach (VimcScenario scenario in scenarios)
        {
            if (covered.FirstOrDefault(scenario.HasGap) is Country gappy)
            {
                log(
                    Location.Printable(
                        $"warning: a year without a row has no vaccination, and '{scenario.Name}' lacks some up "
                            + $"to {CountryScenario.End}, first for {gappy.Iso3}."
                    )
                );
            }
        }
        if (draws == 0)
        {
            log("VIMC's stochastic files need --draws, such as --draws 200; only the central ones are written.");
        }
        return covered;
    }
}
