using HepBGpu.Analysis.Bifurcation;
using HepBGpu.Models.Binding;

namespace HepBGpu;

/// <summary>A steady state on a branch, for one value of the parameter.</summary>
public sealed class BranchState
{
    private readonly Model model;
    private readonly DiagramPoint point;

    internal BranchState(Model model, DiagramPoint point) => (this.model, this.point) = (model, point);

    /// <summary>The parameter's value.</summary>
    public double Value => point.Value;

    /// <summary>Whether small disturbances die away. At a bifurcation they do not.</summary>
    public bool IsStable => point.IsStable;

    /// <summary>A compartment's total, or a named integral or output; NaN for a running total.</summary>
    /// <param name="name">Any series of the model.</param>
    public double Series(string name) =>
        point.Series[ResultNames.IndexOf(name, model.Series.Select(series => series.Name))];
}
