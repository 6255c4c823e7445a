using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HepBGpu.Kernels.Arithmetic;

namespace HepBGpu.Kernels.Simd;

/// <summary>The widest vectors that this CPU accelerates, or the portable ones on request.</summary>
internal sealed class SimdTarget(bool single, bool portable = false)
{
    private readonly bool wide = Vector512.IsHardwareAccelerated && !portable;

    public int Bits => wide ? 512 : 8 * Unsafe.SizeOf<Vector<byte>>();

    public int Lanes => Bits / (single ? 32 : 64);

    public NumberType Numbers =>
        (wide, single) switch
        {
            (true, false) => new(typeof(Vector512<double>), typeof(Vector512Arithmetic<double>)),
            (true, true) => new(typeof(Vector512<float>), typeof(Vector512Arithmetic<float>)),
            (false, false) => new(typeof(Vector<double>), typeof(VectorArithmetic<double>)),
            (false, true) => new(typeof(Vector<float>), typeof(VectorArithmetic<float>)),
        };

    public IRunner CreateRunner(Type cell) =>
        (IRunner)
            Activator.CreateInstance(
                typeof(SimdRunner<,,,>).MakeGenericType(
                    Numbers.Value,
                    single ? typeof(float) : typeof(double),
                    Numbers.Arithmetic,
                    cell
                )
            )!;
}
