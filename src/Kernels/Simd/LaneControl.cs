using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HepBGpu.Kernels.Arithmetic;
using HepBGpu.Kernels.Scheme;

namespace HepBGpu.Kernels.Simd;

/// <summary>A vector's lanes, each with a member of its own. A lane whose member is done takes the next one.</summary>
internal abstract class LaneControl : IDisposable
{
    public static LaneControl Create(bool single, int lanes) =>
        single ? new LaneControl<Real32, float>(lanes) : new LaneControl<Real64, double>(lanes);

    /// <summary>Gives the address of the vectors.</summary>
    public abstract nint Open(KernelPlan plan, IMemberRecords members);

    /// <summary>Hands over the finished members and starts others. False once all are done.</summary>
    public abstract bool Refill();

    public abstract void SampleColumns(int stage);

    public abstract void Judge();

    public abstract void Proceed();

    public abstract void Dispose();
}

internal sealed unsafe class LaneControl<T, TElement>(int lanes) : LaneControl
    where T : unmanaged, ILanes<T>, IReal<T>
    where TElement : unmanaged, IFloatingPointIeee754<TElement>
{
    private const int CacheLine = 64;

    private readonly Controller<T, LaneView<T>>[] controllers = new Controller<T, LaneView<T>>[lanes];
    private readonly int[] held = new int[lanes];
    private readonly RecordBuffer<TElement> records = new();
    private IMemberRecords? members;
    private KernelPlan[] plans = [];
    private GCHandle[] shared = [];
    private T* memory;
    private long capacity;
    private int started;

    public override nint Open(KernelPlan plan, IMemberRecords members)
    {
        Layout layout = plan.Layout;
        long needed = lanes * ((long)layout.WorkspaceLength + layout.InputLength + layout.OutputLength);
        if (needed > capacity)
        {
            Dispose();
            memory = (T*)NativeMemory.AlignedAlloc((nuint)(needed * sizeof(T)), CacheLine);
            capacity = needed;
        }

        // Whatever was there might be denormal, and slow the lanes that ignore it.
        NativeMemory.Clear(memory, (nuint)((long)lanes * layout.WorkspaceLength * sizeof(T)));
        Unpin();
        plans = plan.Beside is null ? [plan] : [plan, plan.Beside];
        shared = new GCHandle[plans.Length];
        for (int index = 0; index < plans.Length; index++)
        {
            shared[index] = GCHandle.Alloc(plans[index].Shared.As<TElement>(), GCHandleType.Pinned);
        }
        (this.members, started) = (members, 0);
        for (int lane = 0; lane < lanes; lane++)
        {
            T* input =
                memory + (long)lanes * layout.WorkspaceLength + (long)lane * (layout.InputLength + layout.OutputLength);
            held[lane] = -1;
            controllers[lane] = new()
            {
                Layout = layout,
                Member = new(memory + lane, lanes),
                Input = new(input, 1),
                Output = new(input + layout.InputLength, 1),
            };
        }
        return (nint)memory;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool Refill()
    {
        bool isBusy = false;
        for (int lane = 0; lane < lanes; lane++)
        {
            ref Controller<T, LaneView<T>> controller = ref controllers[lane];
            if (controller.IsDone && held[lane] >= 0)
            {
                records.Read(members!, held[lane], Numbers(controller.Output, controller.Layout.OutputLength));
                held[lane] = -1;
            }
            if (held[lane] < 0 && started < members!.Count)
            {
                int own = started < members.Count / plans.Length ? 0 : 1;
                controller.Layout = plans[own].Layout;
                controller.Shared = new((T*)shared[own].AddrOfPinnedObject(), 1);
                records.Write(
                    members,
                    held[lane] = started++,
                    Numbers(controller.Input, controller.Layout.InputLength)
                );
                controller.Start();
                controller.Proceed();
            }
            isBusy |= held[lane] >= 0;
        }
        return isBusy;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void SampleColumns(int stage)
    {
        foreach (ref Controller<T, LaneView<T>> controller in controllers.AsSpan())
        {
            controller.SampleColumns(stage);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Judge()
    {
        foreach (ref Controller<T, LaneView<T>> controller in controllers.AsSpan())
        {
            controller.Judge();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Proceed()
    {
        foreach (ref Controller<T, LaneView<T>> controller in controllers.AsSpan())
        {
            controller.Proceed();
        }
    }

    public override void Dispose()
    {
        Unpin();
        NativeMemory.AlignedFree(memory);
        memory = null;
        capacity = 0;
    }

    private static Span<TElement> Numbers(LaneView<T> view, int length) =>
        MemoryMarshal.Cast<T, TElement>(MemoryMarshal.CreateSpan(ref view[0], length));

    private void Unpin()
    {
        foreach (GCHandle handle in shared)
        {
            handle.Free();
        }
        shared = [];
    }
}
