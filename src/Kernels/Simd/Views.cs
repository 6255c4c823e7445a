using System.Runtime.CompilerServices;
using HepBGpu.Kernels.Scheme;

namespace HepBGpu.Kernels.Simd;

/// <summary>Consecutive vectors, each with one number of every lane.</summary>
internal readonly unsafe struct VectorView<T>(nint address) : IView<VectorView<T>, T>
    where T : unmanaged
{
    public readonly nint Address = address;

    public ref T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref ((T*)Address)[index];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public VectorView<T> At(int offset) => new((nint)((T*)Address + offset));
}

/// <summary>One lane of such vectors, or with a stride of one, a plain array.</summary>
internal readonly unsafe struct LaneView<T>(T* first, nint stride) : IView<LaneView<T>, T>
    where T : unmanaged
{
    public ref T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref first[index * stride];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LaneView<T> At(int offset) => new(first + offset * stride, stride);
}
