using HepBGpu.Kernels.Scheme;
using HepBGpu.Scenarios;

namespace HepBGpu.Solver.Discretisation;

/// <summary>
/// A member's way from start to end: the spans between the moments at which something happens, and what.
/// </summary>
internal sealed class Schedule
{
    private readonly Grid grid;
    private readonly TimeFeatures features;
    private readonly List<double> entries;
    private int nextProfile;

    /// <param name="grid">The outputs.</param>
    /// <param name="features">The breaks.</param>
    /// <param name="breaks">The member's own among them, but for the knots.</param>
    /// <param name="dates">Of its groups of pulses, in years since the start.</param>
    /// <param name="receivers">The axes at whose start a pulse may enter.</param>
    /// <param name="releases">Its fronts.</param>
    /// <param name="arrivals">Further moments at which a span ends, in years since the start.</param>
    /// <param name="parts">Into how many each span is cut.</param>
    public Schedule(
        Grid grid,
        TimeFeatures features,
        double[] breaks,
        List<double> dates,
        int[] receivers,
        List<Release> releases,
        List<double> arrivals,
        int parts
    )
    {
        (this.grid, this.features) = (grid, features);
        List<double> stops = Cut(Stops(breaks, [.. dates, .. arrivals]), parts);
        entries = new((2 * stops.Count + releases.Count + 4) * ScheduleEntry.Length);

        // Otherwise the last step gives the last output.
        bool observesEnd = features.ReadsTime || grid.KeepsProfiles || dates.Count > 0;
        releases.Sort(static (x, y) => x.Time.CompareTo(y.Time));
        for (int stop = 0, group = 0, release = 0, next = 0; stop < stops.Count; stop++)
        {
            double now = stops[stop];
            bool isBreak = false;
            for (; next < breaks.Length && breaks[next] - grid.Start <= now + Jumps.Margin; next++)
            {
                isBreak = true;
            }

            // An output shows the state after a pulse at its time, but the first one shows the state that was given.
            if (stop == 0 && (features.ReadsTime || grid.KeepsProfiles))
            {
                Observe(0);
            }
            if (group < dates.Count && dates[group] <= now + Jumps.Margin)
            {
                if (stop > 0 && Array.IndexOf(grid.BeforePulses, OutputAt(now)) >= 0)
                {
                    Observe(OutputAt(now));
                }
                Array.ForEach(receivers, axis => Add(ScheduleEntry.Receive, 0, axis, Edge.Lifelong));
                Add(Mode.Pulse, now, features.RowAt(grid.Start + now), ++group);
                Array.ForEach(receivers, axis => Add(ScheduleEntry.Release, 0, axis, Edge.Lifelong));
            }
            if (stop > 0 && (isBreak || (stop == stops.Count - 1 && observesEnd)) && OutputAt(now) >= 0)
            {
                Observe(OutputAt(now));
            }
            for (
                int first = release;
                release < releases.Count && releases[release].Time <= now + Jumps.Margin;
                release++
            )
            {
                if (releases.IndexOf(releases[release], first, release - first) < 0)
                {
                    Add(
                        ScheduleEntry.Release,
                        releases[release].Position,
                        releases[release].Axis,
                        releases[release].Until
                    );
                    Releases[releases[release].Axis].Add(releases[release]);
                }
            }
            if (stop + 1 < stops.Count)
            {
                if (isBreak || (stop == 0 && features.InflowFollowsState))
                {
                    Add(ScheduleEntry.Restart, 0, 0);
                }
                int before = (int)Math.Ceiling((stops[stop + 1] - Jumps.Margin / 2) / Samples.Every(grid));
                before += stop + 2 == stops.Count && !observesEnd ? 1 : 0;
                Add(
                    Mode.Step,
                    stops[stop + 1],
                    features.RowAfter(grid.Start + now),
                    before,
                    TakeProfile(OutputAt(now))
                );
            }
        }
        Add(Mode.Done, 0, 0);
        Entries = [.. entries];
        Fronts = [MostFronts(Releases[0], grid.AgeMax), MostFronts(Releases[1], grid.TauMax)];
    }

    /// <summary>Each as <see cref="ScheduleEntry"/> describes.</summary>
    public double[] Entries { get; }

    /// <summary>By axis, in the order of time.</summary>
    public List<Release>[] Releases { get; } =
    [
        [],
        [],
    ];

    /// <summary>By axis: at least the most of those that are on it at once.</summary>
    public int[] Fronts { get; }

    private static List<double> Cut(List<double> stops, int parts)
    {
        List<double> cut = [0];
        for (int stop = 1; stop < stops.Count; stop++)
        {
            double width = (stops[stop] - stops[stop - 1]) / parts;
            for (int part = 1; part < parts && width > 1000 * Jumps.Margin; part++)
            {
                cut.Add(stops[stop - 1] + part * width);
            }
            cut.Add(stops[stop]);
        }
        return cut;
    }

    private static int MostFronts(List<Release> releases, double length)
    {
        int most = 0;
        for (int first = 0, last = 0; last < releases.Count; last++)
        {
            while (releases[first].Time < releases[last].Time - 1.001 * length)
            {
                first++;
            }
            most = Math.Max(most, last - first + 1);
        }
        return most;
    }

    private double TimeOf(int output) => grid.Years * output / grid.Intervals;

    private int OutputAt(double time) =>
        (int)Math.Round(time / grid.Every) is int output && Math.Abs(TimeOf(output) - time) <= Jumps.Margin
            ? output
            : -1;

    private List<double> Stops(double[] breaks, List<double> dates)
    {
        List<double> stops = new(features.Jumps.Knots.Length + grid.ProfileOutputs.Length + 8) { 0, grid.Years };
        foreach (int output in grid.ProfileOutputs)
        {
            Jumps.Insert(stops, TimeOf(output));
        }
        foreach (double time in features.Jumps.Knots)
        {
            Stop(time - grid.Start);
        }
        foreach (double time in breaks)
        {
            Stop(time - grid.Start);
        }
        dates.ForEach(Stop);
        return stops;

        void Stop(double time) => Jumps.Insert(stops, OutputAt(time) is >= 0 and int output ? TimeOf(output) : time);
    }

    private void Observe(int output) =>
        Add(
            Mode.Observe,
            TimeOf(output),
            features.RowAt(grid.TimeOf(output)),
            output * Samples.PerOutput(grid) + 1,
            TakeProfile(output)
        );

    private int TakeProfile(int output) =>
        nextProfile < grid.ProfileOutputs.Length && grid.ProfileOutputs[nextProfile] == output ? nextProfile++ : -1;

    private void Add(int kind, double end, int row, double outputs = 0, int profile = -1) =>
        entries.AddRange([kind, end, row, outputs, profile]);
}
