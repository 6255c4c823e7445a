namespace HepBGpu.Kernels.Scheme;

/// <summary>
/// The three shapes of a classical Runge-Kutta stage, as types, so that each compiles to its own loop.
/// </summary>
internal interface IStage
{
    static abstract bool IsFirst { get; }
    static abstract bool IsLast { get; }
}

internal readonly struct FirstStage : IStage
{
    public static bool IsFirst => true;
    public static bool IsLast => false;
}

internal readonly struct MiddleStage : IStage
{
    public static bool IsFirst => false;
    public static bool IsLast => false;
}

internal readonly struct LastStage : IStage
{
    public static bool IsFirst => false;
    public static bool IsLast => true;
}
