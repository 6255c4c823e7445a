using System.CommandLine;
using HepBGpu.Analysis.Bifurcation;
using HepBGpu.Cli.Analyses;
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
        Func<ParseResult, ParameterRange?> first = WithRange(
            command,
            "--parameter",
            "--from",
            "--to",
            "The parameter to vary.",
            required: true
        );
        Func<ParseResult, ParameterRange?> second = WithRange(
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
                DefaultValueFactory = _ => 25,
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
                arguments.NoteUnusedSweep(input.Study);
                (ParameterRange range, ParameterRange? other) = (first(parsed)!, second(parsed));
                double own = input
                    .Study.Model.Parameters.FirstOrDefault(parameter => parameter.Name == range.Name)
                    ?.Value
                    ?? double.NaN;
                double value = parsed.GetValue(at) ?? (own >= range.From && own <= range.To ? own : range.At(0.5));
                var diagram = new Diagram(input.Study, range, input.Year, input.Parallel);
                if (!(value >= range.From && value <= range.To))
                {
                    throw new InputException("--at must lie between --from and --to.");
                }
                using var meter = new ProgressMeter(session, (long)parsed.GetValue(cells) * parsed.GetValue(cells));
                RegionMap? map = other is null
                    ? null
                    : RegionMap.Of(
                        input.Study,
                        range,
                        other,
                        parsed.GetValue(cells),
                        input.Year,
                        input.Parallel,
                        meter
                    );
                meter.Dispose();
                var report = new DiagramReport(diagram, value, diagram.ForceCurveAt(value), map);
                if (input.Json)
                {
                    session.WriteJson(report.ToJson());
                }
                else
                {
                    report.WriteTable(session);
                }
                input.Plot?.Invoke([
                    AnalysisCharts.Branches(diagram, report.Shown),
                    AnalysisCharts.GCurve(report),
                    .. map is null ? [] : (Plotting.Chart[])[AnalysisCharts.Regions(map)],
                ]);
                RemarkReport.Write(session, report.Remarks);
                return ExitStatus.Done;
            }
        );
        return command;
    }

    private static Func<ParseResult, ParameterRange?> WithRange(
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
        return parsed =>
            (parsed.GetValue(parameter), parsed.GetValue(low), parsed.GetValue(high)) switch
            {
                (string chosen, double x, double y) => new ParameterRange(chosen, Math.Min(x, y), Math.Max(x, y)),
                (null, null, null) => null,
                _ => throw new InputException($"{name}, {from} and {to} go together. Give all three."),
            };
    }
}
