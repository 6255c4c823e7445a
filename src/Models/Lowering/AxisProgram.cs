using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Lowering;

/// <summary>Who fits a column's cubics, and how often. Columns lie in an element in this order.</summary>
internal enum ColumnKind
{
    SharedStill,
    SharedStepwise,
    OwnStill,
    OwnStepwise,
    Continuous,
}

/// <summary>
/// The compartments on one axis, in the order in which they are solved, and its functions of position.
/// </summary>
internal sealed record AxisProgram(Axis Axis, int FirstCompartment, List<Compartment> Compartments)
{
    /// <summary>By <see cref="ColumnKind"/>.</summary>
    public List<Expr>[] Columns { get; } =
    [
        [],
        [],
        [],
        [],
        [],
    ];

    /// <summary>The places of the compartments that are read before they are solved.</summary>
    public List<int> Lagged { get; } = [];

    /// <summary>The sum of the sizes of the slopes' derivatives by those.</summary>
    public required Expr LagRate { get; set; }

    /// <summary>Whether anything lies on it, if only an integral.</summary>
    public bool IsUsed { get; set; }

    public List<Expr> AllColumns => [.. Columns.SelectMany(kind => kind)];
}
