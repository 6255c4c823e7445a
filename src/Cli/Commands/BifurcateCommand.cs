using System.CommandLine;
using HepBGpu.Cli.Analyses;
using HepBGpu.Cli.Plotting;
using HepBGpu.Cli.Terminal;

namespace HepBGpu.Cli.Commands;

internal static class BifurcateCommand
{
    public static Command Create(Session session)
    {
        var command = new Command(
            "bifurcate",
            "Follow every steady state over a range of one parameter: thresholds, "
                + "folds and changes of stability. A second parameter gives a map."
        );
        var arguments = new AnalysisArguments(command, session);
        RangeOptions first = WithRange(
            command,
            "--parameter",
            "--from",
            "--to",
            "The parameter to vary.",
            required: true
        );
        RangeOptions second = WithRange(
            command,
            "--second",
            "--second-from",
            "--second-to",
            "A second parameter, for a map of how many endemic states there are.",
            required: false
        );
        Option<int> cells = command.With(
            new Option<int>("--cells")
            {
                Description = "The map's cells along each side.",
                HelpName = "N",
                DefaultValueFactory = _ => BifurcateOptions.UsualCells,
            }
        );
        Option<double?> at = command.With(
            new Option<double?>("--at")
            {
                Description = "The parameter's value for the G(force) curve; by default the scenario's.",
                HelpName = "X",
            }
        );
        arguments.SetAction(
            (parsed, input) =>
            {
                BifurcateResult result = Hepb.Bifurcate(
                    input.Scenario,
                    parsed.GetRequiredValue(first.Name)!,
                    parsed.GetRequiredValue(first.From)!.Value,
                    parsed.GetRequiredValue(first.To)!.Value,
                    new BifurcateOptions
                    {
                        Second = parsed.GetValue(second.Name),
                        SecondFrom = parsed.GetValue(second.From),
                        SecondTo = parsed.GetValue(second.To),
                        Cells = parsed.GetValue(cells),
                        At = parsed.GetValue(at),
                        Freeze = input.Freeze,
                        Threads = input.Threads,
                        Progress = input.Watcher,
                        Log = input.Watcher.Log,
                        Watcher = input.Watcher,
                    },
                    session.Cancellation
                );
                var report = new DiagramReport(result);
                input.Watcher.Show(() => report.Write(session, input.Json));
                input.Watcher.Plot(() =>
                    new Figure([
                        AnalysisCharts.Branches(report.Diagram, report.Shown),
                        AnalysisCharts.GCurve(report),
                        .. report.Map is null ? [] : (Chart[])[AnalysisCharts.Regions(report.Map)],
                    ])
                );
                return ExitStatus.Done;
            }
        );
        return command;
    }

    private static RangeOptions WithRange(
        Command command,
        string name,
        string from,
        string to,
        string description,
        bool required
    )
    {
        Option<string?> parameter = command.With(
            new Option<string?>(name)
            {
                Description = description,
                HelpName = "NAME",
                Required = required,
            }
        );
        Option<double?> low = command.With(
            new Option<double?>(from)
            {
                Description = "One end of its range.",
                HelpName = "X",
                Required = required,
            }
        );
        Option<double?> high = command.With(
            new Option<double?>(to)
            {
                Description = "The other end.",
                HelpName = "Y",
                Required = required,
            }
        );
        return new RangeOptions(parameter, low, high);
    }

    private sealed record RangeOptions(Option<string?> Name, Option<double?> From, Option<double?> To);
}
