using HepBGpu.Analysis.Countries;
using HepBGpu.Analysis.Projections;
using HepBGpu.Core;

namespace HepBGpu.Cli.Countries;

/// <summary>What <c>country</c> says before it begins: what stands in, and what is left out.</summary>
internal static class CountryNotices
{
    /// <summary>Says what stands in for what a country lacks.</summary>
    public static void Announce(CountryJob job, Country[] countries, Action<string> log)
    {
        void Say(string what, Func<Country, bool> applies, Func<Country, string>? detail = null)
        {
            string[] names = [.. countries.Where(applies).Select(country => country.Name + detail?.Invoke(country))];
            if (names.Length > 0)
            {
                log($"{what}: {string.Join(", ", names)}.");
            }
        }
        Say("warning: with no estimate of their own, these have their regions' values, and may be far off", country =>
            job.Fits.FitOf(country).Sources.Length == 0
        );
        Say(
            "These have no contact matrix, and borrow a neighbour's",
            country => country.ContactsFolder is null,
            country => $" (from {CountryList.ContactsFrom(country).Name})"
        );
        Say(
            "WHO has no estimate of the infant series for these",
            country => !country.HasHepB3,
            country => country.HasVimcCoverage ? " (VIMC's is used)" : " (taken as zero)"
        );
        if (job.Draws.Count > 0 && !job.Draws.UsesRows)
        {
            log(
                "The natural history is drawn from the program's summary of its posterior, as the data have no "
                    + $"{NaturalHistory.File}."
            );
        }
    }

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
