using BenchmarkDotNet.Attributes;

namespace HepBGpu.Bench;

/// <summary>The SIMD kernel alone: members over 100 years on one level and one thread.</summary>
public class KernelBenchmarks
{
    private readonly Workload[] workloads =
    [
        new(single: false, portable: false),
        new(single: true, portable: false),
        new(single: false, portable: true),
    ];

    [Benchmark(Baseline = true, OperationsPerInvoke = Workload.Members)]
    public void F64() => workloads[0].Run();

    [Benchmark(OperationsPerInvoke = Workload.Members)]
    public void F32() => workloads[1].Run();

    [Benchmark(OperationsPerInvoke = Workload.Members)]
    public void F64PortableVectors() => workloads[2].Run();

    [GlobalCleanup]
    public void Release() => Array.ForEach(workloads, workload => workload.Dispose());
}
