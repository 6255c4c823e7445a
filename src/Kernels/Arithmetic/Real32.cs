namespace HepBGpu.Kernels.Arithmetic;

/// <summary>Single precision. ILGPU has no fused multiply-add of its own: the device's compiler fuses.</summary>
internal readonly struct Real32(float value) : IReal<Real32>
{
    public readonly float Value = value;

    public static bool IsSingle => true;
    public static Real32 Instant => 1e-6;
    public static Real32 Brief => 1e-4;
    public int Whole => (int)Value;
    public int Exponent => (BitConverter.SingleToInt32Bits(Value) >> 23) - 127;

    public static implicit operator Real32(double value) => new((float)value);

    public static Real32 operator +(Real32 x, Real32 y) => new(x.Value + y.Value);

    public static Real32 operator -(Real32 x, Real32 y) => new(x.Value - y.Value);

    public static Real32 operator *(Real32 x, Real32 y) => new(x.Value * y.Value);

    public static Real32 operator /(Real32 x, Real32 y) => new(x.Value / y.Value);

    public static Real32 operator -(Real32 x) => new(-x.Value);

    public static bool operator <(Real32 x, Real32 y) => x.Value < y.Value;

    public static bool operator >(Real32 x, Real32 y) => x.Value > y.Value;

    public static bool operator <=(Real32 x, Real32 y) => x.Value <= y.Value;

    public static bool operator >=(Real32 x, Real32 y) => x.Value >= y.Value;

    public static Real32 AddProduct(Real32 addend, Real32 x, Real32 y) => new(x.Value * y.Value + addend.Value);

    public static Real32 IfLess(Real32 x, Real32 y, Real32 then, Real32 otherwise) =>
        new(x.Value < y.Value ? then.Value : otherwise.Value);

    public static Real32 Abs(Real32 x) => new(MathF.Abs(x.Value));

    public static Real32 Max(Real32 x, Real32 y) => new(x.Value > y.Value ? x.Value : y.Value);

    public static bool Any(Real32 x) => x.Value > 0;

    public static int Largest(Real32 x) => x.Whole;

    public static Real32 Of(int whole) => new(whole);

    public static Real32 PowerOfTwo(int exponent) => new(BitConverter.Int32BitsToSingle((exponent + 127) << 23));

    public static Real32 Sqrt(Real32 x) => new(MathF.Sqrt(x.Value));

    public static Real32 Exp(Real32 x) => new(MathF.Exp(x.Value));

    public static Real32 Log(Real32 x) => new(MathF.Log(x.Value));

    public static Real32 Sin(Real32 x) => new(MathF.Sin(x.Value));

    public static Real32 Cos(Real32 x) => new(MathF.Cos(x.Value));

    public static Real32 Tanh(Real32 x) => new(MathF.Tanh(x.Value));

    public static Real32 Floor(Real32 x) => new(MathF.Floor(x.Value));

    public static Real32 Pow(Real32 x, Real32 y) => new(MathF.Pow(x.Value, y.Value));
}
