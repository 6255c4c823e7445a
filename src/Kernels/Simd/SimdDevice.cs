using System.Runtime.CompilerServices;
using HepBGpu.Kernels.Arithmetic;
using HepBGpu.Kernels.Scheme;

namespace HepBGpu.Kernels.Simd;

/// <summary>One CPU thread over raw addresses. Each vector lane is a member, so lanes never meet in a sum.</summary>
internal readonly unsafe struct SimdDevice<T, TElement, TMath> : IDevice<T, nint, nint>
    where T : unmanaged
    where TElement : unmanaged
    where TMath : struct, IVectorArithmetic<T, TElement>
{
    public static int Block => 1;
    public static int Rank => 0;
    public static int GroupSize => 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Load(nint view, int index) => ((T*)view)[index];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(nint view, int index, T value) => ((T*)view)[index] = value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static nint Slice(nint view, int offset) => (nint)((T*)view + offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T LoadShared(nint view, int index) => TMath.Broadcast(((TElement*)view)[index]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static nint SliceShared(nint view, int offset) => (nint)((TElement*)view + offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int LoadIndex(nint indices, int index) => ((int*)indices)[index];

    public static void Barrier() { }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Sum(T value, nint scratch) => value;
}
