using System.Reflection;
using HepBGpu.Kernels.Arithmetic;
using HepBGpu.Kernels.Scheme;
using ILGPU;

namespace HepBGpu.Kernels.Gpu;

/// <summary>A place in a buffer. Unlike a sub-view, it may point past the end, as a walk does when it stops.</summary>
internal readonly struct Cursor<T>(ArrayView<T> data, int offset, int stride) : IView<Cursor<T>, T>
    where T : unmanaged
{
    public ref T this[int index] => ref data[offset + index * stride];

    public Cursor<T> At(int index) => new(data, offset + index * stride, stride);
}

/// <summary>Which members a launch takes, and how far.</summary>
internal struct Launch
{
    public int Members;
    public int Attempts;

    /// <summary>One if the members have yet to be started.</summary>
    public int IsFirst;
}

/// <summary>The ILGPU entry point: a thread takes one member through some attempts.</summary>
internal static class GpuKernel<T, TCell>
    where T : unmanaged, ILanes<T>, IReal<T>
    where TCell : struct, ICell<Cursor<T>>
{
    /// <summary>
    /// <paramref name="memory"/> holds a flag that is set if any member is unfinished, all inputs, all outputs, and the
    /// workspaces.
    /// </summary>
    public static void Advance(Layout layout, Launch launch, ArrayView<T> shared, ArrayView<T> memory)
    {
        int member = Grid.GlobalIndex.X;
        if (member >= launch.Members)
        {
            return;
        }
        int block =
            GpuKernel.Workspaces(layout, launch.Members)
            + member / GpuKernel.Warp * GpuKernel.Warp * layout.WorkspaceLength;
        Controller<T, Cursor<T>> controller = default;
        controller.Layout = layout;
        controller.Shared = new Cursor<T>(shared, 0, 1);
        controller.Input = new Cursor<T>(memory, GpuKernel.Inputs + member * layout.InputLength, 1);
        controller.Output = new Cursor<T>(
            memory,
            GpuKernel.Outputs(layout, launch.Members) + member * layout.OutputLength,
            1
        );
        controller.Member = new Cursor<T>(memory, block + member % GpuKernel.Warp, GpuKernel.Warp);
        Stepper<T, Cursor<T>, TCell> stepper = default;
        stepper.Layout = layout;
        stepper.Member = controller.Member;
        if (launch.IsFirst > 0)
        {
            controller.Start();
            controller.Proceed();
        }
        for (int attempt = 0; attempt < launch.Attempts && !controller.IsDone; attempt++)
        {
            stepper.Attempt(ref controller);
        }
        if (!controller.IsDone)
        {
            memory[0] = 1;
        }
    }
}

internal static class GpuKernel
{
    /// <summary>
    /// So many members' workspaces are interleaved, so that their threads read a slot in one transaction.
    /// </summary>
    public const int Warp = 32;
    public const int Inputs = 1;

    public static int Outputs(in Layout layout, int members) => Inputs + members * layout.InputLength;

    public static int Workspaces(in Layout layout, int members) =>
        (Outputs(layout, members) + members * layout.OutputLength + Warp - 1) & -Warp;

    public static long Length(in Layout layout, int members) =>
        Workspaces(layout, members) + (long)((members + Warp - 1) & -Warp) * layout.WorkspaceLength;

    public static NumberType Numbers(bool single) =>
        single ? new(typeof(Real32), typeof(Cursor<Real32>)) : new(typeof(Real64), typeof(Cursor<Real64>));

    public static MethodInfo EntryPoint(bool single, Type cell) =>
        typeof(GpuKernel<,>).MakeGenericType(Numbers(single).Value, cell).GetMethod("Advance")!;
}
