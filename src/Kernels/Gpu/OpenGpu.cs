using System.Runtime.CompilerServices;
using HepBGpu.Kernels.Arithmetic;
using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace HepBGpu.Kernels.Gpu;

/// <summary>What may be taken of a device.</summary>
/// <param name="MemoryBytes">Global memory for the members of all runners.</param>
/// <param name="LaunchSeconds">The length of a launch to aim at.</param>
/// <param name="Threads">The size of a group.</param>
internal sealed record GpuBudget(long MemoryBytes, double LaunchSeconds, int Threads);

/// <summary>An opened accelerator.</summary>
internal sealed class OpenGpu : IDisposable
{
    /// <summary>Offsets within a buffer are 32-bit.</summary>
    private const long MostBytesOfRunner = 1L << 31;

    private readonly Context context;

    public OpenGpu(GpuInfo info, int runners)
    {
        Runners = runners;
        context = GpuPlatform.CreateContext(info.Kind);
        try
        {
            Accelerator = GpuPlatform.DevicesOf(context, info.Kind)[info.Index].CreateAccelerator(context);
        }
        catch
        {
            context.Dispose();
            throw;
        }

        // A software driver runs a group on one core, and takes its memory from the host's.
        Budget = info.IsSoftware
            ? new GpuBudget(Math.Min(256 << 20, Accelerator.MemorySize / 2), 0.1, 4)
            : new GpuBudget(Accelerator.MemorySize / 2, 0.1, GpuKernel.Warp);
    }

    public Accelerator Accelerator { get; }
    public GpuBudget Budget { get; set; }
    public int Runners { get; }
    public long MemoryBytesOfRunner => Math.Min(MostBytesOfRunner, Budget.MemoryBytes / Runners);
    public int Multiprocessors => Accelerator.NumMultiprocessors;
    public long Launches { get; set; }

    /// <summary>
    /// Called with the size of each buffer for members before it is allocated. Tests refuse some, as a full card would.
    /// </summary>
    public Action<long>? Allocating { get; set; }

    public static bool IsOutOfMemory(Exception fault) =>
        fault switch
        {
            CLException open => open.Error
                is CLError.CL_MEM_OBJECT_ALLOCATION_FAILURE
                    or CLError.CL_OUT_OF_RESOURCES
                    or CLError.CL_OUT_OF_HOST_MEMORY
                    or CLError.CL_INVALID_BUFFER_SIZE,
            CudaException cuda => cuda.Error == nameof(CudaError.CUDA_ERROR_OUT_OF_MEMORY),
            _ => fault is OutOfMemoryException,
        };

    public static NumberType Numbers(bool single) => GpuKernel.Numbers(single);

    public IRunner CreateRunner(Type cell, bool single) =>
        single ? new GpuRunner<Real32, float>(this, cell) : new GpuRunner<Real64, double>(this, cell);

    public MemoryBuffer1D<T, Stride1D.Dense> Allocate<T>(long values)
        where T : unmanaged
    {
        Allocating?.Invoke(values * Unsafe.SizeOf<T>());
        return Accelerator.Allocate1D<T>(values);
    }

    public void Dispose()
    {
        Accelerator.Dispose();
        context.Dispose();
    }
}
