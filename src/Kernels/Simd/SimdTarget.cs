using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HepBGpu.Kernels.Arithmetic;
using HepBGpu.Kernels.Scheme;

namespace HepBGpu.Kernels.Simd;

/// <summary>The widest vectors that this CPU accelerates, or on request the portable or the narrowest ones.</summary>
internal sealed class SimdTarget(bool single, bool portable = false, bool narrow = false)
{
    private readonly bool wide = Vector512.IsHardwareAccelerated && !portable;
    private readonly bool narrow = narrow && Vector128.IsHardwareAccelerated;

    public int Bits =>
        narrow ? 128
        : wide ? 512
        : 8 * Unsafe.SizeOf<Vector<byte>>();

    public int Lanes => Bits / (single ? 32 : 64);

    public NumberType Numbers => new(Value.GetField(nameof(Lanes<>.Value))!.FieldType, View);

    private Type Value =>
        (
            narrow ? typeof(Lanes128<>)
            : wide ? typeof(Lanes512<>)
            : typeof(Lanes<>)
        ).MakeGenericType(single ? typeof(float) : typeof(double));

    private Type View => typeof(VectorView<>).MakeGenericType(Value);

    /// <summary>Begins to compile the parts that no model changes, and leaves the spare core to other work.</summary>
    public void Prepare(Action then) =>
        EarlyCompiler.Begin(() =>
        {
            Type real = single ? typeof(Real32) : typeof(Real64);
            Type[] ofLane = [real, typeof(LaneView<>).MakeGenericType(real)];
            EarlyCompiler.Compile(
                typeof(CompartmentEquations<,,>).MakeGenericType(
                    Value,
                    View,
                    typeof(StoredTerms<>).MakeGenericType(Value)
                )
            );
            EarlyCompiler.Compile(typeof(ElementEquations<,>).MakeGenericType(Value, View));
            EarlyCompiler.Compile(typeof(Controller<,>).MakeGenericType(ofLane));
            EarlyCompiler.Compile(typeof(Formulas<,>).MakeGenericType(ofLane));
            EarlyCompiler.Compile(typeof(Cubics<,>).MakeGenericType(ofLane));
            EarlyCompiler.Compile(
                typeof(LaneControl<,>).MakeGenericType(real, single ? typeof(float) : typeof(double))
            );
            then();
        });

    public IRunner CreateRunner(Type cell)
    {
        Type stepper = typeof(Stepper<,,,>).MakeGenericType(
            Value,
            View,
            cell,
            typeof(StoredSolver<,>).MakeGenericType(Value, cell)
        );
        if (!EarlyCompiler.HasBegun(stepper))
        {
            EarlyCompiler.Begin(() => EarlyCompiler.Compile(stepper));
        }
        return (IRunner)
            Activator.CreateInstance(
                typeof(SimdRunner<,>).MakeGenericType(Value, cell),
                LaneControl.Create(single, Lanes)
            )!;
    }
}
