using BenchmarkDotNet.Attributes;

namespace HepBGpu.Bench;

/// <summary>The SIMD kernel alone: 16 members over 100 years on one mesh and one thread.</summary>
public class KernelBenchmarks
{
    private const int Members = 16;

    private readonly Workload[] workloads =
    [
        new(single: false, portable: false),
        new(single: true, portable: false),
        new(single: false, portable: true),
    ];

    [Benchmark(Baseline = true, OperationsPerInvoke = Members)]
    public void F64() => Run(workloads[0]);

    [Benchmark(OperationsPerInvoke = Members)]
    public void F32() => Run(workloads[1]);

    [Benchmark(OperationsPerInvoke = Members)]
    public void F64PortableVectors() => Run(workloads[2]);

    [GlobalCleanup]
    public void Release() => Array.ForEach(workloads, workload => workload.Dispose());

    private static void Run(Workload workload)
    {
        for (int done = 0; done < Members; done += workload.Count)
        {
            workload.Run();
        }
    }
}
