namespace HepBGpu.Kernels.Arithmetic;

/// <summary>
/// Double precision for ILGPU, which has no fused multiply-add of its own: the device's compiler fuses.
/// </summary>
internal readonly struct DoubleArithmetic : IArithmetic<double>
{
    public static double Constant(double value) => value;

    public static double Add(double x, double y) => x + y;

    public static double Subtract(double x, double y) => x - y;

    public static double Multiply(double x, double y) => x * y;

    public static double MultiplyAdd(double x, double y, double addend) => x * y + addend;

    public static double IfLess(double x, double y, double then, double otherwise) => x < y ? then : otherwise;

    public static double IfEqual(double x, double y, double then, double otherwise) => x == y ? then : otherwise;

    public static double Sqrt(double x) => Math.Sqrt(x);

    public static double Exp(double x) => Math.Exp(x);

    public static double Log(double x) => Math.Log(x);

    public static double Sin(double x) => Math.Sin(x);

    public static double Cos(double x) => Math.Cos(x);

    public static double Pow(double x, double y) => Math.Pow(x, y);
}
