namespace HepBGpu.Kernels.Arithmetic;

/// <summary>
/// Single precision for ILGPU, which has no fused multiply-add of its own: the device's compiler fuses.
/// </summary>
internal readonly struct SingleArithmetic : IArithmetic<float>
{
    public static float Constant(double value) => (float)value;

    public static float Add(float x, float y) => x + y;

    public static float Subtract(float x, float y) => x - y;

    public static float Multiply(float x, float y) => x * y;

    public static float MultiplyAdd(float x, float y, float addend) => x * y + addend;

    public static float IfLess(float x, float y, float then, float otherwise) => x < y ? then : otherwise;

    public static float IfEqual(float x, float y, float then, float otherwise) => x == y ? then : otherwise;

    public static float Sqrt(float x) => MathF.Sqrt(x);

    public static float Exp(float x) => MathF.Exp(x);

    public static float Log(float x) => MathF.Log(x);

    public static float Sin(float x) => MathF.Sin(x);

    public static float Cos(float x) => MathF.Cos(x);

    public static float Pow(float x, float y) => MathF.Pow(x, y);
}
