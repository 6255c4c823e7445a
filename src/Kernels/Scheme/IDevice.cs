namespace HepBGpu.Kernels.Scheme;

/// <summary>
/// A device's memory, and the group of threads that advances one member: a GPU group, or a single CPU thread.
/// "Shared" tables hold one scalar an entry for all members; every other view holds a value for each member.
/// </summary>
internal interface IDevice<T, TView, TIndices>
{
    /// <summary>How many nodes are interleaved in memory; see <see cref="NodeLayout"/>.</summary>
    static abstract int Block { get; }
    static abstract int Rank { get; }
    static abstract int GroupSize { get; }

    static abstract T Load(TView view, int index);
    static abstract void Store(TView view, int index, T value);
    static abstract TView Slice(TView view, int offset);
    static abstract T LoadShared(TView view, int index);
    static abstract TView SliceShared(TView view, int offset);
    static abstract int LoadIndex(TIndices indices, int index);

    static abstract void Barrier();

    /// <summary>Adds the group's values in a fixed order and gives every thread the total.</summary>
    static abstract T Sum(T value, TView scratch);
}
