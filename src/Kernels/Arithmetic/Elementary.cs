namespace HepBGpu.Kernels.Arithmetic;

/// <summary>
/// Elementary functions for GPUs, without branches or tables, so that the threads of a warp stay together. Each reduces
/// its argument and sums a Taylor series. NaN passes through every <c>IfLess</c>, as its last operand.
/// </summary>
internal static class Elementary<T>
    where T : unmanaged, ILanes<T>, IReal<T>
{
    // The leading parts are so short that their multiples are exact, in f32 too.
    private const double Ln2Leading = 45426.0 / 65536,
        Ln2Rest = 1.4286068203094173e-6;
    private const double HalfPiLeading = 201.0 / 128,
        HalfPiMiddle = 2029.0 / 4194304,
        HalfPiRest = 7.549789954891882e-8;

    public static T Exp(T x)
    {
        x = Clamp(x, T.IsSingle ? 110 : 760);
        T twos = Round(x * (1 / (Ln2Leading + Ln2Rest)));
        T r = T.AddProduct(T.AddProduct(x, twos, -Ln2Leading), twos, -Ln2Rest);
        T tail = T.IsSingle
            ? 1.0 / 40320
            : Sum(
                r,
                1.0 / 40320,
                1.0 / 362880,
                1.0 / 3628800,
                1.0 / 39916800,
                1.0 / 479001600 + r * (1.0 / 6227020800)
            );
        T sum = Sum(r, 1, 1, 1.0 / 2, 1.0 / 6, Sum(r, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, tail));

        // In two halves, since the whole power may overflow where the result does not.
        int half = twos.Whole >> 1;
        return sum * T.PowerOfTwo(half) * T.PowerOfTwo(twos.Whole - half);
    }

    /// <summary>With x = 2^e m and m within a factor √2 of 1: e ln 2 + 2 artanh((m - 1) / (m + 1)).</summary>
    public static T Log(T x)
    {
        // The scaling keeps both x and the power of two clear of the subnormal numbers.
        T scaled = x * T.IfLess(x, 1, 1L << 60, 1.0 / (1L << 60));
        int exponent = (scaled * 1.4142135623730951).Exponent;
        T m = scaled * T.PowerOfTwo(-exponent);
        T twos = T.Of(exponent) + T.IfLess(x, 1, -60, 60);
        T s = (m - 1) / (m + 1);
        T z = s * s;
        T tail = T.IsSingle ? 2.0 / 11 : Sum(z, 2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19);
        T small = T.AddProduct(twos * Ln2Rest, s * z, Sum(z, 2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9, tail));
        T value = T.AddProduct(T.AddProduct(small, s, 2), twos, Ln2Leading);
        T ofOthers = T.IfLess(x, 0, double.NaN, T.IfLess(x, 1, double.NegativeInfinity, x));
        return T.IfLess(0, x, T.IfLess(x, double.PositiveInfinity, value, x), ofOthers);
    }

    public static T Sin(T x) => Sine(x, 0);

    public static T Cos(T x) => Sine(x, 1);

    /// <summary>(1 - e) / (1 + e) with e = exp(-2 |x|), or near zero, where that cancels, Lambert's fraction.</summary>
    public static T Tanh(T x)
    {
        T e = Exp(-2 * T.Abs(x));
        T z = x * x;
        T near = x * Sum(z, 34459425, 4729725, 135135, 990, 1) / Sum(z, 34459425, 16216200, 945945, 13860, 45);
        return T.IfLess(T.Abs(x), 0.75, near, T.IfLess(x, 0, e - 1, 1 - e) / (1 + e));
    }

    public static T Floor(T x)
    {
        T nearest = x + T.IfLess(x, 0, -Fraction(-x), Fraction(x));
        return nearest - T.IfLess(x, nearest, 1, 0);
    }

    /// <summary>exp(y ln |x|), so the relative error grows with the size of that exponent.</summary>
    public static T Pow(T x, T y)
    {
        T size = T.Abs(x);
        T power = T.Abs(y);
        T magnitude = Exp(IfZero(size - 1, 0, IfZero(y, 0, y * Log(size))));
        T ofFraction = T.IfLess(size, double.PositiveInfinity, double.NaN, 1);
        T ofNegative = IfZero(Fraction(power), IfZero(Fraction(0.5 * power), 1, -1), ofFraction);
        return magnitude * T.IfLess(x, 0, ofNegative, 1);
    }

    /// <summary>sin(x + quarters π / 2).</summary>
    private static T Sine(T x, T quarters)
    {
        T turns = Round(x * (2 / Math.PI));
        T r = T.AddProduct(
            T.AddProduct(T.AddProduct(x, turns, -HalfPiLeading), turns, -HalfPiMiddle),
            turns,
            -HalfPiRest
        );

        // Where x is so large that its last bit is a turn, the result means nothing, but it stays a sine.
        r = Clamp(r, 1);
        T z = -r * r;
        T sineTail = T.IsSingle
            ? 1.0 / 362880
            : Sum(z, 1.0 / 362880, 1.0 / 39916800, 1.0 / 6227020800, 1.0 / 1307674368000, 1.0 / 355687428096000);
        T cosineTail = T.IsSingle
            ? 1.0 / 40320 + z * (1.0 / 3628800)
            : Sum(z, 1.0 / 40320, 1.0 / 3628800, 1.0 / 479001600, 1.0 / 87178291200, 1.0 / 20922789888000);
        T sine = r * Sum(z, 1, 1.0 / 6, 1.0 / 120, 1.0 / 5040, sineTail);
        T cosine = Sum(z, 1, 1.0 / 2, 1.0 / 24, 1.0 / 720, cosineTail);
        turns += quarters;
        T quadrant = T.AddProduct(turns, -4, Round(0.25 * turns - 0.375));
        return T.IfLess(quadrant, 1.5, T.IfLess(quadrant, 0.5, sine, cosine), -T.IfLess(quadrant, 2.5, sine, cosine));
    }

    private static T Sum(T x, T c0, T c1, T c2, T c3, T c4) =>
        T.AddProduct(c0, x, T.AddProduct(c1, x, T.AddProduct(c2, x, T.AddProduct(c3, x, c4))));

    private static T Clamp(T x, T most) => T.IfLess(most, x, most, T.IfLess(x, -most, -most, x));

    private static T IfZero(T x, T then, T otherwise) =>
        T.IfLess(T.Abs(x), T.IsSingle ? float.Epsilon : double.Epsilon, then, otherwise);

    /// <summary>The least number from which on all are whole.</summary>
    private static T FirstWhole => T.IsSingle ? 1 << 23 : 1L << 52;

    /// <summary>To the nearest whole number, for a size below half of <see cref="FirstWhole"/>.</summary>
    private static T Round(T x) => x + 1.5 * FirstWhole - 1.5 * FirstWhole;

    /// <summary>How far a number that is not negative lies from a whole one.</summary>
    private static T Fraction(T x) => T.IfLess(FirstWhole, x, 0, x + FirstWhole - FirstWhole - x);
}
