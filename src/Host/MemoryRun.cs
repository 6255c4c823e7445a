using HepBGpu.Host.Batches;
using HepBGpu.Host.Devices;
using HepBGpu.Host.Selection;
using HepBGpu.Results;
using HepBGpu.Results.Writers;

namespace HepBGpu;

/// <summary>A run that hands over the arrays of its file, and writes none.</summary>
internal static class MemoryRun
{
    public static RunSummary Run(
        Scenario scenario,
        IArrayWriter writer,
        RunOptions options,
        CancellationToken cancellation
    )
    {
        (long first, long end) = Shard.Range(options.Shard, scenario.Members);
        DeviceRequest request = options.DeviceRequest with { Range = (first, end) };
        using DeviceSet devices = DeviceChoice.Choose(scenario.Problem, request, cancellation);
        using var ensemble = new Ensemble(scenario.Problem, devices, options.IsSingle, first, end, cancellation);
        var arrays = new RunArrays(writer, scenario.Schema(options.IsSingle, options.Shard), first);
        arrays.WriteCoordinates();
        var summary = new RunSummary(devices.Description);
        foreach (Batch batch in summary.Collect(ensemble, options))
        {
            arrays.Write(batch);
        }

        // The CPU may have stepped in.
        summary.Device = devices.Description;
        writer.Describe(AttributeNames.Device, summary.Device);
        return summary;
    }
}
