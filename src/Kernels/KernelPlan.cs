using HepBGpu.Kernels.Scheme;

namespace HepBGpu.Kernels;

/// <summary>The numbers that the members on one level of refinement share, in either precision.</summary>
internal sealed class SharedNumbers(double[] values)
{
    private float[]? single;

    public TElement[] As<TElement>() =>
        values as TElement[] ?? (TElement[])(object)(single ??= Array.ConvertAll(values, value => (float)value));
}

/// <summary>What a kernel needs for some members, with room for the largest of them.</summary>
internal sealed record KernelPlan(Layout Layout, SharedNumbers Shared)
{
    /// <summary>
    /// For the second half of the members, if they are on another level. It has the same room. Only vector lanes take
    /// one.
    /// </summary>
    public KernelPlan? Beside { get; init; }
}
