using System.Numerics;
using System.Runtime.CompilerServices;
using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace HepBGpu.Kernels.Gpu;

/// <summary>What one runner may take of a device.</summary>
/// <param name="MemoryBytes">Global memory for its members.</param>
/// <param name="OnChipBytes">Shared memory for one member.</param>
/// <param name="LaunchSeconds">The length of a launch to aim at.</param>
/// <param name="Threads">The largest group.</param>
internal sealed record GpuBudget(long MemoryBytes, int OnChipBytes, double LaunchSeconds, int Threads);

/// <summary>An opened accelerator.</summary>
internal sealed class OpenGpu : IDisposable
{
    /// <summary>CUDA needs a kernel to opt in to more, and offsets within a buffer are 32-bit.</summary>
    private const int MostOnChipBytes = 48 << 10,
        MostMemoryBytes = 1 << 30;

    private readonly Context context;
    private readonly bool isSoftware;

    public OpenGpu(GpuInfo info)
    {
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

        // A software driver gains nothing from other sizes of group or workspace, and compiles slowly for each.
        isSoftware = info.IsSoftware;
        Budget = new GpuBudget(
            Math.Min(MostMemoryBytes, Accelerator.MemorySize / 8),
            Math.Min(MostOnChipBytes, Accelerator.MaxSharedMemoryPerGroup),
            0.1,
            isSoftware ? ThreadGroup.Block : ThreadGroup.MostThreads
        );
    }

    public Accelerator Accelerator { get; }
    public GpuBudget Budget { get; set; }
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

    public IRunner CreateRunner(Type cell, bool single) =>
        (IRunner)
            Activator.CreateInstance(
                typeof(GpuRunner<,,,>).MakeGenericType(
                    GpuKernel.Arguments(single, Accelerator.AcceleratorType != AcceleratorType.OpenCL, cell)
                ),
                this
            )!;

    public MemoryBuffer1D<T, Stride1D.Dense> Allocate<T>(long values)
        where T : unmanaged
    {
        Allocating?.Invoke(values * Unsafe.SizeOf<T>());
        return Accelerator.Allocate1D<T>(values);
    }

    /// <summary>The <see cref="IWorkspace"/> for a state of this many values.</summary>
    public Type WorkspaceFor(int values, int valueBytes)
    {
        (Type type, int length) = Accelerator.AcceleratorType switch
        {
            not AcceleratorType.OpenCL => (typeof(OnChip), values),
            _ when values <= OnChipSmall.Length && !isSoftware => (typeof(OnChipSmall), OnChipSmall.Length),
            _ => (typeof(OnChipLarge), OnChipLarge.Length),
        };
        return
            values <= length
            && (length + GpuKernel.ScratchLength + 2L * ThreadGroup.Block) * valueBytes <= Budget.OnChipBytes
            ? type
            : typeof(InGlobal);
    }

    /// <summary>The largest group that the compiled kernel's registers allow, as a power of two.</summary>
    public int MostThreads(Kernel kernel) =>
        1
        << BitOperations.Log2(
            (uint)
                Math.Min(
                    Math.Min(Budget.Threads, Accelerator.MaxNumThreadsPerGroup),
                    Accelerator.AcceleratorType == AcceleratorType.CPU
                        ? ThreadGroup.MostThreads
                        : Accelerator.EstimateGroupSize(kernel)
                )
        );

    public void Dispose()
    {
        Accelerator.Dispose();
        context.Dispose();
    }
}
