using System.Runtime.CompilerServices;

namespace HepBGpu.Kernels.Scheme;

// Results. Series are interpolated within a step, so outputs cost no steps; profiles are taken where an entry starts.
internal partial struct Controller<T, TView>
{
    /// <summary>The years from the start of the step to an output.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly T Until(int output) => T.Of(output) * Shared[Layout.Domain + Domain.Every] - Now;

    /// <summary>Whether the step has an output after its start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly bool HoldsOutput()
    {
        int next = Member[Slot.NextOutput].Whole;
        return Until(Until(next) <= T.Instant ? next + 1 : next) <= Member[Slot.Step] + T.Instant;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void WriteOutputs(int mode)
    {
        int next = Member[Slot.NextOutput].Whole;
        int end = mode == Mode.Pulse ? 0 : Current[ScheduleEntry.Outputs].Whole;
        T step = Member[Slot.Step];
        bool endsEntry = Member[Slot.Remaining] - step <= T.Instant;
        int first = next;
        while (next < end && (endsEntry || Until(next) < step))
        {
            next++;
        }
        for (int series = 0; series < Layout.Series && next > first; series++)
        {
            WriteSeries(series, first, next, mode == Mode.Step);
        }
        Member[Slot.NextOutput] = T.Of(next);

        int profile = Member[Slot.ProfileDue].Whole;
        Member[Slot.ProfileDue] = -1;
        for (int axis = 0; axis < 2 && profile >= 0; axis++)
        {
            WriteProfiles(axis, profile);
        }
    }

    /// <summary>Within a step, a series is its first value and a quartic in the share of the step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void WriteSeries(int series, int first, int end, bool isStep)
    {
        TView watch = Member.At(Layout.WatchRecords + series * Watch.Length);
        T start = watch[0];
        T linear = 0;
        T square = 0;
        T cube = 0;
        T fourth = 0;
        for (int stage = 1; stage < Tableau.Stages && isStep; stage++)
        {
            TView weights = Shared.At(Layout.Dense + stage * (Tableau.DenseDegree + 1));
            T change = watch[stage] - start;
            linear = T.AddProduct(linear, weights[1], change);
            square = T.AddProduct(square, weights[2], change);
            cube = T.AddProduct(cube, weights[3], change);
            fourth = T.AddProduct(fourth, weights[4], change);
        }
        T every = Shared[Layout.Domain + Domain.Every];
        T now = Now;
        T perStep = Member[Slot.PerStep];
        T peak = watch[Watch.Peak];
        TView values = Output.At(MemberOutput.Series + series);
        for (int sample = first; sample < end; sample++)
        {
            T share = T.Max(T.Of(sample) * every - now, 0) * perStep;
            T value = T.AddProduct(start, share, Cubics<T, TView>.At(linear, square, cube, fourth, share));
            values[sample * Layout.Series] = value;
            peak = (sample & (Layout.SamplesPerOutput - 1)) == 0 ? T.Max(T.Abs(value), peak) : peak;
        }
        watch[Watch.Peak] = peak;
    }

    /// <summary>
    /// On an edge the value is the older side's, which has had the pulse there. But those born at the moment of a
    /// change belong with the ones born after it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void WriteProfiles(int index, int profile)
    {
        AxisLayout axis = Layout.Axis(index);
        int count = Member[Slot.Elements + index].Whole;

        // At the start, the state is known better than by its cubics.
        bool isFirst = Current[ScheduleEntry.End] <= 0;
        int row = profile * (Layout.Compartments - Layout.Unstructured) + axis.FirstCompartment - Layout.Unstructured;
        TView values = Output.At(MemberOutput.Series + Layout.Samples * Layout.Series + row * Layout.ProfileAges);
        for (int own = 0; own < axis.Compartments; own++)
        {
            values[own * Layout.ProfileAges] = Member[
                Layout.CompartmentRecords + (axis.FirstCompartment + own) * Tally.Length + Tally.FirstInflow
            ];
        }
        int stride = 1 + Shared[Layout.Domain + Domain.Means].Whole;
        if (stride > 1)
        {
            WriteMeans(index, values);
        }
        for (int age = stride, place = 0; age < Layout.ProfileAges && axis.Compartments > 0; age += stride)
        {
            T position = T.Of(age) * Shared[Layout.Domain + Domain.Spacing + index];
            while (
                place + 1 < count
                && ElementAt(axis, place + 1)[Element.Left]
                    + (ElementAt(axis, place + 1)[Element.Tag] < 0 ? T.Brief : -T.Brief)
                    <= position
            )
            {
                place++;
            }
            TView element = ElementAt(axis, place);
            T x = (position - element[Element.Left]) / T.Max(element[Element.Width], T.Brief);
            x = T.Max(x < 1 ? x : 1, 0);
            TView u = element.At(Element.State);
            if (isFirst)
            {
                Member[Slot.Position] = position;
                Formulas<T, TView>.Evaluate(Member, Shared, Shared[axis.InitialProjection + Projection.Formula].Whole);
            }
            for (int own = 0; own < axis.Compartments; own++, u = u.At(Element.CompartmentLength))
            {
                values[own * Layout.ProfileAges + age] =
                    isFirst && Shared[Layout.Given + axis.FirstCompartment + own] <= 0
                        ? Member[Layout.Results + own]
                        : Interpolate(u, x);
            }
        }
    }

    /// <summary>
    /// Gives each odd point the mean between its neighbours. Two Gauss points are exact on each part of an element.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void WriteMeans(int index, TView values)
    {
        AxisLayout axis = Layout.Axis(index);
        T band = 2 * Shared[Layout.Domain + Domain.Spacing + index];
        int count = Member[Slot.Elements + index].Whole;
        for (int age = 1, place = 0; age < Layout.ProfileAges; age += 2)
        {
            for (int own = 0; own < axis.Compartments; own++)
            {
                values[own * Layout.ProfileAges + age] = 0;
            }
            T from = T.Of(age >> 1) * band;
            T to = from + band;
            while (place < count && from < to)
            {
                TView element = ElementAt(axis, place);
                T right = element[Element.Left] + element[Element.Width];
                T end = right < to ? right : to;
                T perWidth = 1 / T.Max(element[Element.Width], T.Brief);
                T middle = (0.5 * (from + end) - element[Element.Left]) * perWidth;
                T offset = Gauss.PairOffset * (end - from) * perWidth;
                T weight = 0.5 * (end - from) / band;
                TView u = element.At(Element.State);
                for (int own = 0; own < axis.Compartments && from < end; own++, u = u.At(Element.CompartmentLength))
                {
                    values[own * Layout.ProfileAges + age] +=
                        weight * (Interpolate(u, middle - offset) + Interpolate(u, middle + offset));
                }
                from = T.Max(from, end);
                place += right < to ? 1 : 0;
            }
        }
    }

    /// <summary>A compartment's cubic, at a share of its element's width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Interpolate(TView u, T x) =>
        (x - Gauss.X2) * (x - Gauss.X3) * (Gauss.B0 * (x - Gauss.X1) * u[0] + Gauss.B1 * (x - Gauss.X0) * u[1])
        + (x - Gauss.X0) * (x - Gauss.X1) * (Gauss.B2 * (x - Gauss.X3) * u[2] + Gauss.B3 * (x - Gauss.X2) * u[3]);
}
