using HepBGpu.Host.Batches;

namespace HepBGpu.Analysis.Impact;

/// <summary>One member of one scenario.</summary>
/// <param name="Totals">By measure.</param>
/// <param name="YearBelowTarget">Infinity if it never is, and NaN without a prevalence.</param>
/// <param name="TargetYears">When it meets each of WHO's targets that the run can judge.</param>
/// <param name="Courses">For the members that are plotted: each measure's total so far, then the prevalence.</param>
internal sealed record MemberTotals(double[] Totals, double YearBelowTarget, double[] TargetYears, double[][]? Courses);

/// <summary>One scenario of a comparison, solved. A member that failed is null; each status has a cause.</summary>
internal sealed record ScenarioTotals(
    string Name,
    MemberTotals?[] Members,
    SortedDictionary<MemberStatus, string> Failures
)
{
    private const int MostPlotted = 1000;
    private const int MostPlottedValues = 5_000_000;

    public static ScenarioTotals Solve(
        Scenario scenario,
        ImpactMeasures measures,
        RunOptions options,
        Action progress,
        CancellationToken cancellation
    )
    {
        var run = new ScenarioTotals(scenario.Study.Source.Name, new MemberTotals?[scenario.Members], []);
        string[] series = measures.Series;

        // Spread over the sweep, since the first members of a grid are all in one corner of it.
        double plotted =
            (double)Math.Clamp(MostPlottedValues / series.Length / scenario.Study.Grid.Outputs, 1, MostPlotted)
            / run.Members.Length;
        bool IsPlotted(long member) => member * (Math.Sqrt(5) - 1) / 2 % 1 < plotted;

        Dictionary<MemberStatus, long> firstFailed = [];
        using var simulator = new Simulator(scenario, options, cancellation);
        foreach (MemberResult member in simulator.Solve(scenario.Members))
        {
            if (member.Status == MemberStatus.Ok)
            {
                run.Members[member.Member] = TotalsOf(
                    measures,
                    Array.ConvertAll(series, member.Series),
                    measures.Targets.YearsMet(member.Series),
                    IsPlotted(member.Member)
                );
            }
            else
            {
                firstFailed.TryAdd(member.Status, member.Member);
            }
            progress();
        }
        foreach ((MemberStatus status, long member) in firstFailed)
        {
            run.Failures[status] = FailureCause.Of(scenario.Study, status, member, cancellation);
        }
        return run;
    }

    private static MemberTotals TotalsOf(
        ImpactMeasures measures,
        double[][] courses,
        double[] targetYears,
        bool isPlotted
    )
    {
        foreach ((int index, MeasuredSeries measured) in measures.Measured.Index())
        {
            courses[index] = measures.Accumulate(measured, courses[index]);
        }
        return new MemberTotals(
            [.. courses.Take(measures.Measured.Count).Select(course => course[^1])],
            measures.Prevalence is null ? double.NaN : measures.YearBelowTarget(courses[^1]),
            targetYears,
            isPlotted ? courses : null
        );
    }
}
