using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HepBGpu.Kernels.Arithmetic;

/// <summary>
/// The narrowest vectors. A lone member of a large model stays in the cache in these, and not in wide ones.
/// </summary>
internal struct Lanes128<T> : ILanes<Lanes128<T>>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Vector128<T> Value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes128(Vector128<T> value) => Value = value;

    public static bool IsSingle
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => typeof(T) == typeof(float);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Lanes128<T>(double value) =>
        new(
            typeof(T) == typeof(double)
                ? Vector128.Create(value).As<double, T>()
                : Vector128.Create((float)value).As<float, T>()
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128<T> operator +(Lanes128<T> x, Lanes128<T> y) => new(x.Value + y.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128<T> operator -(Lanes128<T> x, Lanes128<T> y) => new(x.Value - y.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128<T> operator *(Lanes128<T> x, Lanes128<T> y) => new(x.Value * y.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128<T> operator /(Lanes128<T> x, Lanes128<T> y) => new(x.Value / y.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128<T> operator -(Lanes128<T> x) => new(-x.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128<T> AddProduct(Lanes128<T> addend, Lanes128<T> x, Lanes128<T> y) =>
        new(
            typeof(T) == typeof(double)
                ? Vector128
                    .MultiplyAddEstimate(x.Value.As<T, double>(), y.Value.As<T, double>(), addend.Value.As<T, double>())
                    .As<double, T>()
                : Vector128
                    .MultiplyAddEstimate(x.Value.As<T, float>(), y.Value.As<T, float>(), addend.Value.As<T, float>())
                    .As<float, T>()
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128<T> IfLess(Lanes128<T> x, Lanes128<T> y, Lanes128<T> then, Lanes128<T> otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(x.Value, y.Value), then.Value, otherwise.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128<T> Abs(Lanes128<T> x) => new(Vector128.Abs(x.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128<T> Max(Lanes128<T> x, Lanes128<T> y) =>
        new(Vector128.ConditionalSelect(Vector128.GreaterThan(x.Value, y.Value), x.Value, y.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Any(Lanes128<T> x) => Vector128.GreaterThanAny(x.Value, Vector128<T>.Zero);

    public static int Largest(Lanes128<T> x) => EachLane<T>.Largest(x.Value);
}
