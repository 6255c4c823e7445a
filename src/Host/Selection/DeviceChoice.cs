using System.Globalization;
using HepBGpu.Core;
using HepBGpu.Host.Devices;
using HepBGpu.Kernels.Gpu;
using HepBGpu.Solver;

namespace HepBGpu.Host.Selection;

/// <summary>
/// Opens the devices that <c>--device</c> names. One that is missing or faulty is an error, never a fallback.
/// </summary>
internal static class DeviceChoice
{
    private static readonly string[] Names = ["auto", "cpu", "cuda", "opencl", "ilgpu-cpu"];

    public static DeviceSet Choose(TransientProblem problem, DeviceRequest request, CancellationToken cancellation) =>
        Choose(problem, request, request.Catalogue ?? new DeviceCatalogue(), cancellation);

    public static DeviceSet Choose(
        TransientProblem problem,
        DeviceRequest request,
        DeviceCatalogue catalogue,
        CancellationToken cancellation
    )
    {
        if (request.Name == "auto")
        {
            (DeviceSet picked, string reason) = new AutoChoice(problem, request, catalogue, cancellation).Pick();
            (picked.Threads, picked.Log, picked.FallsBack) = (request.Threads, request.Log, true);
            request.Log?.Invoke($"device: {picked.Description}, because {reason}");
            return picked;
        }

        var set = new DeviceSet { Threads = request.Threads, Log = request.Log };
        try
        {
            foreach (
                GpuInfo? info in request
                    .Name.Split(',', StringSplitOptions.TrimEntries)
                    .SelectMany(name => Find(name, catalogue))
                    .Distinct()
            )
            {
                set.Add(
                    info is null
                        ? new CpuDevice(request.Threads)
                        : Open(problem, info, request.IsSingle, catalogue, cancellation, out string? refusal)
                            ?? throw new InputException($"{refusal}. --device cpu always works.")
                );
            }
            return set;
        }
        catch
        {
            set.Dispose();
            throw;
        }
    }

    /// <summary>Opens an accelerator, and checks it against the CPU. Null if it is refused.</summary>
    public static Device? Open(
        TransientProblem problem,
        GpuInfo info,
        bool single,
        DeviceCatalogue catalogue,
        CancellationToken cancellation,
        out string? refusal
    )
    {
        string? fault = info.Problem
            ?? (single || info.HasDouble ? null : "it has no double precision. Pass --precision f32");
        Device? device = null;
        try
        {
            device = fault is null ? catalogue.Open(info) : null;
            fault ??= info.Kind == GpuKind.Simulator ? null : DeviceCheck.Fault(problem, device!, single, cancellation);
        }
        catch (OperationCanceledException)
        {
            device?.Dispose();
            throw;
        }
        catch (Exception caught)
        {
            fault = DriverErrors.Explain(caught)
                ?? $"its driver failed: {caught.GetBaseException().Message.TrimEnd('.')}";
        }
        refusal = fault is null ? null : $"{DeviceCatalogue.NameOf(info)} ({info.Model}) cannot be used: {fault}";
        if (refusal is not null)
        {
            device?.HasFailed = true;
            device?.Dispose();
            return null;
        }
        return device;
    }

    /// <summary>The accelerators that a name means; null stands for the CPU path.</summary>
    private static List<GpuInfo?> Find(string name, DeviceCatalogue catalogue)
    {
        (string family, string number) = name.Split(':', 2) is [string first, string second]
            ? (first, second)
            : (name, "0");
        if (name == "cpu")
        {
            return [null];
        }
        bool isIndex = int.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out int index);
        GpuKind kind = family switch
        {
            "cuda" when isIndex || number == "all" => GpuKind.Cuda,
            "opencl" when isIndex || number == "all" => GpuKind.OpenCL,
            _ when name == "ilgpu-cpu" => GpuKind.Simulator,
            _ => throw new InputException(
                $"unknown device '{Location.Printable(name)}'. "
                    + (
                        Names.Contains(family)
                            ? "Use auto alone, or any of cpu, cuda[:N|:all], opencl[:N|:all] and ilgpu-cpu."
                            : Spelling.Suggest(family, Names)
                    )
            ),
        };
        List<GpuInfo> found = catalogue.List(kind);
        if (index >= found.Count)
        {
            string reason =
                found.Count == 0 ? catalogue.WhyNone(kind) : $"the last is {DeviceCatalogue.NameOf(found[^1])}";
            throw new InputException(
                $"there is no device {name}: {reason}. `hepb devices` lists those that there are."
            );
        }
        return isIndex ? [found[index]] : [.. found];
    }
}
