using System.CommandLine;
using HepBGpu.Analysis.Countries;
using HepBGpu.Core;

namespace HepBGpu.Cli.Commands;

/// <summary>The argument and options of the commands that work through countries.</summary>
internal sealed class CountryArguments
{
    private readonly Argument<string[]> names = new("COUNTRY")
    {
        Description = "ISO3 codes or names, such as GMB or Senegal.",
    };
    private readonly Option<bool> all;
    private readonly Option<string> data;
    private readonly Option<int?> threads;

    public CountryArguments(Command command)
    {
        command.Add(names);
        all = command.With(new Option<bool>("--all") { Description = "Every country that the public files allow." });
        data = command.With(
            new Option<string>("--data")
            {
                Description = "The folder that `hepb data get` filled.",
                HelpName = "DIR",
                Required = true,
            }
        );
        threads = command.WithThreads();
    }

    public Country[] Countries(ParseResult parsed)
    {
        string[] given = parsed.GetValue(names) ?? [];
        if (Array.Find(given, name => name.StartsWith('-')) is string option)
        {
            throw new InputException($"{Location.Printable(option)} is not an option of this command. See --help.");
        }
        if (parsed.GetValue(all) == given.Length > 0)
        {
            throw new InputException("Name some countries, as in GMB Senegal, or pass --all; but not both.");
        }
        return given.Length > 0 ? CountryScenario.Find(given) : [.. CountryScenario.Modelled];
    }

    public string Folder(ParseResult parsed) => parsed.GetRequiredValue(data);

    public int? Threads(ParseResult parsed) => parsed.GetValue(threads);
}
