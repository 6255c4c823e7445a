using System.Diagnostics;
using System.Numerics;
using System.Reflection;
using System.Runtime.CompilerServices;
using HepBGpu.Kernels.Arithmetic;
using HepBGpu.Kernels.Scheme;
using ILGPU;
using ILGPU.Runtime;

namespace HepBGpu.Kernels.Gpu;

/// <summary>
/// Feeds one stream of an accelerator. While one runner copies or waits for the host, another's kernels run.
/// </summary>
internal sealed class GpuRunner<T, TMath, TSum, TCell>(OpenGpu gpu) : IRunner
    where T : unmanaged, IFloatingPointIeee754<T>
    where TMath : struct, IArithmetic<T>
    where TSum : struct, IGroupSum<T>
    where TCell : struct, ICell<T>
{
    /// <summary>
    /// Values updated in a second, as assumed until a launch has been timed: far below the weakest GPU.
    /// </summary>
    private const double SlowestThroughput = 4e7;
    private const int StagedValues = 1 << 20;

    private readonly AcceleratorStream stream = gpu.Accelerator.CreateStream();
    private readonly Dictionary<Type, Entry> entries = [];
    private MemoryBuffer1D<T, Stride1D.Dense>? memory;
    private long mostValues = gpu.Budget.MemoryBytes / Unsafe.SizeOf<T>();
    private T[] staged = [];
    private double[] record = [];

    public void Run(KernelPlan plan, IMemberRecords members, CancellationToken cancellation)
    {
        Layout layout = plan.Layout;
        Type workspace = gpu.WorkspaceFor(layout.WorkspaceLength, Unsafe.SizeOf<T>());
        int stride = GpuKernel.Stride(layout, onChip: workspace != typeof(InGlobal));
        using MemoryBuffer1D<int, Stride1D.Dense> schedule = gpu.Accelerator.Allocate1D(stream, plan.Schedule);
        using MemoryBuffer1D<T, Stride1D.Dense> shared = gpu.Accelerator.Allocate1D(stream, plan.Shared<T>());
        int first = 0;
        while (first < members.Count)
        {
            int count = (int)Math.Clamp(mostValues / stride, 1, members.Count - first);
            try
            {
                Reserve((long)count * stride);
                Upload(layout, members, first, count, stride);
                Simulate(plan, workspace, count, schedule.View, shared.View, cancellation);
            }
            catch (Exception fault) when (count > 1 && OpenGpu.IsOutOfMemory(fault))
            {
                // Other programs share the card, and OpenCL may report the lack only at the first use.
                Release();
                mostValues = (long)(count / 2) * stride;
                continue;
            }
            Download(layout, members, first, count, stride);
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
    private void Simulate(
        KernelPlan plan,
        Type workspace,
        int count,
        ArrayView<int> schedule,
        ArrayView<T> shared,
        CancellationToken cancellation
    )
    {
        Entry entry = entries.GetValueOrDefault(workspace) ?? (entries[workspace] = Load(workspace));
        int threads = Math.Min(
            entry.MostThreads,
            (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(ThreadGroup.Block, plan.Nodes / 2))
        );
        var shape = new KernelConfig(
            count,
            threads,
            workspace == typeof(OnChip) ? SharedMemoryConfig.RequestDynamic<T>(plan.Layout.WorkspaceLength) : default
        );
        double steps =
            SlowestThroughput
            * gpu.Budget.LaunchSeconds
            / ((double)Math.Max(count, ThreadGroup.MostThreads) * (plan.Layout.PlaneLength + ThreadGroup.MostThreads));
        for (int first = 0, end; first < plan.End; first = end)
        {
            cancellation.ThrowIfCancellationRequested();
            end = first + (int)Math.Clamp(steps, 1, plan.End - first);
            long started = Stopwatch.GetTimestamp();

            // Runners share the kernel, and OpenCL keeps a kernel's arguments in it until it is queued.
            lock (gpu)
            {
                entry.Launch(stream, shape, plan.Layout, schedule, shared, memory!.View, first, end);
                gpu.Launches++;
            }
            stream.Synchronize();
            steps =
                (end - first) * Math.Min(8, gpu.Budget.LaunchSeconds / Stopwatch.GetElapsedTime(started).TotalSeconds);
        }
    }

    private Entry Load(Type workspace)
    {
        lock (gpu)
        {
            MethodInfo method = GpuKernel.EntryPoint(
                [typeof(T), typeof(TMath), typeof(TSum), typeof(TCell)],
                workspace
            );
            var launch = gpu.Accelerator.LoadKernel(
                method.CreateDelegate<Action<Layout, ArrayView<int>, ArrayView<T>, ArrayView<T>, int, int>>()
            );
            return new Entry(launch, gpu.MostThreads(launch.GetKernel()));
        }
    }

    private void Upload(Layout layout, IMemberRecords members, int first, int count, int stride)
    {
        for (int done = 0, slab = Stage(layout, count, stride); done < count; done += slab)
        {
            int length = Math.Min(slab, count - done);
            for (int member = 0; member < length; member++)
            {
                members.WriteInput(first + done + member, record.AsSpan(0, layout.InputLength));
                Convert<double, T>(record.AsSpan(0, layout.InputLength), staged.AsSpan(member * stride));
            }
            Slab(done, length, stride).CopyFromCPU(stream, (ReadOnlySpan<T>)staged.AsSpan(0, length * stride));
            stream.Synchronize();
        }
    }

    private void Download(Layout layout, IMemberRecords members, int first, int count, int stride)
    {
        for (int done = 0, slab = Stage(layout, count, stride); done < count; done += slab)
        {
            int length = Math.Min(slab, count - done);
            Slab(done, length, stride).CopyToCPU(stream, staged.AsSpan(0, length * stride));
            stream.Synchronize();
            for (int member = 0; member < length; member++)
            {
                Convert<T, double>(staged.AsSpan(member * stride + layout.InputLength, layout.OutputLength), record);
                members.ReadOutput(first + done + member, record.AsSpan(0, layout.OutputLength));
            }
        }
    }

    private ArrayView<T> Slab(int first, int count, int stride) =>
        memory!.View.BaseView.SubView((long)first * stride, (long)count * stride);

    /// <summary>Sizes the host's buffers, and gives how many members a copy carries.</summary>
    private int Stage(Layout layout, int count, int stride)
    {
        int slab = Math.Clamp(StagedValues / stride, 1, count);
        staged = staged.Length < slab * stride ? new T[slab * stride] : staged;
        record =
            record.Length < Math.Max(layout.InputLength, layout.OutputLength)
                ? new double[Math.Max(layout.InputLength, layout.OutputLength)]
                : record;
        return slab;
    }

    private static void Convert<TFrom, TTo>(ReadOnlySpan<TFrom> from, Span<TTo> to)
        where TFrom : INumberBase<TFrom>
        where TTo : INumberBase<TTo>
    {
        for (int index = 0; index < from.Length; index++)
        {
            to[index] = TTo.CreateTruncating(from[index]);
        }
    }

    private sealed record Entry(
        Action<AcceleratorStream, KernelConfig, Layout, ArrayView<int>, ArrayView<T>, ArrayView<T>, int, int> Launch,
        int MostThreads
    );
}
