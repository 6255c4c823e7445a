namespace HepBGpu.Kernels.Scheme;

/// <summary>A model's arithmetic, emitted at run time. It reaches memory only through an accessor.</summary>
internal interface ICell<T>
{
    /// <summary>
    /// Takes the integrals, then publishes each compartment's inflow and the values that all nodes share.
    /// </summary>
    void Couple<TAccessor>(ref TAccessor accessor)
        where TAccessor : struct, IStateAccessor<T>;

    /// <summary>Takes the integrals, then publishes the inflows and the recorded series.</summary>
    void Observe<TAccessor>(ref TAccessor accessor)
        where TAccessor : struct, IStateAccessor<T>;

    /// <summary>Reports the slope of every compartment at every node of an axis.</summary>
    void Advance<TAccessor>(ref TAccessor accessor, int axis)
        where TAccessor : struct, IStateAccessor<T>;
}

/// <summary>
/// What cell code may do. Every integer argument is a constant, so calls inline to plain loads and stores.
/// </summary>
internal interface IStateAccessor<T>
{
    /// <summary>
    /// Starts a walk over this thread's nodes on an axis, given the entries a node has in the state and in each
    /// <see cref="TableKind"/>.
    /// </summary>
    void Open(int axis, int compartments, int sharedPeriodic, int memberPeriodic, int sharedTimed, int memberTimed);
    bool HasNode();
    void MoveNext(int compartments, int sharedPeriodic, int memberPeriodic, int sharedTimed, int memberTimed);

    T State(int compartment);
    T SharedPeriodic(int column);
    T MemberPeriodic(int column);
    T SharedTimed(int column);
    T MemberTimed(int column);
    void Slope(int compartment, T slope);

    T Unstructured(int index);
    T Constant(int index);
    T SharedTimeFactor(int columns, int column);
    T MemberTimeFactor(int columns, int column);

    T Sum(T partial);
    void Publish(int slot, T value);
    T Published(int slot);

    /// <summary>On the CPU only: where a region's first entry is.</summary>
    nint Address(Region region);
}

/// <summary>
/// What cell code reads by a plain index, each through the accessor's method of the same name. The tables are in the
/// order of <see cref="TableKind"/>.
/// </summary>
internal enum Region
{
    SharedPeriodic,
    MemberPeriodic,
    SharedTimed,
    MemberTimed,
    State,
    Constant,
    Published,
}
