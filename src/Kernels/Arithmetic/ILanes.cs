namespace HepBGpu.Kernels.Arithmetic;

/// <summary>
/// One number of each of several members: a CPU vector, or the single number of a GPU thread. No operation but
/// <see cref="Any"/> and <see cref="Largest"/> lets the lanes meet.
/// </summary>
internal interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    static abstract bool IsSingle { get; }

    static abstract implicit operator T(double value);

    static abstract T operator +(T x, T y);

    static abstract T operator -(T x, T y);

    static abstract T operator *(T x, T y);

    static abstract T operator /(T x, T y);

    static abstract T operator -(T x);

    /// <summary>addend + x y.</summary>
    static abstract T AddProduct(T addend, T x, T y);

    static abstract T IfLess(T x, T y, T then, T otherwise);
    static abstract T Abs(T x);

    /// <summary>The second where either is NaN.</summary>
    static abstract T Max(T x, T y);

    /// <summary>Whether any lane is above zero.</summary>
    static abstract bool Any(T x);

    /// <summary>The largest of the lanes, which hold counts.</summary>
    static abstract int Largest(T x);
}

/// <summary>One number of one member.</summary>
internal interface IReal<T> : ILanes<T>
    where T : unmanaged, IReal<T>
{
    /// <summary>A span of years that is only rounding.</summary>
    static abstract T Instant { get; }

    /// <summary>A span of years that is too short to matter, and yet is no <see cref="Instant"/>.</summary>
    static abstract T Brief { get; }

    int Whole { get; }

    /// <summary>The binary exponent of a positive, normal number.</summary>
    int Exponent { get; }

    static abstract bool operator <(T x, T y);

    static abstract bool operator >(T x, T y);

    static abstract bool operator <=(T x, T y);

    static abstract bool operator >=(T x, T y);

    static abstract T Of(int whole);

    /// <summary>For the exponent of a normal number.</summary>
    static abstract T PowerOfTwo(int exponent);
    static abstract T Sqrt(T x);
    static abstract T Exp(T x);
    static abstract T Log(T x);
    static abstract T Sin(T x);
    static abstract T Cos(T x);
    static abstract T Tanh(T x);
    static abstract T Floor(T x);
    static abstract T Pow(T x, T y);
}
