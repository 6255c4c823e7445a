using System.CommandLine;
using System.Text.Json.Nodes;
using HepBGpu.Analysis;
using HepBGpu.Analysis.States;
using HepBGpu.Cli.Analyses;
using HepBGpu.Cli.Terminal;
using HepBGpu.Core;
using HepBGpu.Models.Expressions;
using HepBGpu.Results.Files;
using HepBGpu.Scenarios;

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
                Depth? depth = parsed.GetValue(only) switch
                {
                    "r0" => Depth.R0,
                    "thresholds" => Depth.Thresholds,
                    _ => null,
                };
                if (
                    input.Plot is not null
                    && (
                        depth is not null
                        || parsed.GetValue(output) is not null
                        || input.Study.Model.Compartments.All(compartment => compartment.Axis == Axis.None)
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
                    return AnalyseSweep(session, input, depth ?? Depth.States, path);
                }
                AnalyseOne(session, input, depth ?? Depth.Eigenvalues);
                return ExitStatus.Done;
            }
        );
        return command;
    }

    private static void AnalyseOne(Session session, AnalysisInput input, Depth depth)
    {
        Study study = input.Study;
        if (study.Design.Count > 1)
        {
            throw new InputException(
                $"{study.Source.Name}: this is a sweep of {study.Design.Count} members, "
                    + "so its analysis needs a file. Add -o OUT.h5."
            );
        }
        MemberAnalysis analysis = MemberAnalysis.Of(study, input.Year, depth);
        if (input.Json)
        {
            session.WriteJson(AnalysisReport.ToJson(study, analysis, depth));
        }
        else
        {
            AnalysisReport.WriteTable(session, study, analysis, depth);
        }
        input.Plot?.Invoke(AnalysisCharts.Profiles(study, analysis));
        RemarkReport.Write(session, analysis.Remarks);
        if (analysis.ErrorEstimate > study.Grid.Tolerance)
        {
            session.Error.WriteLine("warning: on the finest mesh, the error estimate is still above the tolerance");
        }
    }

    private static int AnalyseSweep(Session session, AnalysisInput input, Depth depth, string path)
    {
        Study study = input.Study;
        var sweep = new AnalysedSweep(study, depth, input.Year);
        using var file = new PendingFile(path, input.Overwrite, study.InputPaths);
        using var meter = new ProgressMeter(session, study.Design.Count);
        sweep.Write(file.Stream, input.Parallel, meter);
        file.Publish();
        meter.Dispose();
        if (input.Json)
        {
            session.WriteJson(
                new JsonObject
                {
                    ["output"] = path,
                    ["members"] = study.Design.Count,
                    ["failed"] = sweep.Failures.Values.Sum(),
                    ["seconds"] = meter.Seconds,
                }.WithRemarks(sweep.Remarks.Keys)
            );
        }
        else
        {
            session.Output.WriteLine(
                $"{path}: {Amounts.Members(study.Design.Count)} analysed in {Amounts.Seconds(meter.Seconds)}"
            );
        }
        foreach ((MemberStatus status, long count) in sweep.Failures)
        {
            session.Error.WriteLine(
                $"warning: {Amounts.Members(count)} failed with status {(int)status} "
                    + $"({StatusText.Name(status)}): {StatusText.Advice(status)}"
            );
        }
        foreach ((Remark remark, long count) in sweep.Remarks)
        {
            RemarkReport.Write(session, [remark], $"for {Amounts.Members(count)}, ");
        }
        return sweep.Failures.Count == 0 ? ExitStatus.Done : ExitStatus.FailedMembers;
    }
}
