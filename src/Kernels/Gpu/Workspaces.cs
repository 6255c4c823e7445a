using ILGPU;

namespace HepBGpu.Kernels.Gpu;

/// <summary>Where a member's state lives during a launch.</summary>
internal interface IWorkspace
{
    static abstract bool IsOnChip { get; }

    static abstract ArrayView<T> Allocate<T>()
        where T : unmanaged;
}

/// <summary>For a state too large for the chip: it follows the member's input and output in global memory.</summary>
internal readonly struct InGlobal : IWorkspace
{
    public static bool IsOnChip => false;

    public static ArrayView<T> Allocate<T>()
        where T : unmanaged => default;
}

/// <summary>Shared memory of just the size that a launch asks for.</summary>
internal readonly struct OnChip : IWorkspace
{
    public static bool IsOnChip => true;

    public static ArrayView<T> Allocate<T>()
        where T : unmanaged => SharedMemory.GetDynamic<T>();
}

// On OpenCL, ILGPU passes dynamic shared memory through one variable for the whole program, and groups whose memory has
// different addresses then overwrite one another. So OpenCL has fixed sizes.
internal readonly struct OnChipSmall : IWorkspace
{
    public const int Length = 1750;

    public static bool IsOnChip => true;

    public static ArrayView<T> Allocate<T>()
        where T : unmanaged => SharedMemory.Allocate<T>(Length);
}

/// <summary>With the scratch for sums, this fills the 32 kB that OpenCL guarantees, in f64.</summary>
internal readonly struct OnChipLarge : IWorkspace
{
    public const int Length = 3750;

    public static bool IsOnChip => true;

    public static ArrayView<T> Allocate<T>()
        where T : unmanaged => SharedMemory.Allocate<T>(Length);
}
