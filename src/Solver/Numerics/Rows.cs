using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace HepBGpu.Solver.Numerics;

/// <summary>The inner loop of elimination, for real or complex rows.</summary>
internal static class Rows
{
    /// <summary>target -= factor × source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Subtract<T>(Span<T> target, T factor, ReadOnlySpan<T> source)
        where T : struct, INumberBase<T>
    {
        int done = 0;
        if (Vector256.IsHardwareAccelerated && target.Length >= 4)
        {
            Span<Vector256<double>> into = MemoryMarshal.Cast<T, Vector256<double>>(target);
            ReadOnlySpan<Vector256<double>> from = MemoryMarshal.Cast<T, Vector256<double>>(source)[..into.Length];
            Complex by = factor is Complex complex ? complex : double.CreateTruncating(factor);
            var turn = Vector256.Create(-by.Imaginary, by.Imaginary, -by.Imaginary, by.Imaginary);
            for (int index = 0; index < into.Length; index++)
            {
                Vector256<double> product = by.Real * from[index];
                if (typeof(T) == typeof(Complex))
                {
                    product += turn * Vector256.Shuffle(from[index], Vector256.Create(1L, 0, 3, 2));
                }
                into[index] -= product;
            }
            done = into.Length * Vector256<byte>.Count / Unsafe.SizeOf<T>();
        }
        for (int index = done; index < target.Length; index++)
        {
            target[index] -= factor * source[index];
        }
    }
}
