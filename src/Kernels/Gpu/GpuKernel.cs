using System.Reflection;
using HepBGpu.Kernels.Arithmetic;
using HepBGpu.Kernels.Scheme;
using ILGPU;
using ILGPU.Algorithms.ScanReduceOperations;

namespace HepBGpu.Kernels.Gpu;

/// <summary>The ILGPU entry point: a group takes one member through a range of steps.</summary>
internal static class GpuKernel<T, TMath, TSum, TCell>
    where T : unmanaged
    where TMath : struct, IArithmetic<T>
    where TSum : struct, IGroupSum<T>
    where TCell : struct, ICell<T>
{
    public static void Advance<TWorkspace>(
        Layout layout,
        ArrayView<int> schedule,
        ArrayView<T> shared,
        ArrayView<T> members,
        int first,
        int end
    )
        where TWorkspace : struct, IWorkspace
    {
        var own = new Cursor<T>(members, Grid.IdxX * GpuKernel.Stride(layout, TWorkspace.IsOnChip));
        Stepper<T, TMath, Cursor<T>, ArrayView<int>, GroupDevice<T, TSum>, TCell> stepper = default;
        stepper.Layout = layout;
        stepper.Schedule = schedule;
        stepper.Shared = new Cursor<T>(shared, 0);
        stepper.Input = own;
        stepper.Output = new Cursor<T>(own.Data, own.Offset + layout.InputLength);
        stepper.Workspace = TWorkspace.IsOnChip
            ? new Cursor<T>(TWorkspace.Allocate<T>(), 0)
            : new Cursor<T>(members, own.Offset + layout.InputLength + layout.OutputLength);
        stepper.SumScratch = new Cursor<T>(SharedMemory.Allocate<T>(GpuKernel.ScratchLength), 0);
        stepper.Run(first, end);
    }
}

internal static class GpuKernel
{
    public const int ScratchLength = ThreadGroup.MostThreads + ThreadGroup.PartialSums;

    /// <summary>Members start a whole block apart.</summary>
    public static int Stride(Layout layout, bool onChip) =>
        (layout.InputLength + layout.OutputLength + (onChip ? 0 : layout.WorkspaceLength) + ThreadGroup.Block - 1)
        & -ThreadGroup.Block;

    public static MethodInfo EntryPoint(Type[] arguments, Type workspace) =>
        typeof(GpuKernel<,,,>).MakeGenericType(arguments).GetMethod("Advance")!.MakeGenericMethod(workspace);

    /// <summary>The type arguments of <see cref="GpuKernel{T, TMath, TSum, TCell}"/>.</summary>
    public static Type[] Arguments(bool single, bool hasWarps, Type cell)
    {
        (Type value, Type arithmetic) = NumberType.Scalar(single);
        Type sum = (hasWarps, single) switch
        {
            (false, _) => typeof(TreeSum<,>).MakeGenericType(value, arithmetic),
            (true, true) => typeof(WarpSum<float, AddFloat>),
            (true, false) => typeof(WarpSum<double, AddDouble>),
        };
        return [value, arithmetic, sum, cell];
    }
}
