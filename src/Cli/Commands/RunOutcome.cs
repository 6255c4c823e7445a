using System.Text.Json.Nodes;
using HepBGpu.Cli.Terminal;
using HepBGpu.Core;
using HepBGpu.Host.Batches;
using HepBGpu.Scenarios;

namespace HepBGpu.Cli.Commands;

/// <summary>
/// How <c>run</c> and <c>merge</c> end: a line or JSON, a warning for each cause of failure, and the exit status.
/// </summary>
internal static class RunOutcome
{
    public static int Report(
        Session session,
        RunSummary summary,
        string path,
        string how,
        double seconds,
        bool json,
        Study? study = null
    )
    {
        long failed = summary.Failures.Values.Sum();
        string Cause(MemberStatus status) =>
            study is null
                ? StatusText.Advice(status)
                : FailureCause.Of(study, status, summary.FirstFailed[status], session.Cancellation);
        if (json)
        {
            session.WriteJson(
                new JsonObject
                {
                    ["output"] = path,
                    ["device"] = summary.Device,
                    ["members"] = summary.Members,
                    ["resumed"] = summary.Resumed,
                    ["failed"] = failed,
                    ["failures"] = new JsonObject(
                        summary.Failures.Select(failure =>
                            KeyValuePair.Create(StatusText.Name(failure.Key), (JsonNode?)failure.Value)
                        )
                    ),
                    ["largest_error_estimate"] = summary.LargestErrorEstimate,
                    ["seconds"] = seconds,
                }
            );
        }
        else
        {
            session.Output.WriteLine(
                $"{path}: {Numbers.Members(summary.Members)}{how}"
                    + (
                        failed < summary.Members
                            ? $"; largest error estimate {summary.LargestErrorEstimate:0.0e+0}"
                            : ""
                    )
            );
        }
        foreach ((MemberStatus status, long count) in summary.Failures)
        {
            session.Error.WriteLine(
                $"warning: {Numbers.Members(count)} failed with status {(int)status} "
                    + $"({StatusText.Name(status)}), first member {summary.FirstFailed[status]}: "
                    + Cause(status)
            );
        }
        return failed == 0 ? ExitStatus.Done : ExitStatus.FailedMembers;
    }
}
