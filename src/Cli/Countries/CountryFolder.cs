using System.Text;
using HepBGpu.Analysis.Countries;
using HepBGpu.Analysis.Projections;
using HepBGpu.Cli.Pages;
using HepBGpu.Results.Files;

namespace HepBGpu.Cli.Countries;

/// <summary>
/// The folder that <c>country</c> fills, and the names of its files. Each appears whole or not at all.
/// </summary>
internal sealed class CountryFolder(string folder, bool overwrite)
{
    public const string Index = "index.html";
    public const string Summary = "countries.csv";
    public const string Dictionary = "vimc/central/file_dictionary.csv";

    /// <summary>Of the files that every country has beside its page.</summary>
    public static readonly string[] Endings = [".toml", ".csv", "-cohorts.csv", "-policies.csv", ".h5"];

    public string this[string name] => Path.Combine(folder, name);

    public static string Own(Country country, string ending) => country.Iso3 + ending;

    public static string PolicyOf(Country country, string name) => $"policies/{country.Iso3}-{name}.toml";

    public static string VimcScenarioOf(Country country, VimcScenario scenario) =>
        $"vimc/scenarios/{country.Iso3}-{scenario.FileName}.toml";

    public static string Central(VimcScenario scenario) => $"vimc/central/burden-{scenario.FileName}.csv";

    public static string Stochastic(Country country, VimcScenario scenario) =>
        $"vimc/stochastic/{country.Iso3}-burden-{scenario.FileName}.csv";

    public static string StochasticParameters(Country country) => $"vimc/stochastic/{country.Iso3}-parameters.csv";

    /// <summary>The data folder as a scenario here names it: relative if they lie near each other.</summary>
    public string WayTo(string data)
    {
        string relative = Path.GetRelativePath(folder, data).Replace('\\', '/');
        return relative.StartsWith("../../../", StringComparison.Ordinal)
            ? Path.GetFullPath(data).Replace('\\', '/')
            : relative;
    }

    /// <summary>Refuses before any work is done, since a scenario here may have been edited.</summary>
    public void RefuseExisting(IEnumerable<Country> countries, bool withVimc)
    {
        if (string.IsNullOrWhiteSpace(folder))
        {
            throw new InputException("The output needs a folder's name, such as -o countries.");
        }
        string? existing = countries
            .SelectMany(country =>
                Endings
                    .Append(".html")
                    .Select(ending => Own(country, ending))
                    .Concat(Policy.All.Select(policy => PolicyOf(country, policy.Name)))
            )
            .Concat(withVimc ? [Index, Summary, Dictionary] : [Index, Summary])
            .Select(name => this[name])
            .FirstOrDefault(File.Exists);
        if (existing is not null && !overwrite)
        {
            throw new InputException(
                $"{existing}: the file exists. Choose another folder, or pass --force to replace the files here, "
                    + "with any edits to their scenarios."
            );
        }
    }

    public PendingFolder Begin() => new(folder, overwrite);

    public void Write(string name, string text) => Write(name, writer => writer.Write(text));

    public void Write(string name, Action<TextWriter> write)
    {
        using PendingFolder pending = Begin();
        PendingFile file = pending.Claim(name);
        using (TextWriter writer = WriterOf(file))
        {
            write(writer);
        }
        file.Publish();
    }

    public static TextWriter WriterOf(PendingFile file) =>
        new StreamWriter(file.Stream, new UTF8Encoding(false), 1 << 14, leaveOpen: true);
}
