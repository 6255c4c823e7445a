using HepBGpu.Analysis.Countries;

namespace HepBGpu.Cli.Downloads;

/// <summary>Whose work the files in one folder are, and on what terms they are published.</summary>
internal sealed record Credit(string Folder, string What, string Author, string Copy, string Licence)
{
    private const string Burnet = "github.com/Burnet-Modelling/burnet-hbv";

    private static readonly Credit[] All =
    [
        new(
            "demography/wpp2019/",
            "mortality, fertility, population and migration, 1950 to 2100",
            "United Nations Population Division, World Population Prospects 2019",
            "the R package wpp2019, github.com/cran/wpp2019",
            "CC BY 3.0 IGO"
        ),
        new(
            "coverage/wuenic2024/",
            "vaccine coverage to 2024",
            "WHO and UNICEF, estimates of national immunization coverage",
            "github.com/ealvinkassa/WUENIC24",
            "not stated with this copy; ask WHO before you pass it on"
        ),
        new(
            "coverage/vimc_burnet/",
            "scenarios of vaccine coverage, 1985 to 2100",
            "Vaccine Impact Modelling Consortium, by way of the Burnet Institute",
            Burnet,
            "MIT"
        ),
        new(
            "targets/burnet/",
            "modelled HBsAg prevalence in 1990 and 2019",
            "WHO, as the Burnet Institute labels it",
            Burnet,
            "MIT"
        ),
        new(
            "contacts/",
            "synthetic matrices of daily contacts by age",
            "Prem et al. (2021), doi 10.1371/journal.pcbi.1009098",
            "github.com/epistorm/epydemix-data",
            "GPL-3.0"
        ),
    ];

    public static Credit[] For(IEnumerable<PublicFile> files) =>
        Array.FindAll(All, credit => files.Any(file => file.Path.StartsWith(credit.Folder, StringComparison.Ordinal)));

    public static string Describe(IEnumerable<PublicFile> files) =>
        "These files are others' work and no part of hepb. Credit them in what you publish.\n"
        + string.Concat(
            For(files)
                .Select(credit =>
                    $"\n{credit.Folder}: {credit.What}\n  credit:  {credit.Author}\n"
                    + $"  from:    {credit.Copy}\n  licence: {credit.Licence}\n"
                )
        );
}
