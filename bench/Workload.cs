using HepBGpu.Host.Devices;
using HepBGpu.Kernels;
using HepBGpu.Solver;
using HepBGpu.Solver.Discretisation;

namespace HepBGpu.Bench;

/// <summary>The benchmark's first members, on the level that most of them end on.</summary>
internal sealed class Workload : IMemberRecords, IDisposable
{
    public const int Members = 64;

    private readonly DiscreteProblem discrete = Problem.OnLevel(1);
    private readonly double[][] parameters;
    private readonly MemberMesh[] meshes;
    private readonly KernelPlan plan;
    private readonly IRunner runner;
    private readonly bool single;

    public Workload(bool single, bool portable)
    {
        using var cpu = new CpuDevice(1, portable);
        double[] others = Problem.Study.NewParameters()[Problem.Study.SweptCount..];
        parameters = [.. Problem.Study.Design.Rows(0).Take(Members).Select(row => (double[])[.. row, .. others])];
        meshes = Array.ConvertAll(parameters, member => discrete.MeshOf(member)!);
        (plan, runner, this.single) = (discrete.Plan(meshes), cpu.CreateRunner(Problem, single), single);
    }

    public static Scenario Benchmark { get; } =
        Scenario.Load(Path.Combine(AppContext.BaseDirectory, "Reference", "benchmark.toml"));
    public static TransientProblem Problem => Benchmark.Problem;

    public int Count => Members;

    public void Run() => runner.Run(plan, this, CancellationToken.None);

    public void WriteInput(int member, Span<double> input) =>
        discrete.WriteInput(parameters[member], meshes[member], single, input);

    public void ReadOutput(int member, ReadOnlySpan<double> output) { }

    public void Dispose() => runner.Dispose();
}
