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
internal sealed class GpuRunner<T, TElement> : IRunner
    where T : unmanaged, ILanes<T>, IReal<T>
    where TElement : unmanaged, IFloatingPointIeee754<TElement>
{
    private readonly OpenGpu gpu;
    private readonly Action<AcceleratorStream, KernelConfig, Layout, Launch, ArrayView<T>, ArrayView<T>> kernel;
    private readonly AcceleratorStream stream;
    private readonly Staging<T> staging;
    private readonly RecordBuffer<TElement> records = new();
    private readonly Dictionary<SharedNumbers, MemoryBuffer1D<T, Stride1D.Dense>> uploaded = [];
    private MemoryBuffer1D<T, Stride1D.Dense>? memory;
    private long mostValues;
    private bool isReading;

    public GpuRunner(OpenGpu gpu, Type cell)
    {
        this.gpu = gpu;
        kernel = gpu.Load(cell, T.IsSingle)
            .CreateLauncherDelegate<
                Action<AcceleratorStream, KernelConfig, Layout, Launch, ArrayView<T>, ArrayView<T>>
            >();
        stream = gpu.Accelerator.CreateStream();
        staging = new(gpu.Accelerator, stream);
        mostValues = gpu.MemoryBytesOfRunner / Unsafe.SizeOf<T>();
        gpu.Memory.Reclaiming += Release;
    }

    public void Run(KernelPlan plan, IMemberRecords members, CancellationToken cancellation)
    {
        Layout layout = plan.Layout;
        long each = (long)layout.InputLength + layout.OutputLength + layout.WorkspaceLength;
        int first = 0;
        bool isAlone = false;
        while (first < members.Count)
        {
            int count = (int)Math.Clamp(mostValues / each, 1, members.Count - first);
            try
            {
                gpu.Memory.Use(isAlone, () => Run(plan, members, first, count, cancellation));
                (first, isAlone) = (first + count, false);
            }
            catch (Exception fault) when ((count > 1 || !isAlone) && !isReading && DriverErrors.IsOutOfMemory(fault))
            {
                // Other programs share the card, and OpenCL may report the lack only at the first use.
                gpu.Memory.Use(alone: false, Release);
                isAlone |= count <= GpuKernel.Warp;
                mostValues = Math.Max(count / 2, 1) * each;
            }
        }
    }

    public void Dispose()
    {
        DriverErrors.Release(stream);
        gpu.Memory.Use(alone: false, Release);

        // Only now, since a runner that has the card alone meanwhile needs these buffers back.
        gpu.Memory.Reclaiming -= Release;
        staging.Dispose();
    }

    private void Run(KernelPlan plan, IMemberRecords members, int first, int count, CancellationToken cancellation)
    {
        Layout layout = plan.Layout;
        ArrayView<T> shared = Upload(plan.Shared);
        ArrayView<T> buffer = Reserve(GpuKernel.Length(layout, count));
        staging.Upload(
            buffer.SubView(GpuKernel.Inputs, count * layout.InputLength),
            layout.InputLength,
            (member, input) => records.Write(members, first + member, MemoryMarshal.Cast<T, TElement>(input))
        );
        Simulate(layout, count, shared, cancellation);

        // A member's output must not be taken twice, so from here on nothing is tried again.
        isReading = true;
        staging.Download(
            buffer.SubView(GpuKernel.Outputs(layout, count), count * layout.OutputLength),
            layout.OutputLength,
            (member, output) => records.Read(members, first + member, MemoryMarshal.Cast<T, TElement>(output))
        );
        isReading = false;
    }

    private void Release()
    {
        uploaded.Values.Append(memory).ToList().ForEach(DriverErrors.Release);
        uploaded.Clear();
        memory = null;
    }

    private ArrayView<T> Reserve(long values)
    {
        if (memory is null || memory.Length < values)
        {
            DriverErrors.Release(memory);
            memory = null;
            memory = gpu.Allocate<T>(values);
        }
        return memory.View;
    }

    /// <summary>A level's shared numbers are copied once.</summary>
    private ArrayView<T> Upload(SharedNumbers shared)
    {
        if (!uploaded.TryGetValue(shared, out MemoryBuffer1D<T, Stride1D.Dense>? buffer))
        {
            TElement[] numbers = shared.As<TElement>();
            uploaded[shared] = buffer = gpu.Accelerator.Allocate1D<T>(numbers.Length);
            staging.Upload(buffer.View, 1, (index, number) => number[0] = Unsafe.BitCast<TElement, T>(numbers[index]));
        }
        return buffer.View;
    }

    /// <summary>
    /// Launches grow or shrink to the budget's length, far below the two seconds after which a display driver resets.
    /// </summary>
    private void Simulate(Layout layout, int count, ArrayView<T> shared, CancellationToken cancellation)
    {
        int threads = Math.Min(gpu.Budget.Threads, gpu.Accelerator.MaxNumThreadsPerGroup);
        var shape = new KernelConfig((count + threads - 1) / threads, threads);
        var launch = new Launch
        {
            Members = count,
            Attempts = 1,
            IsFirst = 1,
        };
        ArrayView<T> unfinished = memory!.View.BaseView.SubView(0, 1);
        bool goesOn = true;
        while (goesOn)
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
            staging.Download(unfinished, 1, (_, flag) => goesOn = flag[0] > 0);
            double growth = Math.Min(8, gpu.Budget.LaunchSeconds / Stopwatch.GetElapsedTime(started).TotalSeconds);
            (launch.Attempts, launch.IsFirst) = ((int)Math.Clamp(launch.Attempts * growth, 1, 1e6), 0);
        }
    }
}
