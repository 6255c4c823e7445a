namespace HepBGpu.Solver.Discretisation;

/// <summary>A node's value after a step, as a weighted sum of consecutive nodes before it.</summary>
internal readonly record struct Remap(int FirstSource, double[] Weights)
{
    /// <summary>The weights of a plain copy.</summary>
    public static readonly double[] Copy = [1];
}

/// <summary>
/// Nodes that move along one axis, oldest first, in a pattern that repeats every <see cref="Period"/> steps.
/// </summary>
internal interface INodeSet
{
    int Period { get; }

    /// <summary>The most nodes that a step uses, newborn ones included.</summary>
    int Capacity { get; }

    /// <summary>The nodes at the start of a step.</summary>
    int NodesAt(int phase);

    /// <summary>Where those nodes are, and the years of age that each stands for.</summary>
    (double Position, double Weight)[] Points(int phase);

    /// <summary>How each node of the next step is made.</summary>
    List<Remap> Regrid(int phase);

    /// <summary>Places the nodes at the start (row 0), middle or end of a step.</summary>
    void Place(Stencil stencil, int phase, int row);

    /// <summary>Places the nodes for the initial state.</summary>
    void PlaceInitial(Stencil stencil);
}
