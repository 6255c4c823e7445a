using HepBGpu.Core;
using HepBGpu.Host.Devices;
using HepBGpu.Kernels.Gpu;
using HepBGpu.Solver;

namespace HepBGpu.Host.Selection;

/// <summary>Picks a GPU only when it has beaten the CPU path on the job's own members.</summary>
internal sealed class AutoChoice(Job job, DeviceRequest request, DeviceCatalogue catalogue, CancellationToken cancellation)
{
    /// <summary>A GPU must win by more than timing noise.</summary>
    private const double Margin = 1.2;
    private const double LongestCpuTrial = 20;

    private static readonly GpuKind[] Kinds = [GpuKind.Cuda, GpuKind.OpenCL];

    private readonly bool single = request.IsSingle;
    private readonly long members = job.Study.Design.Count;

    /// <summary>Starting a driver and compiling for it takes seconds, which a shorter job cannot win back.</summary>
    public double ShortestGpuJob { get; init; } = 10;

    public (DeviceSet Devices, string Reason) Pick()
    {
        var cpu = new CpuDevice(request.Threads);
        if (!Array.Exists(Kinds, catalogue.HasDriver))
        {
            return (new(cpu), "no GPU driver is installed");
        }
        long round = (long)cpu.Workers * cpu.Quantum(single);
        if (members <= 32 * round)
        {
            return (new(cpu), "the sweep is too small to fill a GPU");
        }
        double cpuPace = Pace.OfCpu(job, cpu, single, LongestCpuTrial, cancellation) ?? round / LongestCpuTrial;
        if (members / cpuPace < ShortestGpuJob)
        {
            return (new(cpu), "the CPU will finish before a GPU is worth starting");
        }

        List<string> refusals = [];
        List<GpuInfo> candidates = [.. Kinds.SelectMany(catalogue.List)];
        (GpuInfo Info, double Pace)? best = null;
        foreach (GpuInfo info in candidates.DistinctBy(info => (info.Kind, info.Model)))
        {
            if (Race(info, cpuPace, refusals) is double pace && pace > (best?.Pace ?? 0))
            {
                best = (info, pace);
            }
        }

        // Cards of one model give the same bits, so they can share the run.
        List<Device> twins = [.. candidates.Where(info => (info.Kind, info.Model) == (best?.Info.Kind, best?.Info.Model)).Select(info => TryOpen(info, refusals)).OfType<Device>()];
        return twins.Count > 0
            ? (new(twins), $"one of these ran {Numbers.Show(Math.Round(best!.Value.Pace / cpuPace, 1))} times as fast as the CPU on the first members")
            : (new(cpu), refusals.Count == 0 ? "the drivers report no GPU" : string.Join("; ", refusals));
    }

    /// <summary>The device's pace, if it beats the CPU. A loser is stopped when the CPU would have finished.</summary>
    private double? Race(GpuInfo info, double cpuPace, List<string> refusals)
    {
        if (info.IsSoftware)
        {
            refusals.Add($"{DeviceCatalogue.NameOf(info)} is software on this CPU");
            return null;
        }
        using Device? device = TryOpen(info, refusals);
        if (device is null)
        {
            return null;
        }
        long entrants = Math.Min(members / 16, (long)Math.Max(device.Workers * device.Quantum(single), cpuPace));
        double? pace = Pace.Measure(job, device, single, entrants, entrants / (Margin * cpuPace), cancellation);
        if (pace >= Margin * cpuPace)
        {
            return pace;
        }
        refusals.Add($"{device.Name} was no faster on the first members" + (single ? "" : " (it may be with --precision f32)"));
        return null;
    }

    private Device? TryOpen(GpuInfo info, List<string> refusals)
    {
        try
        {
            return DeviceChoice.Open(job, info, single, catalogue, cancellation);
        }
        catch (InputException refusal)
        {
            refusals.Add(refusal.Message[..refusal.Message.LastIndexOf(". --device", StringComparison.Ordinal)]);
            return null;
        }
    }
}
