using System.Runtime.CompilerServices;

namespace HepBGpu.Kernels.Scheme;

internal partial struct Stepper<T, TMath, TView, TIndices, TDevice, TCell>
{
    /// <param name="plane">Offset of the plane that the cell code sees as the start of the step.</param>
    /// <param name="row">0, 1 or 2 for the start, middle or end of the step; 3 for the outputs' own row.</param>
    /// <param name="timeRow">The row in timed tables.</param>
    [MethodImpl(Inline)]
    private readonly StateAccessor<TStage> CreateAccessor<TStage>(int plane, int row, int timeRow)
        where TStage : struct, IStage
    {
        StateAccessor<TStage> accessor = default;
        accessor.Schedule = Schedule;
        accessor.Shared = Shared;
        accessor.Input = Input;
        accessor.Plane = TDevice.Slice(Workspace, plane);
        accessor.Scalars = Scalars;
        accessor.SumScratch = SumScratch;
        accessor.PlaneLength = Layout.PlaneLength;
        accessor.SharedTimeFactors = Layout.SharedTimeFactors;
        accessor.MemberTimeFactors = Layout.MemberTimeFactors;
        accessor.Phase = cohortPhase;
        accessor.PeriodicRow = cohortPhase * Layout.PeriodicRows + row;
        accessor.TimeRow = timeRow;
        return accessor;
    }

    /// <summary>
    /// Walks a node set for the cell code, and applies the Runge-Kutta update to each slope it reports.
    /// </summary>
    internal struct StateAccessor<TStage> : IStateAccessor<T>
        where TStage : struct, IStage
    {
        /// <summary>How far along its slope this stage moves a value, in years.</summary>
        public T StageLength;
        public TIndices Schedule;
        public TView Shared;
        public TView Input;
        public TView Plane;
        public TView Scalars;
        public TView SumScratch;
        public int PlaneLength;
        public int SharedTimeFactors;
        public int MemberTimeFactors;
        public int Phase;
        public int PeriodicRow;
        public int TimeRow;
        public int Newborns;
        public int FirstNodeSet;

        private int node;
        private int nodes;
        private TView start;
        private TView stage;
        private TView slopes;
        private TView sharedPeriodic;
        private TView memberPeriodic;
        private TView sharedTimed;
        private TView memberTimed;

        [MethodImpl(Inline)]
        public static void Update(TView start, TView stage, TView slopes, int index, T slope, T stageLength)
        {
            if (TStage.IsLast)
            {
                TDevice.Store(
                    start,
                    index,
                    TMath.MultiplyAdd(
                        stageLength,
                        TMath.Add(TDevice.Load(slopes, index), slope),
                        TDevice.Load(start, index)
                    )
                );
                return;
            }
            TDevice.Store(
                slopes,
                index,
                TStage.IsFirst ? slope : TMath.MultiplyAdd(TMath.Constant(2), slope, TDevice.Load(slopes, index))
            );
            TDevice.Store(stage, index, TMath.MultiplyAdd(stageLength, slope, TDevice.Load(start, index)));
        }

        [MethodImpl(Inline)]
        public void Open(
            int axis,
            int compartments,
            int sharedPeriodic,
            int memberPeriodic,
            int sharedTimed,
            int memberTimed
        )
        {
            int entry = (FirstNodeSet + axis) * NodeSetEntry.Length;
            node = TDevice.Rank;
            nodes = Index(Index(entry + NodeSetEntry.Phases) + Phase * PhaseEntry.Length + PhaseEntry.Nodes) + Newborns;
            start = TDevice.Slice(Plane, Index(entry + NodeSetEntry.State) + Offset(compartments));
            stage = TDevice.Slice(start, PlaneLength);
            slopes = TDevice.Slice(stage, PlaneLength);
            this.sharedPeriodic = TDevice.SliceShared(
                Shared,
                sharedPeriodic == 0 ? 0 : PeriodicOffset(entry, TableKind.SharedPeriodic) + Offset(sharedPeriodic)
            );
            this.memberPeriodic = TDevice.Slice(
                Input,
                memberPeriodic == 0 ? 0 : PeriodicOffset(entry, TableKind.MemberPeriodic) + Offset(memberPeriodic)
            );
            this.sharedTimed = TDevice.SliceShared(
                Shared,
                sharedTimed == 0 ? 0 : TimedOffset(entry, TableKind.SharedTimed) + Offset(sharedTimed)
            );
            this.memberTimed = TDevice.Slice(
                Input,
                memberTimed == 0 ? 0 : TimedOffset(entry, TableKind.MemberTimed) + Offset(memberTimed)
            );
        }

        [MethodImpl(Inline)]
        public readonly bool HasNode() => node < nodes;

        [MethodImpl(Inline)]
        public void MoveNext(int compartments, int sharedPeriodic, int memberPeriodic, int sharedTimed, int memberTimed)
        {
            start = TDevice.Slice(start, Stride(compartments));
            stage = TDevice.Slice(stage, Stride(compartments));
            slopes = TDevice.Slice(slopes, Stride(compartments));
            this.sharedPeriodic = TDevice.SliceShared(this.sharedPeriodic, Stride(sharedPeriodic));
            this.memberPeriodic = TDevice.Slice(this.memberPeriodic, Stride(memberPeriodic));
            this.sharedTimed = TDevice.SliceShared(this.sharedTimed, Stride(sharedTimed));
            this.memberTimed = TDevice.Slice(this.memberTimed, Stride(memberTimed));
            node += TDevice.GroupSize;
        }

        [MethodImpl(Inline)]
        public readonly T State(int compartment) =>
            TDevice.Load(TStage.IsFirst ? start : stage, compartment * TDevice.Block);

        [MethodImpl(Inline)]
        public readonly void Slope(int compartment, T slope) =>
            Update(start, stage, slopes, compartment * TDevice.Block, slope, StageLength);

        [MethodImpl(Inline)]
        public readonly T SharedPeriodic(int column) => TDevice.LoadShared(sharedPeriodic, column * TDevice.Block);

        [MethodImpl(Inline)]
        public readonly T MemberPeriodic(int column) => TDevice.Load(memberPeriodic, column * TDevice.Block);

        [MethodImpl(Inline)]
        public readonly T SharedTimed(int column) => TDevice.LoadShared(sharedTimed, column * TDevice.Block);

        [MethodImpl(Inline)]
        public readonly T MemberTimed(int column) => TDevice.Load(memberTimed, column * TDevice.Block);

        [MethodImpl(Inline)]
        public readonly T Unstructured(int index) => TDevice.Load(Plane, index);

        [MethodImpl(Inline)]
        public readonly T Constant(int index) => TDevice.Load(Input, PlaneLength + index);

        [MethodImpl(Inline)]
        public readonly T SharedTimeFactor(int columns, int column) =>
            TDevice.LoadShared(Shared, SharedTimeFactors + TimeRow * columns + column);

        [MethodImpl(Inline)]
        public readonly T MemberTimeFactor(int columns, int column) =>
            TDevice.Load(Input, MemberTimeFactors + TimeRow * columns + column);

        [MethodImpl(Inline)]
        public readonly T Sum(T partial) => TDevice.Sum(partial, SumScratch);

        [MethodImpl(Inline)]
        public readonly T Published(int slot) => TDevice.Load(Scalars, slot);

        [MethodImpl(Inline)]
        public readonly void Publish(int slot, T value)
        {
            if (TDevice.Rank == 0)
            {
                TDevice.Store(Scalars, slot, value);
            }
        }

        [MethodImpl(Inline)]
        public readonly nint Address(Region region) =>
            Unsafe.BitCast<TView, nint>(
                region switch
                {
                    Region.SharedPeriodic => sharedPeriodic,
                    Region.MemberPeriodic => memberPeriodic,
                    Region.SharedTimed => sharedTimed,
                    Region.MemberTimed => memberTimed,
                    Region.State => TStage.IsFirst ? start : stage,
                    Region.Constant => TDevice.Slice(Input, PlaneLength),
                    _ => Scalars,
                }
            );

        [MethodImpl(Inline)]
        private readonly int Index(int position) => TDevice.LoadIndex(Schedule, position);

        [MethodImpl(Inline)]
        private readonly int Offset(int entries) => NodeLayout.Offset(node, entries, TDevice.Block);

        /// <summary>From this thread's node to its next. Without blocks it is a constant.</summary>
        [MethodImpl(Inline)]
        private readonly int Stride(int entries) =>
            TDevice.Block == 1 || entries == 0
                ? entries * TDevice.GroupSize
                : NodeLayout.Offset(node + TDevice.GroupSize, entries, TDevice.Block) - Offset(entries);

        [MethodImpl(Inline)]
        private readonly int PeriodicOffset(int entry, TableKind kind)
        {
            int table = entry + NodeSetEntry.Tables + 2 * (int)kind;
            return Index(table) + PeriodicRow * Index(table + 1);
        }

        [MethodImpl(Inline)]
        private readonly int TimedOffset(int entry, TableKind kind) =>
            Index(Index(entry + NodeSetEntry.Tables + 2 * (int)kind) + TimeRow);
    }
}
