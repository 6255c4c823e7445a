using System.Text.Json.Nodes;
using HepBGpu.Cli.Commands;
using HepBGpu.Cli.Terminal;
using HepBGpu.Host.Devices;
using HepBGpu.Results.Writers;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Reading;

namespace HepBGpu.Cli.Serving;

/// <summary>A scenario that is read once, and run for each request on its own members or on the request's.</summary>
internal sealed class ServedModel : IDisposable
{
    private readonly KeptDevices devices = new(new DeviceCatalogue());
    private readonly ScenarioDraft draft;
    private Study? own;

    /// <summary>Reads and binds it, and prints what the client needs to know of it.</summary>
    public ServedModel(Request request, Session session)
    {
        CpuDevice.Prepare(IsSingle(request));
        draft = Scenario.Open(
            request.Text("load")!,
            new ScenarioOptions
            {
                Settings = request.List("set") ?? [],
                DataDirectory = request.Text("data"),
                Log = session.Error.WriteLine,
                Texts = session.Scenarios,
            }
        );
        Study study = Bind(request);
        session.WriteJson(
            new JsonObject
            {
                ["members"] = study.Design.Count,
                ["names"] = new JsonArray([.. study.Design.Names.Select(name => (JsonNode)name.Name)]),
                ["inputs"] = string.Join(' ', study.Inputs.Select(input => input.Hash)),
            }
        );
    }

    /// <summary>
    /// The results go to "output" if there is one, to "spill" if they pass "most_bytes", and otherwise to the client.
    /// </summary>
    public int Run(Request request, Session session, Channel channel)
    {
        Shard? shard = request.Text("shard") is string part ? Shard.Parse(part) : null;
        var scenario = new Scenario(Bind(request));
        (long first, long end) = Shard.Range(shard, scenario.Members);
        string? output = request.Text("output");
        using var meter = new ProgressMeter(session, end - first);
        var options = new RunOptions
        {
            Device = request.Text("device")!,
            Precision = IsSingle(request) ? Precision.F32 : Precision.F64,
            Threads = (int?)request.Whole("threads"),
            Overwrite = request.Flag("force"),
            Resume = request.Flag("resume"),
            Shard = shard,
            CheckpointInterval = output is null ? TimeSpan.Zero : new RunOptions().CheckpointInterval,
            Progress = meter,
            Resuming = meter.Skip,
            Solving = meter.RunAhead,
            Log = meter.Log,
            Catalogue = devices,
        };
        long bytes = RunWriter.Bytes(scenario.Schema(options.IsSingle, shard), end - first);
        output ??= bytes > request.Whole("most_bytes") ? request.Text("spill") : null;
        RunSummary summary = output is null
            ? Send(scenario, channel, options, session.Cancellation)
            : Sweep.Run(scenario, output, options, session.Cancellation);
        meter.Dispose();
        return RunOutcome.Report(session, summary, output ?? "", "", meter.Seconds, json: true, scenario.Study);
    }

    public void Dispose() => devices.Dispose();

    private static bool IsSingle(Request request) => request.Text("precision") == "f32";

    private static RunSummary Send(Scenario scenario, Channel channel, RunOptions options, CancellationToken stopped)
    {
        var sender = new ArraySender(channel);
        RunSummary summary = MemoryRun.Run(scenario, sender, options, stopped);
        sender.Finish();
        return summary;
    }

    private Study Bind(Request request) =>
        request.List("names") is string[] names
            ? Scenario.Vetted(draft.WithMembers(names, request.Numbers))
            : own ??= Scenario.Vetted(draft.WithOwnMembers());
}
