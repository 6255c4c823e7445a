using System.Numerics;
using System.Runtime.CompilerServices;

namespace HepBGpu.Kernels.Arithmetic;

/// <summary>The runtime's portable vector: 256 bits on AVX2, 128 on NEON.</summary>
internal readonly struct VectorArithmetic<T> : IVectorArithmetic<Vector<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Broadcast(T value) => Vector.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Constant(double value) =>
        typeof(T) == typeof(double) ? Vector.Create(value).As<double, T>() : Vector.Create((float)value).As<float, T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Add(Vector<T> x, Vector<T> y) => x + y;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Subtract(Vector<T> x, Vector<T> y) => x - y;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Multiply(Vector<T> x, Vector<T> y) => x * y;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> MultiplyAdd(Vector<T> x, Vector<T> y, Vector<T> addend) =>
        typeof(T) == typeof(double)
            ? Vector.MultiplyAddEstimate(x.As<T, double>(), y.As<T, double>(), addend.As<T, double>()).As<double, T>()
            : Vector.MultiplyAddEstimate(x.As<T, float>(), y.As<T, float>(), addend.As<T, float>()).As<float, T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> IfLess(Vector<T> x, Vector<T> y, Vector<T> then, Vector<T> otherwise) =>
        Vector.ConditionalSelect(Vector.LessThan(x, y), then, otherwise);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> IfEqual(Vector<T> x, Vector<T> y, Vector<T> then, Vector<T> otherwise) =>
        Vector.ConditionalSelect(Vector.Equals(x, y), then, otherwise);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Sqrt(Vector<T> x) => Vector.SquareRoot(x);

    public static Vector<T> Exp(Vector<T> x) => EachLane<T>.Exp(x);

    public static Vector<T> Log(Vector<T> x) => EachLane<T>.Log(x);

    public static Vector<T> Sin(Vector<T> x) => EachLane<T>.Sin(x);

    public static Vector<T> Cos(Vector<T> x) => EachLane<T>.Cos(x);

    public static Vector<T> Pow(Vector<T> x, Vector<T> y) => EachLane<T>.Pow(x, y);
}
