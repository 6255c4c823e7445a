namespace HepBGpu.Kernels.Arithmetic;

/// <summary>Double precision. ILGPU has no fused multiply-add of its own: the device's compiler fuses.</summary>
internal readonly struct Real64(double value) : IReal<Real64>
{
    public readonly double Value = value;

    public static bool IsSingle => false;
    public static Real64 Instant => 1e-12;
    public static Real64 Brief => 1e-9;
    public int Whole => (int)Value;
    public int Exponent => (int)(BitConverter.DoubleToInt64Bits(Value) >> 52) - 1023;

    public static implicit operator Real64(double value) => new(value);

    public static Real64 operator +(Real64 x, Real64 y) => new(x.Value + y.Value);

    public static Real64 operator -(Real64 x, Real64 y) => new(x.Value - y.Value);

    public static Real64 operator *(Real64 x, Real64 y) => new(x.Value * y.Value);

    public static Real64 operator /(Real64 x, Real64 y) => new(x.Value / y.Value);

    public static Real64 operator -(Real64 x) => new(-x.Value);

    public static bool operator <(Real64 x, Real64 y) => x.Value < y.Value;

    public static bool operator >(Real64 x, Real64 y) => x.Value > y.Value;

    public static bool operator <=(Real64 x, Real64 y) => x.Value <= y.Value;

    public static bool operator >=(Real64 x, Real64 y) => x.Value >= y.Value;

    public static Real64 AddProduct(Real64 addend, Real64 x, Real64 y) => new(x.Value * y.Value + addend.Value);

    public static Real64 IfLess(Real64 x, Real64 y, Real64 then, Real64 otherwise) =>
        new(x.Value < y.Value ? then.Value : otherwise.Value);

    public static Real64 Abs(Real64 x) => new(Math.Abs(x.Value));

    public static Real64 Max(Real64 x, Real64 y) => new(x.Value > y.Value ? x.Value : y.Value);

    public static bool Any(Real64 x) => x.Value > 0;

    public static int Largest(Real64 x) => x.Whole;

    public static Real64 Of(int whole) => new(whole);

    public static Real64 PowerOfTwo(int exponent) => new(BitConverter.Int64BitsToDouble((long)(exponent + 1023) << 52));

    public static Real64 Sqrt(Real64 x) => new(Math.Sqrt(x.Value));

    public static Real64 Exp(Real64 x) => new(Math.Exp(x.Value));

    public static Real64 Log(Real64 x) => new(Math.Log(x.Value));

    public static Real64 Sin(Real64 x) => new(Math.Sin(x.Value));

    public static Real64 Cos(Real64 x) => new(Math.Cos(x.Value));

    public static Real64 Tanh(Real64 x) => new(Math.Tanh(x.Value));

    public static Real64 Floor(Real64 x) => new(Math.Floor(x.Value));

    public static Real64 Pow(Real64 x, Real64 y) => new(Math.Pow(x.Value, y.Value));
}
