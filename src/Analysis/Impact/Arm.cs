namespace HepBGpu.Analysis.Impact;

/// <summary>One member of one scenario.</summary>
/// <param name="Totals">By account.</param>
/// <param name="YearBelowTarget">Infinity if it never is, and NaN without a prevalence.</param>
/// <param name="Courses">For the members that are plotted: each account's total so far, then the prevalence.</param>
internal sealed record Tally(double[] Totals, double YearBelowTarget, double[][]? Courses);

/// <summary>One scenario of a comparison, solved. A member that failed is null.</summary>
internal sealed record Arm(string Name, Tally?[] Members, SortedSet<MemberStatus> Failures)
{
    private const int MostPlotted = 1000, MostPlottedValues = 5_000_000;

    public static Arm Solve(Scenario scenario, Ledger ledger, RunOptions options, Action progress, CancellationToken cancellation)
    {
        var arm = new Arm(scenario.Study.Source.Name, new Tally?[scenario.Members], []);
        string[] series = ledger.Series;

        // Spread over the sweep, since the first members of a grid are all in one corner of it.
        double plotted = (double)Math.Clamp(MostPlottedValues / series.Length / scenario.Study.Grid.Outputs, 1, MostPlotted) / arm.Members.Length;
        bool IsPlotted(long member) => member * (Math.Sqrt(5) - 1) / 2 % 1 < plotted;

        using var simulator = new Simulator(scenario, options, cancellation);
        foreach (MemberResult member in simulator.Solve(scenario.Members))
        {
            if (member.Status == MemberStatus.Ok)
            {
                arm.Members[member.Member] = TotalsOf(ledger, Array.ConvertAll(series, member.Series), IsPlotted(member.Member));
            }
            else
            {
                arm.Failures.Add(member.Status);
            }
            progress();
        }
        return arm;
    }

    private static Tally TotalsOf(Ledger ledger, double[][] courses, bool isPlotted)
    {
        foreach ((int index, Account account) in ledger.Accounts.Index())
        {
            courses[index] = ledger.Accumulate(account, courses[index]);
        }
        return new Tally([.. courses.Take(ledger.Accounts.Count).Select(course => course[^1])], ledger.Prevalence is null ? double.NaN : ledger.YearBelowTarget(courses[^1]), isPlotted ? courses : null);
    }
}
