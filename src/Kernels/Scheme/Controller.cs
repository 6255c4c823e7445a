using System.Runtime.CompilerServices;
using HepBGpu.Kernels.Arithmetic;

namespace HepBGpu.Kernels.Scheme;

/// <summary>
/// Takes one member through its schedule: chooses each step, so that it ends at the next event, and judges it.
/// </summary>
internal partial struct Controller<T, TView> : IControl
    where T : unmanaged, ILanes<T>, IReal<T>
    where TView : struct, IView<TView, T>
{
    // A step aims at this share of the length that would just pass, and changes by no more than these factors.
    private const double Safety = 0.85,
        MostShrinkage = 0.2,
        MostGrowth = 4;

    /// <summary>The factor after a stage that could not be solved.</summary>
    private const double Retreat = 0.3;

    /// <summary>A step may be this much longer than proposed, if that saves one.</summary>
    private const double Stretch = 1.05;

    public Layout Layout;
    public TView Member;
    public TView Input;
    public TView Output;
    public TView Shared;

    public readonly bool IsDone => Member[Slot.Mode].Whole == Mode.Done;

    private readonly TView Current
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Input.At(Member[Slot.Entry].Whole);
    }

    /// <summary>Years since the start.</summary>
    private readonly T Now
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Current[ScheduleEntry.End] - Member[Slot.Remaining];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly void Judge()
    {
        int mode = Member[Slot.Mode].Whole;
        Member[Slot.Accepted] = 0;
        if (mode == Mode.Done)
        {
            return;
        }
        bool passes = mode != Mode.Step || JudgeStep();
        if (passes)
        {
            Member[Slot.Accepted] = 1;
            WriteOutputs(mode);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly void Proceed()
    {
        int mode = Member[Slot.Mode].Whole;
        if (mode == Mode.Done)
        {
            return;
        }
        bool isAccepted = Member[Slot.Accepted] > 0;
        if (mode == Mode.Step && isAccepted)
        {
            Member[Slot.Steps] += 1;
            Member[Slot.Remaining] -= Member[Slot.Step];
            for (int axis = 0; axis < 2; axis++)
            {
                CrossEdges(axis);
            }
            BeginCohort();
        }
        Member[Slot.Attempts] += 1;

        // Only a value that runs away to infinity within an instant calls for a step shorter than one.
        bool runsAway = Member[Slot.Proposed] < T.Instant;
        if (runsAway || Member[Slot.Attempts] > Input[MemberInput.MostAttempts])
        {
            Finish(runsAway ? MemberOutput.NotFinite : MemberOutput.Stalled);
            return;
        }
        if (isAccepted && (mode != Mode.Step || Member[Slot.Remaining] <= T.Instant))
        {
            TakeEntries();
        }
        if (!IsDone)
        {
            ChooseStep();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly bool JudgeStep()
    {
        T step = Member[Slot.Step];
        T proposed = Member[Slot.Proposed];
        if (!(Member[Slot.Solved] > 0 && Member[Slot.Poison] <= 0))
        {
            Member[Slot.Proposed] = Retreat * step;
            return false;
        }

        // What a short step gets wrong lasts as briefly, and matters in full only to an output within it.
        T error = Member[Slot.Error] / Input[MemberInput.Tolerance];
        T first = Input[MemberInput.FirstStep];
        error *= step < first && !HoldsOutput() ? step / first : 1;
        T factor = Safety / T.Sqrt(T.Sqrt(error + 1e-12));
        T shortest = Input[MemberInput.ShortestStep];
        bool passes = error <= 1 || step <= Stretch * shortest;
        if (!passes || step > 0.1 * proposed)
        {
            T wanted = T.Max(step * T.Max(factor, MostShrinkage), shortest);
            T most = T.Max(MostGrowth * step, proposed);
            Member[Slot.Proposed] = wanted < most ? wanted : most;
        }
        return passes;
    }

    /// <summary>Moves on to the next entry that needs an attempt, and does on the way those that need none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void TakeEntries()
    {
        T now = Member[Slot.Entry] < Input[MemberInput.Schedule] ? 0 : Current[ScheduleEntry.End];
        int kind = ScheduleEntry.Release;
        while (kind >= ScheduleEntry.Release)
        {
            Member[Slot.Entry] += ScheduleEntry.Length;
            TView entry = Current;
            kind = entry[ScheduleEntry.Kind].Whole;
            if (kind == ScheduleEntry.Restart)
            {
                T first = Input[MemberInput.FirstStep];
                Member[Slot.AfterBreak] = Input[MemberInput.BreakYears];
                Member[Slot.CohortYears] = 0;
                Member[Slot.CohortSteps] = (1 - FirstCohortShare) * Input[MemberInput.CohortSteps];
                Member[Slot.Proposed] = Member[Slot.Proposed] < first ? Member[Slot.Proposed] : first;
            }
            else if (kind >= ScheduleEntry.Release)
            {
                // Where cohorts begin only at birth, a lifelong edge from there begins one as well as any.
                bool isAtBirth = entry[ScheduleEntry.End] <= 0 && Input[Input[MemberInput.Sources].Whole] <= 1;
                if (isAtBirth && entry[ScheduleEntry.Outputs] > 0.5 * Edge.Lifelong)
                {
                    Member[Slot.CohortYears] = Member[Slot.CohortSteps] = 0;
                }
                Release(
                    entry[ScheduleEntry.Row].Whole,
                    entry[ScheduleEntry.End],
                    entry[ScheduleEntry.Outputs],
                    kind == ScheduleEntry.Receive,
                    Element.ByEvent
                );
            }
        }
        if (kind == Mode.Done)
        {
            Finish(MemberOutput.Finished);
            return;
        }
        Member[Slot.Mode] = T.Of(kind);
        Member[Slot.Remaining] = Current[ScheduleEntry.End] - now;
        Member[Slot.PulseGroup] = kind == Mode.Pulse ? Current[ScheduleEntry.Outputs] : 0;
        Member[Slot.ProfileDue] = Current[ScheduleEntry.Profile];
        Member[Slot.Time] = Member[Slot.InsideTime] =
            Shared[Layout.Domain + Domain.Start] + (now + 0.5 * Member[Slot.Remaining]);
        for (int axis = 0; axis < 2; axis++)
        {
            RefreshColumns(axis, Current[ScheduleEntry.Row].Whole);
        }
        Member[Slot.Row] = Current[ScheduleEntry.Row];
    }

    /// <summary>
    /// Cuts the time to the next event into equal steps, and evaluates the functions of time for the first.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void ChooseStep()
    {
        T step = 0;
        if (Member[Slot.Mode].Whole == Mode.Step)
        {
            T span = Member[Slot.Remaining];
            for (int axis = 0; axis < 2; axis++)
            {
                span = UntilCrossing(axis, span);
            }
            T longest = Stretch * Member[Slot.Proposed];
            longest = longest < Input[MemberInput.LongestStep] ? longest : Input[MemberInput.LongestStep];
            T parts = span / longest;
            step = parts > 1e6 ? longest : span / T.Of(1 + (parts * (1 - 16 * T.Instant)).Whole);
        }

        // Other attempts have no stages, but their lanes are computed with the rest.
        Member[Slot.Step] = step > 0 ? step : 1;
        Member[Slot.PerStep] = 1 / Member[Slot.Step];
        T start = Shared[Layout.Domain + Domain.Start];
        Member[Slot.InsideTime] = start + (Now + 0.5 * step);
        Formulas<T, TView>.Evaluate(Member, Shared, Layout.StepFormula);
        for (int stage = 0; stage < Tableau.Stages && Layout.TimeFactors > 0; stage++)
        {
            Member[Slot.Time] = start + (Now + StageShare(stage) * step);
            Formulas<T, TView>.Evaluate(Member, Shared, Layout.StageFormula);
            for (int factor = 0; factor < Layout.TimeFactors; factor++)
            {
                Member[Layout.StageFactors + stage * Layout.TimeFactors + factor] = Member[Layout.Results + factor];
            }
        }
    }

    private readonly T StageShare(int stage) => Shared[Layout.Method + stage * Tableau.RowLength + Tableau.Time];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void Finish(int status)
    {
        T undershoot = 0;
        for (int compartment = 0; compartment < Layout.Compartments; compartment++)
        {
            TView tally = Member.At(Layout.CompartmentRecords + compartment * Tally.Length);
            T deficit = Shared[Layout.Signed + compartment] > 0 ? 0 : tally[Tally.Deficit];
            undershoot = T.Max(deficit / (tally[Tally.Peak] + 1e-30), undershoot);
        }
        Output[MemberOutput.Status] = T.Of(Member[Slot.Poison] <= 0 ? status : MemberOutput.NotFinite);
        Output[MemberOutput.Steps] = Member[Slot.Steps];
        Output[MemberOutput.Undershoot] = undershoot;
        Output[MemberOutput.Attempts] = Member[Slot.Attempts];
        Member[Slot.Mode] = Mode.Done;
        Member[Slot.Elements] = Member[Slot.Elements + 1] = 0;
    }
}
