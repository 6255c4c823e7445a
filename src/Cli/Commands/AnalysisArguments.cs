using System.CommandLine;
using HepBGpu.Cli.Plotting;
using HepBGpu.Cli.Terminal;
using HepBGpu.Core;
using HepBGpu.Results.Files;
using HepBGpu.Scenarios;
using HepBGpu.Solver.Steady;

namespace HepBGpu.Cli.Commands;

internal sealed record AnalysisInput(Study Study, double? Year, ParallelOptions Parallel, bool Json, bool Overwrite)
{
    /// <summary>Saves charts as the figure, if one is wanted.</summary>
    public Action<List<Chart>>? Plot { get; init; }
}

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

    /// <summary>Sets what the command does. A population without a steady state counts as bad input.</summary>
    public void SetAction(Func<ParseResult, AnalysisInput, int> action) =>
        command.SetAction(parsed =>
        {
            if (
                parsed.GetValue(threads) is < 1 or > Limits.Threads
                || (parsed.GetValue(freeze) is double year && !double.IsFinite(year))
            )
            {
                throw new InputException($"--threads must be from 1 to {Limits.Threads}, and --freeze a finite year.");
            }
            var parallel = new ParallelOptions
            {
                MaxDegreeOfParallelism = parsed.GetValue(threads) ?? Environment.ProcessorCount,
                CancellationToken = session.Cancellation,
            };
            (Study study, string? path) = (scenario.Read(parsed), parsed.GetValue(plot));
            if (study.Overrides.FrozenAt is double held && parsed.GetValue(freeze) is double asked && asked != held)
            {
                throw new InputException(
                    $"{study.Source.Name}: [grid] holds the rates at {Numbers.Show(held)}, and --freeze at another "
                        + "year. Remove one of them."
                );
            }
            using PendingFile? figure = path is null
                ? null
                : Figure.Claim(path, parsed.GetValue(force), study.InputPaths);
            var input = new AnalysisInput(
                study,
                parsed.GetValue(freeze) ?? study.Overrides.FrozenAt,
                parallel,
                parsed.GetValue(json),
                parsed.GetValue(force)
            )
            {
                Plot = figure is null ? null : charts => new Figure(charts).Save(figure, path!),
            };
            try
            {
                return action(parsed, input);
            }
            catch (NoSteadyStateException fault)
            {
                throw new InputException($"{input.Study.Source.Name}: {fault.Message}");
            }
        });

    public void NoteUnusedSweep(Study study)
    {
        if (study.Design.Names.Count > 0)
        {
            session.Error.WriteLine(
                $"note: `{command.Name}` does not use the sweep; "
                    + "its parameters take their values from [parameters] or the model"
            );
        }
    }
}
