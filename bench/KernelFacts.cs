using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text.Json.Nodes;
using HepBGpu.Host.Devices;
using HepBGpu.Host.Selection;
using HepBGpu.Kernels;
using HepBGpu.Kernels.Arithmetic;
using HepBGpu.Kernels.Gpu;
using HepBGpu.Models;
using HepBGpu.Solver;

namespace HepBGpu.Bench;

/// <summary>
/// What the results script needs from inside the engine: every kernel's PTX, the kernel's throughput, and the CPU's
/// peak.
/// </summary>
internal static class KernelFacts
{
    private const int Rounds = 200;
    private const int Chains = 10;
    private const int Links = 200_000;

    public static void Write(string folder)
    {
        // Taking turns, and the best of each, keeps other load on the machine out of the ratio.
        using var workload = new Workload(single: false, portable: false);
        double kernel = double.PositiveInfinity;
        double peak = double.PositiveInfinity;
        for (int round = 0; round < Rounds; round++)
        {
            kernel = Math.Min(kernel, Time(workload.Run));
            peak = Math.Min(
                peak,
                Time(() =>
                    _ = Vector512.IsHardwareAccelerated
                        ? MultiplyAdds<Vector512<double>, Vector512Arithmetic<double>>(kernel)[0]
                        : MultiplyAdds<Vector<double>, VectorArithmetic<double>>(kernel)[0]
                )
            );
        }

        using var counter = new CountingDevice();
        Throughput.Measure(
            Workload.Problem,
            counter,
            single: false,
            Workload.Benchmark.Members,
            double.PositiveInfinity,
            CancellationToken.None
        );
        File.WriteAllText(
            Path.Combine(folder, "facts.json"),
            new JsonObject
            {
                ["ns_per_node_stage"] = 1e9 * kernel / workload.NodeStages,
                ["ns_per_fma"] = 1e9 * peak / (Chains * Links),
                ["lanes"] = workload.Count,
                ["compartments"] = Workload.Problem.Program.Compartments.Count,
                ["node_stages_per_member"] = counter.NodeStages / Workload.Benchmark.Members,
            }.ToJsonString()
        );

        WritePtx(folder, "benchmark", Workload.Problem);
        foreach (string model in BuiltInModels.Names)
        {
            WritePtx(folder, model, Scenario.Parse($"model = \"{model}\"").Problem);
        }
    }

    private static void WritePtx(string folder, string name, TransientProblem problem)
    {
        foreach (
            (bool single, bool onChip) in ((bool, bool)[])[(false, true), (false, false), (true, true), (true, false)]
        )
        {
            foreach (int architecture in (int[])[70, 80, 89])
            {
                File.WriteAllText(
                    Path.Combine(
                        folder,
                        $"{name}.{(single ? "f32" : "f64")}.{(onChip ? "chip" : "global")}.sm_{architecture}.ptx"
                    ),
                    PtxCompiler.Compile(problem.Cell(NumberType.Scalar(single)), single, onChip, architecture)
                );
            }
        }
    }

    private static double Time(Action action)
    {
        long started = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(started).TotalSeconds;
    }

    /// <summary>
    /// Ten independent chains cover the latency of two multiply-add units. Any call in here would move them from
    /// registers to the stack.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static T MultiplyAdds<T, TMath>(double seed)
        where TMath : struct, IVectorArithmetic<T, double>
    {
        T x = TMath.Broadcast(seed);
        T a = x;
        T b = TMath.Add(a, x);
        T c = TMath.Add(b, x);
        T d = TMath.Add(c, x);
        T e = TMath.Add(d, x);
        T f = TMath.Add(e, x);
        T g = TMath.Add(f, x);
        T h = TMath.Add(g, x);
        T i = TMath.Add(h, x);
        T j = TMath.Add(i, x);
        for (int link = 0; link < Links; link++)
        {
            a = TMath.MultiplyAdd(x, x, a);
            b = TMath.MultiplyAdd(x, x, b);
            c = TMath.MultiplyAdd(x, x, c);
            d = TMath.MultiplyAdd(x, x, d);
            e = TMath.MultiplyAdd(x, x, e);
            f = TMath.MultiplyAdd(x, x, f);
            g = TMath.MultiplyAdd(x, x, g);
            h = TMath.MultiplyAdd(x, x, h);
            i = TMath.MultiplyAdd(x, x, i);
            j = TMath.MultiplyAdd(x, x, j);
        }
        return TMath.MultiplyAdd(
            TMath.MultiplyAdd(a, b, c),
            TMath.MultiplyAdd(d, e, f),
            TMath.MultiplyAdd(g, h, TMath.Add(i, j))
        );
    }

    /// <summary>The CPU path on one thread, counting the work of every mesh that the members visit.</summary>
    private sealed class CountingDevice : Device
    {
        private readonly CpuDevice cpu = new(threads: 1);

        public double NodeStages { get; set; }
        public override string Name => cpu.Name;
        public override string Description => cpu.Description;
        public override bool HasDouble => cpu.HasDouble;
        public override int Block => cpu.Block;
        public override int Workers => cpu.Workers;
        public override long BatchBytes => cpu.BatchBytes;

        public override int MembersAtOnce(bool single) => cpu.MembersAtOnce(single);

        public override IRunner CreateRunner(TransientProblem problem, bool single) =>
            new CountingRunner(this, cpu.CreateRunner(problem, single));
    }

    private sealed class CountingRunner(CountingDevice device, IRunner runner) : IRunner
    {
        public void Run(KernelPlan plan, IMemberRecords members, CancellationToken cancellation)
        {
            device.NodeStages += members.Count * Workload.CountNodeStages(plan);
            runner.Run(plan, members, cancellation);
        }

        public void Dispose() => runner.Dispose();
    }
}
