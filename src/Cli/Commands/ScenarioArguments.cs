using System.CommandLine;
using HepBGpu.Cli.Terminal;

namespace HepBGpu.Cli.Commands;

/// <summary>The argument and options of every command that reads a scenario.</summary>
internal sealed class ScenarioArguments
{
    private readonly Argument<string> path = new("SCENARIO")
    {
        Description = "A scenario file (TOML). `hepb new MODEL` prints one.",
    };
    private readonly Option<string[]> settings = new("--set")
    {
        Description = "Override a parameter or a key, as in contact=0.4 or grid.years=50. May be repeated.",
        HelpName = "NAME=VALUE",
    };

    private readonly Option<string?> data = new("--data")
    {
        Description = "Look for the scenario's data files here first.",
        HelpName = "DIR",
    };

    private readonly Session session;

    public ScenarioArguments(Command command, Session session)
    {
        this.session = session;
        command.Add(path);
        command.Add(settings);
        command.Add(data);
    }

    public Scenario Load(ParseResult parsed) => Scenario.Load(parsed.GetRequiredValue(path), Options(parsed));

    public Scenario LoadForAnalysis(ParseResult parsed) =>
        Scenario.LoadForAnalysis(parsed.GetRequiredValue(path), Options(parsed));

    public bool HasSettings(ParseResult parsed) => parsed.GetResult(settings) is { Implicit: false };

    private ScenarioOptions Options(ParseResult parsed) =>
        new()
        {
            Settings = parsed.GetValue(settings) ?? [],
            DataDirectory = parsed.GetValue(data),
            Log = session.Error.WriteLine,
            Texts = session.Scenarios,
        };
}
