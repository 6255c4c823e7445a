namespace HepBGpu.Analysis.Countries;

/// <summary>A place in the UN's list, and which public files have it. A region that is not known is empty.</summary>
/// <param name="Iso3">Its ISO 3166 code.</param>
/// <param name="UnCode">Its key in the UN's population files.</param>
/// <param name="Name">The UN's name for it.</param>
/// <param name="UnSubregion">Such as "Western Africa".</param>
/// <param name="WhoRegion">Such as "AFR".</param>
/// <param name="GbdRegion">Such as "Western Sub-Saharan Africa".</param>
/// <param name="HasDemography">Whether the UN gives its rates by age.</param>
/// <param name="HasHepB3">Whether WHO and UNICEF estimate its coverage of the infant series.</param>
/// <param name="HasBirthDose">Whether they estimate its coverage of the birth dose.</param>
/// <param name="HasVimcCoverage">Whether VIMC's scenarios have it.</param>
/// <param name="ContactsFolder">The folder of its contact matrix, if it has one.</param>
internal sealed record Country(
    string Iso3,
    int UnCode,
    string Name,
    string UnSubregion,
    string WhoRegion,
    string GbdRegion,
    bool HasDemography,
    bool HasHepB3,
    bool HasBirthDose,
    bool HasVimcCoverage,
    string? ContactsFolder
);
