using HepBGpu.Analysis.Countries;
using HepBGpu.Analysis.Projections;
using HepBGpu.Cli.Pages;
using HepBGpu.Cli.Reports;
using HepBGpu.Results.Files;
using HepBGpu.Scenarios;

namespace HepBGpu.Cli.Countries;

/// <summary>
/// VIMC's burden files: a central one for each scenario, and a stochastic one for each of those and each country.
/// </summary>
internal sealed class VimcFiles : IDisposable
{
    private readonly CountryFolder folder;
    private readonly CountryCall call;
    private readonly VimcScenario[] scenarios;
    private readonly PendingFolder pending;
    private readonly PendingFile[] files;

    public VimcFiles(CountryFolder folder, CountryCall call, VimcScenario[] scenarios)
    {
        (this.folder, this.call, this.scenarios, pending) = (folder, call, scenarios, folder.Begin());
        try
        {
            files = Array.ConvertAll(scenarios, scenario => pending.Claim(CountryFolder.Central(scenario)));
        }
        catch
        {
            pending.Dispose();
            throw;
        }
        foreach (PendingFile file in files)
        {
            using TextWriter writer = CountryFolder.WriterOf(file);
            Header(new CsvWriter(writer), withRunId: false);
        }
    }

    /// <summary>
    /// Writes a country's stochastic files, and gives its central burden by scenario. For any thread.
    /// </summary>
    public double[][][][] Run(Country country, CancellationToken cancellation)
    {
        double[][] draws = call.Draws.Of(country, call.Fits.FitOf(country));
        if (draws.Length > 0)
        {
            folder.Write(CountryFolder.StochasticParameters(country), writer =>
                CountryTables.Draws(writer, draws, withRunId: true)
            );
        }
        return Array.ConvertAll(scenarios, scenario =>
        {
            (string name, string text) = (CountryFolder.VimcScenarioOf(country, scenario), scenario.Text(country));
            folder.Write(name, text);
            Study study = call.Data.Read(folder[name], text);
            if (draws.Length > 0)
            {
                folder.Write(CountryFolder.Stochastic(country, scenario), writer =>
                {
                    var csv = new CsvWriter(writer);
                    Header(csv, withRunId: true);
                    foreach (
                        (int run, double[][][] burden) in VimcBurden.Run(study, draws, call.Runs, cancellation).Index()
                    )
                    {
                        Rows(csv, country, burden, run + 1);
                    }
                });
            }
            return VimcBurden.Run(study, null, new RunOptions { Device = "cpu", Threads = 1 }, cancellation).Single();
        });
    }

    /// <summary>Adds a country to the central files. For one thread.</summary>
    public void Append(Country country, double[][][][] central)
    {
        foreach ((PendingFile file, double[][][] burden) in files.Zip(central))
        {
            using TextWriter writer = CountryFolder.WriterOf(file);
            Rows(new CsvWriter(writer), country, burden, run: null);
        }
    }

    /// <summary>Gives the files in the folder that the dictionary does not list, which VIMC's check refuses.</summary>
    public string[] Publish()
    {
        Array.ForEach(files, file => file.Publish());
        string[] names = Array.ConvertAll(scenarios, scenario => Path.GetFileName(CountryFolder.Central(scenario)));
        folder.Write(CountryFolder.Dictionary, writer =>
        {
            var csv = new CsvWriter(writer);
            csv.Header(["scenario_type", "scenario_type_description", "scenario", "scenario_description", "file"]);
            foreach ((VimcScenario scenario, string name) in scenarios.Zip(names))
            {
                csv.Header([scenario.Type, scenario.TypeDescription, scenario.Name, scenario.Description, name]);
            }
        });
        string dictionary = folder[CountryFolder.Dictionary];
        return
        [
            .. Directory
                .GetFiles(Path.GetDirectoryName(dictionary)!)
                .Where(path => !names.Append(Path.GetFileName(dictionary)).Contains(Path.GetFileName(path))),
        ];
    }

    public void Dispose() => pending.Dispose();

    private static void Header(CsvWriter csv, bool withRunId) =>
        csv.Header([
            "disease",
            .. withRunId ? ["run_id"] : Array.Empty<string>(),
            "year",
            "age",
            "country",
            "country_name",
            .. VimcBurden.Columns,
        ]);

    private static void Rows(CsvWriter csv, Country country, double[][][] burden, int? run)
    {
        for (int age = 0; age < burden[0][0].Length; age++)
        {
            for (int year = 0; year < burden[0].Length; year++)
            {
                csv.Text("HepB");
                if (run is int id)
                {
                    csv.Number(id);
                }
                csv.Number(VimcBurden.FirstYear + year);
                csv.Number(age);
                csv.Text(country.Iso3);
                csv.Text(country.Name);
                foreach (double[][] column in burden)
                {
                    csv.Rounded(column[year][age]);
                }
                csv.EndRow();
            }
        }
    }
}
