using System.Numerics;
using System.Runtime.InteropServices;

namespace HepBGpu.Kernels.Arithmetic;

/// <summary>
/// Transcendental functions lane by lane. The runtime's vector versions change algorithm when any one lane is
/// out of range, which would let one member alter another's last bit.
/// </summary>
internal static class EachLane<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static TVector Exp<TVector>(TVector x)
        where TVector : struct => Map(x, x, static (v, _) => T.Exp(v));

    public static TVector Log<TVector>(TVector x)
        where TVector : struct => Map(x, x, static (v, _) => T.Log(v));

    public static TVector Sin<TVector>(TVector x)
        where TVector : struct => Map(x, x, static (v, _) => T.Sin(v));

    public static TVector Cos<TVector>(TVector x)
        where TVector : struct => Map(x, x, static (v, _) => T.Cos(v));

    public static TVector Tanh<TVector>(TVector x)
        where TVector : struct => Map(x, x, static (v, _) => T.Tanh(v));

    public static TVector Floor<TVector>(TVector x)
        where TVector : struct => Map(x, x, static (v, _) => T.Floor(v));

    public static TVector Pow<TVector>(TVector x, TVector y)
        where TVector : struct => Map(x, y, static (v, w) => T.Pow(v, w));

    public static int Largest<TVector>(TVector x)
        where TVector : struct
    {
        T largest = T.Zero;
        foreach (T lane in MemoryMarshal.Cast<TVector, T>(new Span<TVector>(ref x)))
        {
            largest = T.MaxNative(largest, lane);
        }
        return int.CreateTruncating(largest);
    }

    private static TVector Map<TVector>(TVector x, TVector y, Func<T, T, T> function)
        where TVector : struct
    {
        Span<T> left = MemoryMarshal.Cast<TVector, T>(new Span<TVector>(ref x));
        Span<T> right = MemoryMarshal.Cast<TVector, T>(new Span<TVector>(ref y));
        for (int lane = 0; lane < left.Length; lane++)
        {
            left[lane] = function(left[lane], right[lane]);
        }
        return x;
    }
}
