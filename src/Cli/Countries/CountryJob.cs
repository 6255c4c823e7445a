using HepBGpu.Analysis.Countries;
using HepBGpu.Analysis.Projections;
using HepBGpu.Cli.Pages;
using HepBGpu.Results.Files;
using HepBGpu.Scenarios;

namespace HepBGpu.Cli.Countries;

/// <summary>Writes the files of one country after another. Safe to share between threads.</summary>
/// <param name="Folder">Where.</param>
/// <param name="Data">The public files.</param>
/// <param name="Fits">The calibration.</param>
/// <param name="Draws">For intervals; there may be none.</param>
/// <param name="Settings">The user's own values.</param>
/// <param name="Options">Where draws run.</param>
internal sealed record CountryJob(
    CountryFolder Folder,
    CountryData Data,
    FitSet Fits,
    CountryDraws Draws,
    UserSetting[] Settings,
    RunOptions Options
)
{
    private readonly ViewSet views = new(Data);

    public CountryResult Run(Country country, CancellationToken cancellation)
    {
        string Own(string ending) => CountryFolder.Own(country, ending);
        CountryFit fit = Fits.FitOf(country);
        var scenario = new CountryScenario(country, Data);
        string text = scenario.Text(fit, Folder.WayTo(Data.Folder), Settings);
        Study study = Data.Read(Folder[Own(".toml")], text);
        Projection central;
        using (PendingFolder pending = Folder.Begin())
        {
            PendingFile results = pending.Claim(Own(".h5"));
            central = new Projection(study, results.Stream, cancellation);
            Folder.Write(Own(".toml"), text);
            results.Publish();
        }
        Folder.Write(Own(".csv"), writer => CountryTables.ByAge(writer, central));
        Folder.Write(Own("-cohorts.csv"), writer => CountryTables.ByCohort(writer, central));
        Folder.Write(CountryFolder.PolicyOf(country, "no-vaccination"), Policy.NoVaccination(country));
        foreach (Policy policy in Policy.All)
        {
            Folder.Write(CountryFolder.PolicyOf(country, policy.Name), policy.Scenario(country));
        }

        double[][] draws = Draws.Of(country, fit);
        Outlook outlook = PolicyRuns.Run(study, central, draws, Options, cancellation);
        Folder.Write(Own("-policies.csv"), writer => CountryTables.Policies(writer, outlook));
        if (draws.Length > 0)
        {
            Folder.Write(Own("-draws.csv"), writer => CountryTables.Draws(writer, draws, withRunId: false));
            Folder.Write(Own("-intervals.csv"), writer => CountryTables.Intervals(writer, outlook));
        }
        Compared Compare(View view)
        {
            (double source, double model) = central.Compare(view);
            return new(view, source, model);
        }
        var result = new CountryResult(
            country,
            fit,
            outlook,
            [.. views.Of(country).Select(Compare)],
            UnitCost.Of(study),
            central.ErrorEstimate
        );
        Folder.Write(Own(".html"), CountryPage.Write(result, scenario, central, Settings));
        return result;
    }
}
