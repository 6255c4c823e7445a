using System.CommandLine;
using HepBGpu.Analysis.Countries;
using HepBGpu.Cli.Terminal;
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

    /// <summary>Countries share their files, so one warning may come from each, on any thread.</summary>
    public static Action<string> Once(Action<string> write)
    {
        HashSet<string> said = [];
        return message =>
        {
            lock (said)
            {
                if (said.Add(message))
                {
                    write(message);
                }
            }
        };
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
        Country[] chosen =
        [
            .. given.Length > 0
                ? given.Select(CountryList.Find).Distinct()
                : CountryList.All.Where(CountryScenario.CanModel),
        ];
        Array.ForEach(chosen, CountryScenario.RequireModel);
        return chosen;
    }

    public CountryData Data(ParseResult parsed, Action<string> log) => new(parsed.GetRequiredValue(data), log);

    public ParallelOptions Parallel(ParseResult parsed, Session session) =>
        new()
        {
            MaxDegreeOfParallelism = parsed.GetValue(threads) switch
            {
                null => Environment.ProcessorCount,
                >= 1 and <= Limits.Threads and int count => count,
                int count => throw new InputException($"--threads {count}: use from 1 to {Limits.Threads}."),
            },
            CancellationToken = session.Cancellation,
        };
}
