using HepBGpu.Analysis.Countries;
using HepBGpu.Analysis.Projections;
using HepBGpu.Cli.Pages;
using HepBGpu.Results.Files;

namespace HepBGpu.Cli.Countries;

/// <summary>Writes the files of one country after another. Safe to share between threads.</summary>
internal sealed class CountryJob(CountryFolder folder, CountryCall call)
{
    private readonly ViewSet views = new(call.Data);

    public (CountryResult Result, CountryFindings Findings) Run(Country country)
    {
        string Own(string ending) => CountryFolder.Own(country, ending);
        CountrySetup setup = call.Prepare(country, folder[Own(".toml")], folder.WayTo(call.Data.Folder));
        Projection central;
        using (PendingFolder pending = folder.Begin())
        {
            PendingFile results = pending.Claim(Own(".h5"));
            central = call.Project(setup, results.Stream);
            folder.Write(Own(".toml"), setup.Text);
            results.Publish();
        }
        folder.Write(Own(".csv"), writer => CountryTables.ByAge(writer, central));
        folder.Write(Own("-cohorts.csv"), writer => CountryTables.ByCohort(writer, central));
        folder.Write(CountryFolder.PolicyOf(country, "no-vaccination"), Policy.NoVaccination(country));
        foreach (Policy policy in Policy.All)
        {
            folder.Write(CountryFolder.PolicyOf(country, policy.Name), policy.Scenario(country));
        }

        CountryResult result = call.Rank(setup, central);
        (double[][] draws, Outlook outlook) = (result.DrawnValues, result.Outlook);
        folder.Write(Own("-policies.csv"), writer => CountryTables.Policies(writer, outlook));
        if (draws.Length > 0)
        {
            folder.Write(Own("-draws.csv"), writer => CountryTables.Draws(writer, draws, withRunId: false));
            folder.Write(Own("-intervals.csv"), writer => CountryTables.Intervals(writer, outlook));
        }
        Compared Compare(View view)
        {
            (double source, double model) = central.Compare(view);
            return new(view, source, model);
        }
        var findings = new CountryFindings(
            country,
            setup.Fit,
            outlook,
            [.. views.Of(country).Select(Compare)],
            UnitCost.Of(setup.Study),
            central.ErrorEstimate
        );
        folder.Write(Own(".html"), CountryPage.Write(findings, setup.Scenario, central, call.Settings));
        return (result, findings);
    }
}
