using HepBGpu.Core;
using HepBGpu.Host.Devices;
using HepBGpu.Kernels.Gpu;
using HepBGpu.Solver;

namespace HepBGpu.Host.Selection;

/// <summary>Picks a GPU only when it has beaten the CPU path on the sweep's own members.</summary>
internal sealed class AutoChoice(
    TransientProblem problem,
    DeviceRequest request,
    DeviceCatalogue catalogue,
    CancellationToken cancellation
)
{
    /// <summary>A GPU must win by more than timing noise.</summary>
    private const double Margin = 1.2;
    private const double LongestCpuTrial = 20;

    private static readonly GpuKind[] Kinds = [GpuKind.Cuda, GpuKind.OpenCL];

    private readonly bool single = request.IsSingle;
    private readonly long members = problem.Study.Design.Count;

    /// <summary>Starting a driver and compiling for it takes seconds, which a shorter sweep cannot win back.</summary>
    public double ShortestGpuJob { get; init; } = 10;

    public (DeviceSet Devices, string Reason) Pick()
    {
        var cpu = new CpuDevice(request.Threads);
        if (!Array.Exists(Kinds, catalogue.HasDriver))
        {
            return (new(cpu), "no GPU driver is installed");
        }
        long round = (long)cpu.Workers * cpu.MembersAtOnce(single);
        if (members <= 32 * round)
        {
            return (new(cpu), "the sweep is too small to fill a GPU");
        }
        double cpuThroughput = Throughput.OfCpu(problem, cpu, single, LongestCpuTrial, cancellation)
            ?? round / LongestCpuTrial;
        if (members / cpuThroughput < ShortestGpuJob)
        {
            return (new(cpu), "the CPU will finish before a GPU is worth starting");
        }

        List<string> refusals = [];
        List<GpuInfo> candidates = [.. Kinds.SelectMany(catalogue.List)];
        (GpuInfo Info, double Throughput)? best = null;
        foreach (GpuInfo info in candidates.DistinctBy(info => (info.Kind, info.Model)))
        {
            if (
                ThroughputIfFaster(info, cpuThroughput, refusals) is double throughput
                && throughput > (best?.Throughput ?? 0)
            )
            {
                best = (info, throughput);
            }
        }

        // Cards of one model give the same bits, so they can share the run.
        List<Device> sameModel =
        [
            .. candidates
                .Where(info => (info.Kind, info.Model) == (best?.Info.Kind, best?.Info.Model))
                .Select(info => TryOpen(info, refusals))
                .OfType<Device>(),
        ];
        if (sameModel.Count == 0)
        {
            return (new(cpu), refusals.Count == 0 ? "the drivers report no GPU" : string.Join("; ", refusals));
        }
        double speedup = Math.Round(best!.Value.Throughput / cpuThroughput, 1);
        return (
            new(sameModel),
            $"one of these ran {Numbers.Show(speedup)} times as fast as the CPU on the first members"
        );
    }

    /// <summary>
    /// The device's throughput, if it beats the CPU. A slower one is stopped when the CPU would have finished.
    /// </summary>
    private double? ThroughputIfFaster(GpuInfo info, double cpuThroughput, List<string> refusals)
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
        long sample = Math.Min(
            members / 16,
            (long)Math.Max(device.Workers * device.MembersAtOnce(single), cpuThroughput)
        );
        double? throughput = Throughput.Measure(
            problem,
            device,
            single,
            sample,
            sample / (Margin * cpuThroughput),
            cancellation
        );
        if (throughput >= Margin * cpuThroughput)
        {
            return throughput;
        }
        refusals.Add(
            $"{device.Name} was no faster on the first members" + (single ? "" : " (it may be with --precision f32)")
        );
        return null;
    }

    private Device? TryOpen(GpuInfo info, List<string> refusals)
    {
        try
        {
            return DeviceChoice.Open(problem, info, single, catalogue, cancellation);
        }
        catch (InputException refusal)
        {
            refusals.Add(refusal.Message[..refusal.Message.LastIndexOf(". --device", StringComparison.Ordinal)]);
            return null;
        }
    }
}
