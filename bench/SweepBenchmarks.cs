using BenchmarkDotNet.Attributes;

namespace HepBGpu.Bench;

/// <summary>The whole benchmark sweep in a warm process: 1,024 members with error control, into an HDF5 file.</summary>
public class SweepBenchmarks
{
    private readonly string output = Path.GetTempFileName();

    [Benchmark(Baseline = true)]
    public RunSummary F64() => Run(Precision.F64, threads: null);

    [Benchmark]
    public RunSummary F32() => Run(Precision.F32, threads: null);

    [Benchmark]
    public RunSummary F64OneThread() => Run(Precision.F64, threads: 1);

    [GlobalCleanup]
    public void Remove() => File.Delete(output);

    private RunSummary Run(Precision precision, int? threads) =>
        Sweep.Run(
            Workload.Benchmark,
            output,
            new RunOptions
            {
                Device = "cpu",
                Precision = precision,
                Threads = threads,
                Overwrite = true,
            }
        );
}
