using HepBGpu.Analysis;
using HepBGpu.Analysis.Bifurcation;

namespace HepBGpu;

/// <summary>The steady states over a range of one parameter, and the points where they turn, meet or change.</summary>
public sealed class BifurcateResult
{
    private readonly Transcript transcript;

    internal BifurcateResult(
        Diagram diagram,
        double at,
        List<(double Force, double G)> curve,
        RegionMap? regions,
        Transcript transcript
    ) => (Diagram, At, Curve, Regions, this.transcript) = (diagram, at, curve, regions, transcript);

    /// <summary>The thresholds, folds, Hopf points and branch points, by rising value of the parameter.</summary>
    public IReadOnlyList<BifurcationPoint> Bifurcations =>
        field ??= [.. SpecialPoints().OrderBy(point => point.State.Value)];

    /// <summary>The branch without infection, by rising value.</summary>
    public IReadOnlyList<BranchState> DiseaseFree => field ??= StatesOf(Diagram.Branches[0]);

    /// <summary>Each endemic branch, in order along it, to about 1e-4.</summary>
    public IReadOnlyList<IReadOnlyList<BranchState>> Endemic =>
        field ??= [.. Diagram.Branches.Where(branch => branch.IsEndemic).Select(StatesOf)];

    /// <summary>The parameter's value for <see cref="G"/>.</summary>
    public double At { get; }

    /// <summary>The forces of infection for <see cref="G"/>; empty if there is no steady population there.</summary>
    public IReadOnlyList<double> Forces => field ??= [.. Curve.Select(point => point.Force)];

    /// <summary>The force that a steady population makes, over the one that it feels. Endemic states have 1.</summary>
    public IReadOnlyList<double> G => field ??= [.. Curve.Select(point => point.G)];

    /// <summary>Null without a second parameter.</summary>
    public EndemicMap? Map => field ??= Regions is null ? null : new EndemicMap(Regions);

    /// <summary>What was assumed, such as of a population that grows.</summary>
    public IReadOnlyList<string> Notes => transcript.Notes;

    /// <summary>Every reason to doubt the result.</summary>
    public IReadOnlyList<string> Warnings => transcript.Warnings;

    internal Diagram Diagram { get; }
    internal List<(double Force, double G)> Curve { get; }
    internal RegionMap? Regions { get; }
    internal IEnumerable<Remark> Remarks => Diagram.Remarks.Union(Regions is null ? [] : Remark.On(Regions.Search));

    private IReadOnlyList<BranchState> StatesOf(Branch branch) => [.. branch.Points.Select(StateOf)];

    private BranchState StateOf(DiagramPoint point) => new(Diagram.Study.Model, point);

    private IEnumerable<BifurcationPoint> SpecialPoints() =>
        [
            .. Diagram.Thresholds.Select(threshold => new BifurcationPoint(
                threshold.IsBackward ? BifurcationKind.BackwardThreshold : BifurcationKind.ForwardThreshold,
                DiseaseFree.Last(state => state.Value == threshold.Value)
            )),
            .. Diagram.Folds.Select(fold => new BifurcationPoint(
                fold.IsBelowThreshold ? BifurcationKind.FoldBelowThreshold : BifurcationKind.FoldAboveThreshold,
                StateOf(fold.Point)
            )),
            .. Diagram
                .Changes.Where(change => change.Frequency > 0)
                .Select(change => new BifurcationPoint(BifurcationKind.Hopf, StateOf(change.Point), change.Period)),
            .. Diagram
                .Changes.Where(change => change.Kind == "branch_point")
                .Select(change => change.Point)
                .Union(Diagram.Junctions)
                .Select(point => new BifurcationPoint(BifurcationKind.BranchPoint, StateOf(point))),
        ];
}
