using HepBGpu.Core;
using HepBGpu.Kernels;
using HepBGpu.Kernels.Simd;
using HepBGpu.Results.Writers;
using HepBGpu.Solver;

namespace HepBGpu.Host.Devices;

/// <summary>The SIMD path: a thread to a core, and a member to a vector lane.</summary>
/// <param name="threads">How many threads; by default one for each processor.</param>
/// <param name="portable">Whether to leave AVX-512 aside, as on a CPU without it.</param>
internal sealed class CpuDevice(int? threads = null, bool portable = false) : Device
{
    private const long BytesForAllWorkers = 8 << 20;

    /// <summary>From so many, narrow vectors save a lone member more than they take to compile.</summary>
    private const int ManyCompartments = 16;

    public override string Name => "cpu";
    public override string Description =>
        $"{Workers} thread{(Workers == 1 ? "" : "s")}, {new SimdTarget(single: false, portable).Bits}-bit vectors";
    public override bool HasDouble => true;
    public override int Workers { get; } =
        threads is < 1 or > Limits.Threads
            ? throw new InputException($"--threads {threads}: use from 1 to {Limits.Threads}.")
            : threads ?? Environment.ProcessorCount;

    public override long BatchBytes => Math.Max(1 << 19, BytesForAllWorkers / Workers);

    /// <summary>Begins to compile the kernel and then the writer, while the caller reads its scenario.</summary>
    public static void Prepare(bool single) => new SimdTarget(single).Prepare(then: RunWriter.Prepare);

    public override int MembersAtOnce(bool single) => new SimdTarget(single, portable).Lanes;

    public override bool TakesTwoLevels(int members, bool single) => 2 * members <= MembersAtOnce(single);

    public override IRunner CreateRunner(TransientProblem problem, bool single)
    {
        bool isLone = problem.Study.Design.Count == 1 && problem.Program.Compartments.Count >= ManyCompartments;
        var target = new SimdTarget(single, portable, narrow: isLone);
        return target.CreateRunner(problem.Cell(target.Numbers));
    }
}
