namespace HepBGpu.Kernels.Scheme;

/// <summary>
/// A stretch of an axis on which each compartment is a cubic, held by its values at the Gauss nodes. An edge either
/// keeps its place or ages with the people at it. The constants are slots of its record.
/// </summary>
internal static class Element
{
    public const int Nodes = 4;

    /// <summary>At the start of the step. An element past those in use has no width.</summary>
    public const int Left = 0,
        Width = 1;

    /// <summary>The speed at which people pass each edge: 1 where it is fixed, 0 where it ages with them.</summary>
    public const int LeftFlow = 2,
        RightFlow = 3;

    /// <summary>Of the left edge: which pulses act there, counted from 1, or why it was started.</summary>
    public const int Tag = 4;

    /// <summary>Such tags: the schedule started it at position zero, or the short steps of the time.</summary>
    public const int ByEvent = -1,
        ByPace = -2;

    /// <summary>
    /// The stretch between the fixed edges around it, and the interval of the shared mesh that holds that.
    /// </summary>
    public const int ParentMiddle = 5,
        ParentRadius = 6,
        Interval = 7;

    /// <summary>A moving left edge ends at the first fixed one from this position on.</summary>
    public const int Until = 8;

    /// <summary>The terms of its edges in this attempt, unless both are fixed.</summary>
    public const int MovingTransport = 9;

    /// <summary>Then come the compartments, each as its planes, and then the columns.</summary>
    public const int State = MovingTransport + Transport.Length;

    /// <summary>The planes after the stages' values: d(width × value)/dt at the start of the step, …</summary>
    public const int Slope = Tableau.Stages * Nodes;

    /// <summary>… the change between two sweeps of one stage, …</summary>
    public const int Secant = Slope + Nodes;

    /// <summary>… and a lagged compartment's rate of change at the end of the last step.</summary>
    public const int Trend = Secant + Nodes;
    public const int CompartmentLength = Trend + Nodes;

    /// <summary>A column is a function of position: its values at the nodes, then its cubic on the parent.</summary>
    public const int Cubic = Nodes,
        ColumnLength = 2 * Nodes;
}
