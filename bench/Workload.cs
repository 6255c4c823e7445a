using HepBGpu.Host.Devices;
using HepBGpu.Kernels;
using HepBGpu.Kernels.Scheme;
using HepBGpu.Solver;
using HepBGpu.Solver.Discretisation;

namespace HepBGpu.Bench;

/// <summary>One vector of the benchmark's first member, on the mesh that most members end on.</summary>
internal sealed class Workload : IMemberRecords, IDisposable
{
    private readonly double[] parameters;
    private readonly DiscreteProblem discrete;
    private readonly IRunner runner;

    public Workload(bool single, bool portable)
    {
        using var cpu = new CpuDevice(1, portable);
        parameters = Problem.Study.NewParameters();
        Problem.Study.Design.Rows(0).First().CopyTo(parameters, 0);
        discrete = Problem.Discretise(
            Problem.CoarsestMesh.Narrower().Narrower().WithHalfStep().WithHalfStep(),
            cpu.Block
        )!;
        (runner, Count) = (cpu.CreateRunner(Problem, single), cpu.MembersAtOnce(single));
    }

    public static Scenario Benchmark { get; } =
        Scenario.Load(Path.Combine(AppContext.BaseDirectory, "Reference", "benchmark.toml"));
    public static TransientProblem Problem => Benchmark.Problem;

    public int Count { get; }
    public double NodeStages => CountNodeStages(discrete.Plan);

    /// <summary>How often the node loop's body runs for one member, on a plan with one axis.</summary>
    public static double CountNodeStages(KernelPlan plan) =>
        4.0
        * Enumerable
            .Range(0, plan.Layout.Steps)
            .Sum(step =>
                2L
                + plan.Schedule[
                    plan.Schedule[NodeSetEntry.Phases]
                        + step % plan.Layout.CohortPeriod * PhaseEntry.Length
                        + PhaseEntry.Nodes
                ]
            );

    public void Run() => runner.Run(discrete.Plan, this, CancellationToken.None);

    public void WriteInput(int member, Span<double> input) => discrete.WriteInput(parameters, input);

    public void ReadOutput(int member, ReadOnlySpan<double> output) { }

    public void Dispose() => runner.Dispose();
}
