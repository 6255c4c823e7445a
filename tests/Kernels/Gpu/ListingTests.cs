using HepBGpu.Host.Devices;

namespace HepBGpu.Tests.Kernels.Gpu;

/// <summary>A driver starts on its first call, so CI runs this class alone, in a new process.</summary>
[Trait("Category", "Device")]
public sealed class ListingTests
{
    [SkippableFact]
    public async Task ThreadsThatAskAtOnceAllFindTheDevice()
    {
        Skip.If(Solve.Device is null or "cpu" or "ilgpu-cpu", "it needs a driver; set HEPB_DEVICE");
        const int threads = 8;
        using var start = new Barrier(threads);
        string[] List()
        {
            start.SignalAndWait();
            return [.. new DeviceCatalogue().GpuNames()];
        }

        string[][] found = await Task.WhenAll(
            Enumerable
                .Range(0, threads)
                .Select(_ =>
                    Task.Factory.StartNew(List, default, TaskCreationOptions.LongRunning, TaskScheduler.Default)
                )
        );
        Assert.All(found, names =>
            Assert.Contains(names, name => name.StartsWith(Solve.Device, StringComparison.Ordinal))
        );
    }
}
