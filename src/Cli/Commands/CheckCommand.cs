using System.CommandLine;
using System.Text.Json.Nodes;
using HepBGpu.Cli.Terminal;
using HepBGpu.Core;
using HepBGpu.Scenarios;

namespace HepBGpu.Cli.Commands;

internal static class CheckCommand
{
    public static Command Create(Session session)
    {
        var command = new Command(
            "check",
            "Validate a scenario, and estimate its time on the CPU, its memory and its file size."
        );
        var input = new ScenarioArguments(command, session);
        Func<ParseResult, Precision> precision = command.WithPrecision();
        (Option<int?> threads, Option<bool> json) = (command.WithThreads(), command.WithJson());
        command.SetAction(parsed =>
        {
            Scenario scenario = input.Load(parsed);
            Study study = scenario.Study;
            CostEstimate estimate = CostEstimate.Of(
                scenario,
                parsed.GetValue(threads),
                precision(parsed) == Precision.F32,
                session.Cancellation
            );
            if (parsed.GetValue(json))
            {
                session.WriteJson(
                    new JsonObject
                    {
                        ["model"] = study.ModelName,
                        ["members"] = scenario.Members,
                        ["swept"] = new JsonArray([.. scenario.SweptParameters.Select(name => (JsonNode)name)]),
                        ["series"] = new JsonArray([.. scenario.Series.Select(name => (JsonNode)name)]),
                        ["outputs"] = study.Grid.Outputs,
                        ["profiles"] = study.Grid.ProfileOutputs.Length,
                        ["estimated_seconds"] = estimate.Seconds,
                        ["seconds_is_lower_bound"] = estimate.IsLowerBound,
                        ["estimated_memory_bytes"] = estimate.MemoryBytes,
                        ["estimated_file_bytes"] = estimate.FileBytes,
                    }
                );
                return;
            }
            session.WriteTable(
                ["scenario", $"{study.Source.Name} is valid"],
                ["model", $"{study.ModelName}: {study.Syntax.Title}".TrimEnd(':', ' ')],
                [
                    "members",
                    scenario.Members
                        + (
                            scenario.SweptParameters.Count == 0
                                ? ""
                                : $", varying {string.Join(", ", scenario.SweptParameters)}"
                        ),
                ],
                ["series", $"{string.Join(", ", scenario.Series)}, at {study.Grid.Outputs} times"],
                [
                    "profiles",
                    study.Grid.KeepsProfiles
                        ? $"{study.Grid.ProfileAges} ages, at {study.Grid.ProfileOutputs.Length} times"
                        : "none",
                ],
                [
                    "accuracy",
                    study.Grid.FixedStepsPerOutput is int steps
                        ? $"fixed step {Numbers.Show(study.Grid.Every / steps)}"
                        : $"tolerance {Numbers.Show(study.Grid.Tolerance)}",
                ],
                [
                    "time",
                    $"{(estimate.IsLowerBound ? "more than" : "about")} {Amounts.Seconds(estimate.Seconds)} on "
                        + "the CPU, estimated from the first members",
                ],
                ["memory", $"about {Amounts.Bytes(estimate.MemoryBytes)}"],
                ["file size", $"about {Amounts.Bytes(estimate.FileBytes)}"]
            );
        });
        return command;
    }
}
