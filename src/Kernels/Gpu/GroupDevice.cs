using HepBGpu.Kernels.Arithmetic;
using HepBGpu.Kernels.Scheme;
using ILGPU;
using ILGPU.Algorithms;
using ILGPU.Algorithms.ScanReduceOperations;

namespace HepBGpu.Kernels.Gpu;

/// <summary>A place in a buffer. Unlike a sub-view, it may point past the end, as a walk does when it stops.</summary>
internal readonly struct Cursor<T>(ArrayView<T> data, int offset)
    where T : unmanaged
{
    public readonly ArrayView<T> Data = data;
    public readonly int Offset = offset;
}

internal static class ThreadGroup
{
    /// <summary>A warp of threads reads one entry of this many nodes in a single transaction.</summary>
    public const int Block = 32;
    public const int MostThreads = 256;

    /// <summary>The partial sums of <see cref="TreeSum{T, TMath}"/>.</summary>
    public const int PartialSums = 8;
}

/// <summary>A group of GPU threads that advances one member, a node to a thread.</summary>
internal readonly struct GroupDevice<T, TSum> : IDevice<T, Cursor<T>, ArrayView<int>>
    where T : unmanaged
    where TSum : struct, IGroupSum<T>
{
    public static int Block => ThreadGroup.Block;
    public static int Rank => Group.IdxX;
    public static int GroupSize => Group.DimX;

    public static T Load(Cursor<T> view, int index) => view.Data[view.Offset + index];

    public static void Store(Cursor<T> view, int index, T value) => view.Data[view.Offset + index] = value;

    public static Cursor<T> Slice(Cursor<T> view, int offset) => new(view.Data, view.Offset + offset);

    public static T LoadShared(Cursor<T> view, int index) => Load(view, index);

    public static Cursor<T> SliceShared(Cursor<T> view, int offset) => Slice(view, offset);

    public static int LoadIndex(ArrayView<int> indices, int index) => indices[index];

    public static void Barrier() => Group.Barrier();

    public static T Sum(T value, Cursor<T> scratch) => TSum.Sum(value, scratch.Data);
}

/// <summary>
/// Adds a group's values in a fixed order. The library's group reduction uses atomics, whose order varies.
/// </summary>
internal interface IGroupSum<T>
    where T : unmanaged
{
    static abstract T Sum(T value, ArrayView<T> scratch);
}

/// <summary>Shuffles within each warp, then adds the warps in turn.</summary>
internal readonly struct WarpSum<T, TAdd> : IGroupSum<T>
    where T : unmanaged
    where TAdd : struct, IScanReduceOperation<T>
{
    public static T Sum(T value, ArrayView<T> scratch)
    {
        T ofWarp = WarpExtensions.Reduce<T, TAdd>(value);
        if (Warp.IsFirstLane)
        {
            scratch[Warp.WarpIdx] = ofWarp;
        }
        Group.Barrier();
        T total = scratch[0];
        for (int warp = 1; warp * Warp.WarpSize < Group.DimX; warp++)
        {
            total = default(TAdd).Apply(total, scratch[warp]);
        }
        Group.Barrier();
        return total;
    }
}

/// <summary>Two levels through on-chip memory, for OpenCL, where sub-groups are optional.</summary>
internal readonly struct TreeSum<T, TMath> : IGroupSum<T>
    where T : unmanaged
    where TMath : struct, IArithmetic<T>
{
    public static T Sum(T value, ArrayView<T> scratch)
    {
        scratch[ThreadGroup.PartialSums + Group.IdxX] = value;
        Group.Barrier();
        if (Group.IdxX < ThreadGroup.PartialSums)
        {
            T partialSum = value;
            for (
                int thread = Group.IdxX + ThreadGroup.PartialSums;
                thread < Group.DimX;
                thread += ThreadGroup.PartialSums
            )
            {
                partialSum = TMath.Add(partialSum, scratch[ThreadGroup.PartialSums + thread]);
            }
            scratch[Group.IdxX] = partialSum;
        }
        Group.Barrier();
        T total = scratch[0];
        for (int partialSum = 1; partialSum < ThreadGroup.PartialSums; partialSum++)
        {
            total = TMath.Add(total, scratch[partialSum]);
        }
        return total;
    }
}
