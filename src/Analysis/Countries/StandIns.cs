namespace HepBGpu.Analysis.Countries;

/// <summary>Says what stands in for what a country lacks.</summary>
internal static class StandIns
{
    public static void Announce(Country[] countries, FitSet fits, CountryDraws draws, Action<string> log)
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
            fits.FitOf(country).Sources.Length == 0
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
        if (draws.Count > 0 && !draws.UsesRows)
        {
            log(
                "The natural history is drawn from the program's summary of its posterior, as the data have no "
                    + $"{NaturalHistory.File}."
            );
        }
    }
}
