namespace HepBGpu.Kernels.Scheme;

/// <summary>
/// A model's arithmetic, emitted at run time. <c>member</c> is the workspace that <see cref="Slot"/> and
/// <see cref="Layout"/> describe, and <c>state</c> is one plane of an element's first compartment.
/// </summary>
internal interface ICell<TView>
{
    /// <summary>From the variables: what all nodes share, and each compartment's inflow as its carry.</summary>
    static abstract void Couple(TView member);

    /// <summary>From the variables: the watched values, and their sizes.</summary>
    static abstract void Watch(TView member);

    /// <summary>The rate of loss of each compartment on an axis, at each node.</summary>
    static abstract void Losses(TView member, TView element, TView state, int axis);

    /// <summary>A compartment's gain at each node; or an unstructured one's gain, and its rate of loss.</summary>
    static abstract void Gains(TView member, TView element, TView state, int compartment);

    /// <summary>Adds an element's share to the moments.</summary>
    static abstract void Integrate(TView member, TView element, TView state, int axis);

    /// <summary>At each node, as its gain: how strongly the slopes depend on the lagged compartments.</summary>
    static abstract void LagRates(TView member, TView element, TView state, int axis);

    /// <summary>Takes the carries through the pulses at an element's left edge.</summary>
    static abstract void Jump(TView member, TView element, int axis);

    /// <summary>
    /// Lists the compartments that a sweep reads before it has solved for them, each by its place on its axis.
    /// </summary>
    static abstract int Lagged(int index);
}
