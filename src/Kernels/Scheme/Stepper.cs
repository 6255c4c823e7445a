using System.Runtime.CompilerServices;
using HepBGpu.Kernels.Arithmetic;

namespace HepBGpu.Kernels.Scheme;

/// <summary>
/// The scheme, once for every device: classical Runge-Kutta along characteristics, with the integrals taken at every
/// stage. The host supplies the geometry as tables, so here a cohort is just a few nodes. See docs/numerics.md.
/// </summary>
internal partial struct Stepper<T, TMath, TView, TIndices, TDevice, TCell>
    where T : unmanaged
    where TMath : struct, IArithmetic<T>
    where TView : struct
    where TIndices : struct
    where TDevice : struct, IDevice<T, TView, TIndices>
    where TCell : struct, ICell<T>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
    private const MethodImplOptions Optimized = MethodImplOptions.AggressiveOptimization;

    public Layout Layout;
    public TIndices Schedule;
    public TView Shared;
    public TView Input;
    public TView Output;
    public TView Workspace;
    public TView SumScratch;

    private int cohortPhase;
    private int profilePhase;

    private readonly TView StagePlane
    {
        [MethodImpl(Inline)]
        get => TDevice.Slice(Workspace, Layout.PlaneLength);
    }
    private readonly TView SlopePlane
    {
        [MethodImpl(Inline)]
        get => TDevice.Slice(Workspace, 2 * Layout.PlaneLength);
    }
    private readonly TView Scalars
    {
        [MethodImpl(Inline)]
        get => TDevice.Slice(Workspace, 3 * Layout.PlaneLength);
    }
    private readonly T StepLength
    {
        [MethodImpl(Inline)]
        get => TDevice.LoadShared(Shared, 0);
    }

    /// <summary>
    /// Takes the steps from <paramref name="first"/> up to <paramref name="end"/>, and leaves the state in the input.
    /// </summary>
    [MethodImpl(Optimized)]
    public void Run(int first, int end)
    {
        CopyPlane(Input, Workspace);
        cohortPhase = first % Layout.CohortPeriod;
        profilePhase = first % Layout.ProfilePeriod;
        int output = (first + Layout.StepsPerOutput - 1) / Layout.StepsPerOutput;

        // The last output follows the last step, so the final range makes one more visit.
        int visits = end == Layout.Steps ? end + 1 : end;
        for (int step = first; step < visits; step++)
        {
            if (step == output * Layout.StepsPerOutput)
            {
                Record(output);
                output++;
            }
            if (step < end)
            {
                Step(step);
            }
        }
        CopyPlane(Workspace, Input);
    }

    [MethodImpl(Optimized)]
    private void Step(int step)
    {
        for (int stage = 0; stage < 4; stage++)
        {
            int row = (stage + 1) >> 1;
            int timeRow = step * Layout.RowsPerStep + row;
            Couple(stage == 0 ? 0 : Layout.PlaneLength, row, timeRow);
            if (stage == 0)
            {
                SeedNewborns();
                Advance<FirstStage>(row, timeRow, TMath.Constant(0.5));
            }
            else if (stage == 3)
            {
                Advance<LastStage>(row, timeRow, TMath.Constant(1.0 / 6));
            }
            else
            {
                Advance<MiddleStage>(row, timeRow, stage == 1 ? TMath.Constant(0.5) : TMath.Constant(1));
            }
            BalanceNewborns(stage);
        }
        for (int nodeSet = 0; nodeSet < Layout.NodeSets; nodeSet++)
        {
            Regrid(nodeSet);
        }
        cohortPhase = cohortPhase + 1 == Layout.CohortPeriod ? 0 : cohortPhase + 1;
        profilePhase = profilePhase + 1 == Layout.ProfilePeriod ? 0 : profilePhase + 1;
    }

    /// <summary>The force-of-infection integrals, and all that follows from them.</summary>
    [MethodImpl(Inline)]
    private readonly void Couple(int plane, int row, int timeRow)
    {
        StateAccessor<FirstStage> accessor = CreateAccessor<FirstStage>(plane, row, timeRow);
        accessor.Newborns = row == 0 ? 0 : NewbornNodes;
        default(TCell).Couple(ref accessor);
        TDevice.Barrier();
    }

    /// <summary>The age-grid update: one stage at every node, and for the unstructured compartments.</summary>
    [MethodImpl(Inline)]
    private readonly void Advance<TStage>(int row, int timeRow, T shareOfStep)
        where TStage : struct, IStage
    {
        StateAccessor<TStage> accessor = CreateAccessor<TStage>(0, row, timeRow);
        accessor.StageLength = TMath.Multiply(shareOfStep, StepLength);
        for (int index = TDevice.Rank; index < Layout.Unstructured; index += TDevice.GroupSize)
        {
            StateAccessor<TStage>.Update(
                Workspace,
                StagePlane,
                SlopePlane,
                index,
                TDevice.Load(Scalars, index),
                accessor.StageLength
            );
        }
        for (int nodeSet = 0; nodeSet < Layout.NodeSets; nodeSet++)
        {
            bool isProfile = nodeSet >= Layout.Axes;
            accessor.Phase = isProfile ? profilePhase : cohortPhase;
            accessor.PeriodicRow = accessor.Phase * Layout.PeriodicRows + row;
            accessor.Newborns = isProfile ? 0 : NewbornNodes;
            accessor.FirstNodeSet = isProfile ? Layout.Axes : 0;
            default(TCell).Advance(ref accessor, nodeSet - accessor.FirstNodeSet);
        }
        TDevice.Barrier();
    }

    /// <summary>Projects the cohorts onto the next step's mesh: young ones merge, and the oldest leave.</summary>
    [MethodImpl(Optimized)]
    private readonly void Regrid(int nodeSet)
    {
        int phase = PhaseOf(nodeSet);
        int first = Index(phase + PhaseEntry.FirstMoved);
        int end = Index(phase + PhaseEntry.NextNodes);
        if (first == end)
        {
            return;
        }
        int compartments = NodeSetValue(nodeSet, NodeSetEntry.Compartments);
        int remaps = Index(phase + PhaseEntry.Remaps);
        TView state = TDevice.Slice(Workspace, NodeSetValue(nodeSet, NodeSetEntry.State));
        TView moved = TDevice.Slice(state, Layout.PlaneLength);
        for (int node = first + TDevice.Rank; node < end; node += TDevice.GroupSize)
        {
            int remap = remaps + (node - first) * PhaseEntry.RemapLength;
            int source = Index(remap);
            int sources = Index(remap + 1);
            TView weights = TDevice.SliceShared(Shared, Index(remap + 2));
            for (int compartment = 0; compartment < compartments; compartment++)
            {
                T value = TMath.Constant(0);
                for (int term = 0; term < sources; term++)
                {
                    T old = TDevice.Load(state, Entry(source + term, compartments, compartment));
                    value = TMath.MultiplyAdd(TDevice.LoadShared(weights, term), old, value);
                }
                TDevice.Store(moved, Entry(node, compartments, compartment), value);
            }
        }
        TDevice.Barrier();
        for (int node = first + TDevice.Rank; node < end; node += TDevice.GroupSize)
        {
            for (int compartment = 0; compartment < compartments; compartment++)
            {
                int entry = Entry(node, compartments, compartment);
                TDevice.Store(state, entry, TDevice.Load(moved, entry));
            }
        }
        TDevice.Barrier();
    }

    [MethodImpl(Inline)]
    private readonly void CopyPlane(TView from, TView to)
    {
        for (int index = TDevice.Rank; index < Layout.PlaneLength; index += TDevice.GroupSize)
        {
            TDevice.Store(to, index, TDevice.Load(from, index));
        }
        TDevice.Barrier();
    }

    [MethodImpl(Inline)]
    private readonly int Index(int position) => TDevice.LoadIndex(Schedule, position);

    [MethodImpl(Inline)]
    private readonly int NodeSetValue(int nodeSet, int field) => Index(nodeSet * NodeSetEntry.Length + field);

    [MethodImpl(Inline)]
    private readonly int PhaseOf(int nodeSet) =>
        NodeSetValue(nodeSet, NodeSetEntry.Phases)
        + (nodeSet < Layout.Axes ? cohortPhase : profilePhase) * PhaseEntry.Length;

    [MethodImpl(Inline)]
    private static int Entry(int node, int compartments, int compartment) =>
        NodeLayout.Offset(node, compartments, TDevice.Block) + compartment * TDevice.Block;
}
