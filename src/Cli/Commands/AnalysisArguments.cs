using System.CommandLine;
using HepBGpu.Cli.Terminal;

namespace HepBGpu.Cli.Commands;

internal sealed record AnalysisInput(
    Scenario Scenario,
    double? Freeze,
    int? Threads,
    bool Json,
    bool Overwrite,
    AnalysisWatcher Watcher
);

/// <summary>What the commands that work on steady states have in common.</summary>
internal sealed class AnalysisArguments(Command command, Session session)
{
    private readonly ScenarioArguments scenario = new(command, session);
    private readonly Option<double?> freeze = command.With(
        new Option<double?>("--freeze")
        {
            Description = "Hold rates that vary in time at their values in this year.",
            HelpName = "YEAR",
        }
    );
    private readonly Option<string?> plot = command.With(
        new Option<string?>("--plot") { Description = "Also draw a figure.", HelpName = "FILE.png|svg" }
    );
    private readonly Option<bool> force = command.WithForce();
    private readonly Option<int?> threads = command.WithThreads();
    private readonly Option<bool> json = command.WithJson();

    public void SetAction(Func<ParseResult, AnalysisInput, int> action) =>
        command.SetAction(parsed =>
        {
            using var watcher = new AnalysisWatcher(session, parsed.GetValue(plot), parsed.GetValue(force));
            var input = new AnalysisInput(
                scenario.LoadForAnalysis(parsed),
                parsed.GetValue(freeze),
                parsed.GetValue(threads),
                parsed.GetValue(json),
                parsed.GetValue(force),
                watcher
            );
            return action(parsed, input);
        });
}
