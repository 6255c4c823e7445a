using System.Numerics;
using System.Runtime.CompilerServices;

namespace HepBGpu.Kernels.Arithmetic;

/// <summary>The runtime's portable vector: 256 bits on AVX2, 128 on NEON.</summary>
internal struct Lanes<T> : ILanes<Lanes<T>>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Vector<T> Value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes(Vector<T> value) => Value = value;

    public static bool IsSingle
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => typeof(T) == typeof(float);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Lanes<T>(double value) =>
        new(
            typeof(T) == typeof(double)
                ? Vector.Create(value).As<double, T>()
                : Vector.Create((float)value).As<float, T>()
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes<T> operator +(Lanes<T> x, Lanes<T> y) => new(x.Value + y.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes<T> operator -(Lanes<T> x, Lanes<T> y) => new(x.Value - y.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes<T> operator *(Lanes<T> x, Lanes<T> y) => new(x.Value * y.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes<T> operator /(Lanes<T> x, Lanes<T> y) => new(x.Value / y.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes<T> operator -(Lanes<T> x) => new(-x.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes<T> AddProduct(Lanes<T> addend, Lanes<T> x, Lanes<T> y) =>
        new(
            typeof(T) == typeof(double)
                ? Vector
                    .MultiplyAddEstimate(x.Value.As<T, double>(), y.Value.As<T, double>(), addend.Value.As<T, double>())
                    .As<double, T>()
                : Vector
                    .MultiplyAddEstimate(x.Value.As<T, float>(), y.Value.As<T, float>(), addend.Value.As<T, float>())
                    .As<float, T>()
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes<T> IfLess(Lanes<T> x, Lanes<T> y, Lanes<T> then, Lanes<T> otherwise) =>
        new(Vector.ConditionalSelect(Vector.LessThan(x.Value, y.Value), then.Value, otherwise.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes<T> Abs(Lanes<T> x) => new(Vector.Abs(x.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes<T> Max(Lanes<T> x, Lanes<T> y) =>
        new(Vector.ConditionalSelect(Vector.GreaterThan(x.Value, y.Value), x.Value, y.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Any(Lanes<T> x) => Vector.GreaterThanAny(x.Value, Vector<T>.Zero);

    public static int Largest(Lanes<T> x) => EachLane<T>.Largest(x.Value);
}
