using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HepBGpu.Kernels.Arithmetic;
using HepBGpu.Kernels.Scheme;
using ILGPU;
using ILGPU.Runtime;

namespace HepBGpu.Kernels.Gpu;

/// <summary>
/// Feeds one stream of an accelerator. While one runner copies or waits for the host, another's kernels run.
/// </summary>
internal sealed class GpuRunner<T, TElement>(OpenGpu gpu, Type cell) : IRunner
    where T : unmanaged, ILanes<T>, IReal<T>
    where TElement : unmanaged, IFloatingPointIeee754<TElement>
{
    private const int StagedValues = 1 << 18;

    private readonly AcceleratorStream stream = gpu.Accelerator.CreateStream();
    private readonly RecordBuffer<TElement> records = new();
    private Action<AcceleratorStream, KernelConfig, Layout, Launch, ArrayView<T>, ArrayView<T>>? kernel;
    private MemoryBuffer1D<T, Stride1D.Dense>? memory;
    private long mostValues = gpu.MemoryBytesOfRunner / Unsafe.SizeOf<T>();
    private T[] staged = [];

    public void Run(KernelPlan plan, IMemberRecords members, CancellationToken cancellation)
    {
        Layout layout = plan.Layout;
        Span<T> numbers = MemoryMarshal.Cast<TElement, T>(plan.Shared.As<TElement>().AsSpan());
        using MemoryBuffer1D<T, Stride1D.Dense> shared = gpu.Accelerator.Allocate1D<T>(numbers.Length);
        shared.View.BaseView.CopyFromCPU(stream, (ReadOnlySpan<T>)numbers);
        stream.Synchronize();
        long each = (long)layout.InputLength + layout.OutputLength + layout.WorkspaceLength;
        int first = 0;
        while (first < members.Count)
        {
            int count = (int)Math.Clamp(mostValues / each, 1, members.Count - first);
            try
            {
                Reserve(GpuKernel.Length(layout, count));
                Upload(layout, members, first, count);
                Simulate(layout, count, shared.View, cancellation);
            }
            catch (Exception fault) when (count > 1 && OpenGpu.IsOutOfMemory(fault))
            {
                // Other programs share the card, and OpenCL may report the lack only at the first use.
                Release();
                mostValues = count / 2 * each;
                continue;
            }
            Download(layout, members, first, count);
            first += count;
        }
    }

    public void Dispose()
    {
        Release();
        stream.Dispose();
    }

    private void Release()
    {
        memory?.Dispose();
        memory = null;
    }

    private void Reserve(long values)
    {
        if (memory is null || memory.Length < values)
        {
            Release();
            memory = gpu.Allocate<T>(values);
        }
    }

    /// <summary>
    /// Launches grow or shrink to the budget's length, far below the two seconds after which a display driver resets.
    /// </summary>
    private void Simulate(Layout layout, int count, ArrayView<T> shared, CancellationToken cancellation)
    {
        lock (gpu)
        {
            kernel ??= gpu.Accelerator.LoadKernel(
                GpuKernel
                    .EntryPoint(typeof(T) == typeof(Real32), cell)
                    .CreateDelegate<Action<Layout, Launch, ArrayView<T>, ArrayView<T>>>()
            );
        }
        int threads = Math.Min(gpu.Budget.Threads, gpu.Accelerator.MaxNumThreadsPerGroup);
        var shape = new KernelConfig((count + threads - 1) / threads, threads);
        var launch = new Launch
        {
            Members = count,
            Attempts = 1,
            IsFirst = 1,
        };
        ArrayView<T> unfinished = memory!.View.BaseView.SubView(0, 1);
        do
        {
            cancellation.ThrowIfCancellationRequested();
            long started = Stopwatch.GetTimestamp();
            unfinished.MemSetToZero(stream);

            // Runners share the kernel, and OpenCL keeps a kernel's arguments in it until it is queued.
            lock (gpu)
            {
                kernel(stream, shape, layout, launch, shared, memory.View);
                gpu.Launches++;
            }
            unfinished.CopyToCPU(stream, staged.AsSpan(0, 1));
            stream.Synchronize();
            double growth = Math.Min(8, gpu.Budget.LaunchSeconds / Stopwatch.GetElapsedTime(started).TotalSeconds);
            (launch.Attempts, launch.IsFirst) = ((int)Math.Clamp(launch.Attempts * growth, 1, 1e6), 0);
        } while (staged[0] > 0);
    }

    private void Upload(Layout layout, IMemberRecords members, int first, int count)
    {
        int each = layout.InputLength;
        for (int done = 0, slab = Stage(count, each); done < count; done += slab)
        {
            int length = Math.Min(slab, count - done);
            for (int member = 0; member < length; member++)
            {
                records.Write(members, first + done + member, Staged(member, each));
            }
            memory!
                .View.BaseView.SubView(GpuKernel.Inputs + done * each, length * each)
                .CopyFromCPU(stream, (ReadOnlySpan<T>)staged.AsSpan(0, length * each));
            stream.Synchronize();
        }
    }

    private void Download(Layout layout, IMemberRecords members, int first, int count)
    {
        int each = layout.OutputLength;
        for (int done = 0, slab = Stage(count, each); done < count; done += slab)
        {
            int length = Math.Min(slab, count - done);
            memory!
                .View.BaseView.SubView(GpuKernel.Outputs(layout, count) + done * each, length * each)
                .CopyToCPU(stream, staged.AsSpan(0, length * each));
            stream.Synchronize();
            for (int member = 0; member < length; member++)
            {
                records.Read(members, first + done + member, Staged(member, each));
            }
        }
    }

    private Span<TElement> Staged(int member, int each) =>
        MemoryMarshal.Cast<T, TElement>(staged.AsSpan(member * each, each));

    /// <summary>Sizes the host's buffer, and gives how many members a copy carries.</summary>
    private int Stage(int count, int each)
    {
        int slab = Math.Clamp(StagedValues / each, 1, count);
        staged = staged.Length < slab * each ? new T[slab * each] : staged;
        return slab;
    }
}
