using HepBGpu.Kernels;
using HepBGpu.Kernels.Arithmetic;
using HepBGpu.Kernels.Gpu;
using HepBGpu.Solver;

namespace HepBGpu.Host.Devices;

/// <summary>A CUDA or OpenCL device, or ILGPU's simulator.</summary>
internal sealed class GpuDevice(GpuInfo info) : Device
{
    /// <summary>
    /// Enough groups on each multiprocessor to hide one another's barriers, and to keep the last wave short.
    /// </summary>
    private const int GroupsPerMultiprocessor = 16;

    public OpenGpu Gpu { get; } = new(info);

    public override string Name => DeviceCatalogue.NameOf(info);
    public override string Description => info.Model;
    public override bool HasDouble => info.HasDouble;
    public override int Block => ThreadGroup.Block;

    /// <summary>While one worker prepares and copies, the other's kernels run.</summary>
    public override int Workers => info.Kind == GpuKind.Simulator ? 1 : 2;
    public override long BatchBytes => 24 << 20;

    public override int MembersAtOnce(bool single) =>
        Gpu.Multiprocessors * (info.IsSoftware ? 2 : GroupsPerMultiprocessor);

    public override IRunner CreateRunner(TransientProblem problem, bool single) =>
        Gpu.CreateRunner(problem.Cell(NumberType.Scalar(single)), single);

    public override void Dispose()
    {
        Gpu.Dispose();
        base.Dispose();
    }
}
