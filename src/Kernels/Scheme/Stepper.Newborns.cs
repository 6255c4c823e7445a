using System.Runtime.CompilerServices;

namespace HepBGpu.Kernels.Scheme;

// The cohort born during a step fills ages [0, θh] as θ runs from 0 to 1. It has two Radau nodes: its oldest edge
// (weight 1/4), an ordinary characteristic, and an inner node a third of the way up (weight 3/4). The cohort's mass is
// a Runge-Kutta variable, mass' = inflow + θh (slope at edge / 4 + 3 slope at inner / 4), and the inner node is
// whatever gives that mass. So births are conserved exactly, and no stencil reaches across a jump in them.
internal partial struct Stepper<T, TMath, TView, TIndices, TDevice, TCell>
{
    private const int NewbornNodes = 2;

    /// <summary>Starts the newborn cohort, and a profile node when one is due, from the published inflow.</summary>
    [MethodImpl(Optimized)]
    private readonly void SeedNewborns()
    {
        for (int nodeSet = 0; nodeSet < Layout.Axes; nodeSet++)
        {
            int edge = Index(PhaseOf(nodeSet) + PhaseEntry.Nodes);
            CopyInflow(nodeSet, edge);
            CopyInflow(nodeSet, edge + 1);
        }
        SeedProfileNodes();
    }

    [MethodImpl(Inline)]
    private readonly void SeedProfileNodes()
    {
        for (int nodeSet = Layout.Axes; nodeSet < Layout.NodeSets && profilePhase == 0; nodeSet++)
        {
            CopyInflow(nodeSet, Index(PhaseOf(nodeSet) + PhaseEntry.Nodes) - 1);
        }
        TDevice.Barrier();
    }

    [MethodImpl(Inline)]
    private readonly void CopyInflow(int nodeSet, int node)
    {
        int compartments = NodeSetValue(nodeSet, NodeSetEntry.Compartments);
        int state = NodeSetValue(nodeSet, NodeSetEntry.State);
        TView inflows = TDevice.Slice(Scalars, NodeSetValue(nodeSet, NodeSetEntry.FirstCompartment));
        for (int compartment = TDevice.Rank; compartment < compartments; compartment += TDevice.GroupSize)
        {
            TDevice.Store(
                Workspace,
                state + Entry(node, compartments, compartment),
                TDevice.Load(inflows, compartment)
            );
        }
    }

    /// <summary>
    /// Both nodes have just been advanced as characteristics from the first inflow, which reveals their slopes.
    /// </summary>
    [MethodImpl(Optimized)]
    private readonly void BalanceNewborns(int stage)
    {
        for (int nodeSet = 0; nodeSet < Layout.Axes; nodeSet++)
        {
            int compartments = NodeSetValue(nodeSet, NodeSetEntry.Compartments);
            int state = NodeSetValue(nodeSet, NodeSetEntry.State);
            int node = Index(PhaseOf(nodeSet) + PhaseEntry.Nodes);
            for (int compartment = TDevice.Rank; compartment < compartments; compartment += TDevice.GroupSize)
            {
                TView scalars = TDevice.Slice(
                    Scalars,
                    NodeSetValue(nodeSet, NodeSetEntry.FirstCompartment) + compartment
                );
                int edge = state + Entry(node, compartments, compartment);
                int inner = state + Entry(node + 1, compartments, compartment);
                if (stage == 3)
                {
                    CloseNewborn(scalars, edge, inner);
                }
                else
                {
                    GrowNewborn(scalars, edge, inner, stage);
                }
            }
        }
        TDevice.Barrier();
    }

    [MethodImpl(Inline)]
    private readonly void GrowNewborn(TView scalars, int edge, int inner, int stage)
    {
        T massSlope = TDevice.Load(scalars, 0);
        T sum = massSlope;
        if (stage == 0)
        {
            TDevice.Store(scalars, Layout.Compartments, massSlope);
        }
        else
        {
            // The nodes moved by h/2 (then h) times their slope, and the cohort is h/2 wide.
            T moved = TMath.Subtract(RadauMean(StagePlane, edge, inner), TDevice.Load(scalars, Layout.Compartments));
            massSlope = TMath.MultiplyAdd(stage == 1 ? TMath.Constant(1) : TMath.Constant(0.5), moved, massSlope);
            sum = TMath.MultiplyAdd(TMath.Constant(2), massSlope, TDevice.Load(scalars, 2 * Layout.Compartments));
        }
        TDevice.Store(scalars, 2 * Layout.Compartments, sum);

        // The next stage's mass is θh times this slope, so the slope is its mean density.
        T excess = TMath.Subtract(massSlope, TDevice.Load(StagePlane, edge));
        TDevice.Store(StagePlane, inner, TMath.MultiplyAdd(TMath.Constant(1.0 / 3), excess, massSlope));
    }

    /// <summary>
    /// Turns the finished cohort into two Gauss nodes, with its exact mass and the slope between its edges.
    /// </summary>
    [MethodImpl(Inline)]
    private readonly void CloseNewborn(TView scalars, int edge, int inner)
    {
        T inflow = TDevice.Load(scalars, 0);
        T moved = TMath.Subtract(RadauMean(Workspace, edge, inner), TDevice.Load(scalars, Layout.Compartments));
        T earlierStages = TMath.Multiply(StepLength, RadauMean(SlopePlane, edge, inner));
        T sum = TMath.Subtract(TMath.Add(TDevice.Load(scalars, 2 * Layout.Compartments), inflow), earlierStages);
        T mean = TMath.MultiplyAdd(TMath.Constant(1.0 / 6), sum, moved);

        const double GaussOffset = 0.28867513459481287; // 1 / (2 √3)
        T tilt = TMath.Multiply(TMath.Constant(GaussOffset), TMath.Subtract(TDevice.Load(Workspace, edge), inflow));
        TDevice.Store(Workspace, edge, TMath.Add(mean, tilt));
        TDevice.Store(Workspace, inner, TMath.Subtract(mean, tilt));
    }

    [MethodImpl(Inline)]
    private static T RadauMean(TView plane, int edge, int inner) =>
        TMath.MultiplyAdd(
            TMath.Constant(0.25),
            TDevice.Load(plane, edge),
            TMath.Multiply(TMath.Constant(0.75), TDevice.Load(plane, inner))
        );
}
