using System.CommandLine;
using System.Text.Json.Nodes;
using HepBGpu.Cli.Analyses;
using HepBGpu.Cli.Plotting;
using HepBGpu.Cli.Terminal;
using HepBGpu.Core;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Cli.Commands;

internal static class AnalyzeCommand
{
    public static Command Create(Session session)
    {
        var command = new Command(
            "analyze",
            "Work out r0, r_control, the growth rate and every steady state, with its stability. "
                + "A sweep goes into an HDF5 file."
        );
        var arguments = new AnalysisArguments(command, session);
        Option<string?> output = command.With(
            new Option<string?>("--output", "-o")
            {
                Description = "The file to write; a sweep needs one.",
                HelpName = "OUT.h5",
            }
        );
        Option<string?> only = command.With(
            new Option<string?>("--only")
            {
                Description = "Stop after r0, or after r_control and the growth rate too. It is much faster.",
            }.AcceptOnlyFromAmong("r0", "thresholds")
        );
        arguments.SetAction(
            (parsed, input) =>
            {
                var options = new AnalyzeOptions
                {
                    Depth = parsed.GetValue(only) switch
                    {
                        "r0" => AnalysisDepth.R0,
                        "thresholds" => AnalysisDepth.Thresholds,
                        _ => AnalysisDepth.States,
                    },
                    Freeze = input.Freeze,
                    Overwrite = input.Overwrite,
                    Threads = input.Threads,
                    Progress = input.Watcher,
                    Log = input.Watcher.Log,
                    Watcher = input.Watcher,
                };
                if (
                    input.Watcher.WantsFigure
                    && (
                        options.Depth != AnalysisDepth.States
                        || parsed.GetValue(output) is not null
                        || input.Scenario.Study.Model.Compartments.All(compartment => compartment.Axis == Axis.None)
                    )
                )
                {
                    throw new InputException(
                        "--plot draws the age profiles of one member's steady states. "
                            + "It needs a compartment over age or tau, and goes with neither -o nor --only."
                    );
                }
                if (parsed.GetValue(output) is string path)
                {
                    AnalyzeSummary summary = Hepb.AnalyzeSweep(input.Scenario, path, options, session.Cancellation);
                    input.Watcher.Show(() => Write(session, input, summary, path));
                    return summary.Failures.Count == 0 ? ExitStatus.Done : ExitStatus.FailedMembers;
                }
                AnalyzeResult result = Hepb.Analyze(input.Scenario, options, session.Cancellation);
                input.Watcher.Show(() => AnalysisReport.Write(session, result, input.Json));
                input.Watcher.Plot(() => new Figure(AnalysisCharts.Profiles(result.Study, result.Analysis)));
                return ExitStatus.Done;
            }
        );
        return command;
    }

    private static void Write(Session session, AnalysisInput input, AnalyzeSummary summary, string path)
    {
        double seconds = input.Watcher.Seconds;
        if (input.Json)
        {
            session.WriteJson(
                new JsonObject
                {
                    ["output"] = path,
                    ["members"] = summary.Members,
                    ["failed"] = summary.Failures.Values.Sum(),
                    ["seconds"] = seconds,
                }.WithRemarks(summary.Remarks)
            );
        }
        else
        {
            session.Output.WriteLine(
                $"{path}: {Numbers.Members(summary.Members)} analysed in {Amounts.Seconds(seconds)}"
            );
        }
    }
}
