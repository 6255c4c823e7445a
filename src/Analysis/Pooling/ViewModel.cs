using HepBGpu.Analysis.Countries;
using HepBGpu.Scenarios;

namespace HepBGpu.Analysis.Pooling;

/// <summary>One country's model, run for the years of its views, on one thread of the CPU.</summary>
internal sealed class ViewModel : IDisposable
{
    private static readonly string[] Controlled = ["hbsag_prevalence", "hbsag_under5", "deaths"];

    private readonly IReadOnlyList<View> views;
    private readonly List<int> years;
    private readonly Members members;
    private readonly AgeTable table;
    private readonly Simulator simulator;

    /// <param name="whole">The country's scenario.</param>
    /// <param name="views">What to compare it with.</param>
    /// <param name="members">The parameters that vary, and the first members.</param>
    /// <param name="isChecked">Whether to solve to the tolerance, and not on the first level alone.</param>
    /// <param name="cancellation">Stops the work.</param>
    public ViewModel(
        Study whole,
        IReadOnlyList<View> views,
        Members members,
        bool isChecked,
        CancellationToken cancellation
    )
    {
        (this.views, this.members) = (views, members);
        years = [.. views.Select(view => view.Year).Distinct().Order()];
        int intervals = Math.Max(1, years[^1] - CountryScenario.Start);
        Study varied = whole.Varying(members);
        table = new AgeTable(
            varied with
            {
                Series = [.. Controlled.Select(name => varied.Model.FindSeries(name)!)],
                Grid = varied.Grid with
                {
                    Years = intervals,
                    Intervals = intervals,
                    ProfileOutputs = [.. years.Select(year => year - CountryScenario.Start)],
                    Effort = isChecked ? Effort.Checked : Effort.FirstLevel,
                },
            },
            View.Series
        );
        simulator = new Simulator(
            new Scenario(table.Study),
            new RunOptions { Device = "cpu", Threads = 1 },
            cancellation
        );
    }

    /// <summary>For each member, each view's value and the model's; null where the member fails.</summary>
    public (double Source, double Model)[]?[] Compare(double[][] rows)
    {
        members.Values = rows;
        return [.. simulator.Solve(rows.Length).Select(Read)];
    }

    /// <summary>For each member, the log of each view over the model's value; null if any member fails.</summary>
    public double[][]? Residuals(double[][] rows)
    {
        double[]?[] residuals =
        [
            .. Compare(rows).Select(pairs => pairs?.Select(pair => Math.Log(pair.Source / pair.Model)).ToArray()),
        ];
        return residuals.All(member => member?.All(double.IsFinite) == true) ? [.. residuals.OfType<double[]>()] : null;
    }

    public void Dispose() => simulator.Dispose();

    private (double, double)[]? Read(MemberResult member)
    {
        if (member.Status != MemberStatus.Ok)
        {
            return null;
        }
        double[][][] byAge = table.Read(member);
        return [.. views.Select(view => view.Compare(series => byAge[series][years.IndexOf(view.Year)]))];
    }
}
