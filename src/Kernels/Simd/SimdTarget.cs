using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HepBGpu.Kernels.Arithmetic;
using HepBGpu.Kernels.Scheme;

namespace HepBGpu.Kernels.Simd;

/// <summary>The widest vectors that this CPU accelerates, or the portable ones on request.</summary>
internal sealed class SimdTarget(bool single, bool portable = false)
{
    private readonly bool wide = Vector512.IsHardwareAccelerated && !portable;

    public int Bits => wide ? 512 : 8 * Unsafe.SizeOf<Vector<byte>>();

    public int Lanes => Bits / (single ? 32 : 64);

    public NumberType Numbers => new(Value.GetField(nameof(Lanes<>.Value))!.FieldType, View);

    private Type Value =>
        (wide ? typeof(Lanes512<>) : typeof(Lanes<>)).MakeGenericType(single ? typeof(float) : typeof(double));

    private Type View => typeof(VectorView<>).MakeGenericType(Value);

    /// <summary>Begins to compile the parts that no model changes.</summary>
    public void Prepare() =>
        EarlyCompiler.Begin(() =>
        {
            Type real = single ? typeof(Real32) : typeof(Real64);
            Type[] ofLane = [real, typeof(LaneView<>).MakeGenericType(real)];
            return
            [
                typeof(ElementEquations<,>).MakeGenericType(Value, View),
                typeof(Controller<,>).MakeGenericType(ofLane),
                typeof(Formulas<,>).MakeGenericType(ofLane),
                typeof(Cubics<,>).MakeGenericType(ofLane),
                typeof(LaneControl<,>).MakeGenericType(real, single ? typeof(float) : typeof(double)),
            ];
        });

    public IRunner CreateRunner(Type cell)
    {
        Type stepper = typeof(Stepper<,,>).MakeGenericType(Value, View, cell);
        if (!EarlyCompiler.HasBegun(stepper))
        {
            EarlyCompiler.Begin(() => [stepper]);
        }
        return (IRunner)
            Activator.CreateInstance(
                typeof(SimdRunner<,>).MakeGenericType(Value, cell),
                LaneControl.Create(single, Lanes)
            )!;
    }
}
