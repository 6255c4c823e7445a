using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HepBGpu.Kernels.Arithmetic;

/// <summary>AVX-512, which <see cref="Vector{T}"/> does not use by default.</summary>
internal struct Lanes512<T> : ILanes<Lanes512<T>>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Vector512<T> Value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes512(Vector512<T> value) => Value = value;

    public static bool IsSingle
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => typeof(T) == typeof(float);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Lanes512<T>(double value) =>
        new(
            typeof(T) == typeof(double)
                ? Vector512.Create(value).As<double, T>()
                : Vector512.Create((float)value).As<float, T>()
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> operator +(Lanes512<T> x, Lanes512<T> y) => new(x.Value + y.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> operator -(Lanes512<T> x, Lanes512<T> y) => new(x.Value - y.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> operator *(Lanes512<T> x, Lanes512<T> y) => new(x.Value * y.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> operator /(Lanes512<T> x, Lanes512<T> y) => new(x.Value / y.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> operator -(Lanes512<T> x) => new(-x.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> AddProduct(Lanes512<T> addend, Lanes512<T> x, Lanes512<T> y) =>
        new(
            typeof(T) == typeof(double)
                ? Vector512
                    .MultiplyAddEstimate(x.Value.As<T, double>(), y.Value.As<T, double>(), addend.Value.As<T, double>())
                    .As<double, T>()
                : Vector512
                    .MultiplyAddEstimate(x.Value.As<T, float>(), y.Value.As<T, float>(), addend.Value.As<T, float>())
                    .As<float, T>()
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> IfLess(Lanes512<T> x, Lanes512<T> y, Lanes512<T> then, Lanes512<T> otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(x.Value, y.Value), then.Value, otherwise.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> Abs(Lanes512<T> x) => new(Vector512.Abs(x.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<T> Max(Lanes512<T> x, Lanes512<T> y) =>
        new(Vector512.ConditionalSelect(Vector512.GreaterThan(x.Value, y.Value), x.Value, y.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Any(Lanes512<T> x) => Vector512.GreaterThanAny(x.Value, Vector512<T>.Zero);

    public static int Largest(Lanes512<T> x) => EachLane<T>.Largest(x.Value);
}
