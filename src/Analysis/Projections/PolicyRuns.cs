using HepBGpu.Analysis.Countries;
using HepBGpu.Analysis.Impact;
using HepBGpu.Core;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Reading;

namespace HepBGpu.Analysis.Projections;

/// <summary>
/// Runs a country's policies as the members of one sweep, so that they share the vector lanes and one mesh. They are
/// solved on the first level alone; results/countries.md sets that against <c>compare</c>.
/// </summary>
internal static class PolicyRuns
{
    private const string Vaccinating = "vaccinating";

    private static readonly string[] Switches = [.. Policy.AllGoals.Select(goal => goal.Parameter), Vaccinating];

    private static readonly string[] Kept =
    [
        "population",
        "hbsag_positive",
        "hbsag_under5",
        "new_chronic_infections",
        "deaths",
        "dalys",
        "total_cost",
        "total_doses",
    ];

    /// <summary>For each option of an <see cref="Outlook"/>, the value of each switch.</summary>
    private static readonly double[][] Options =
    [
        Setting([], vaccinating: 1),
        .. Policy.All.Select(policy => Setting(policy.Goals, vaccinating: 1)),
        Setting([], vaccinating: 0),
    ];

    /// <param name="study">The country's scenario.</param>
    /// <param name="central">Gives the number of children.</param>
    /// <param name="draws">Values of <see cref="CountryDraws.Names"/>.</param>
    /// <param name="options">Where the draws run.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Outlook Run(
        Study study,
        Projection central,
        double[][] draws,
        RunOptions options,
        CancellationToken cancellation
    )
    {
        ImpactMeasures measures = MeasuresOf(study);
        double[] children = [.. Projection.Years.Select(year => central["people", year][..5].Sum())];
        Course[] Solve(string[] names, double[][] rows, RunOptions where)
        {
            Study varied = ScenarioReader.Extended(study, Parameters(), new Members(names, rows));
            var sweep = new Scenario(
                varied with
                {
                    Series = [.. Kept.Select(name => varied.Model.FindSeries(name)!)],
                    Grid = study.Grid with { Effort = Effort.TotalsOnly, ProfileOutputs = [] },
                }
            );
            using var simulator = new Simulator(sweep, where, cancellation);
            return [.. simulator.Solve(sweep.Members).Select(member => CourseOf(member, measures, children))];
        }
        Course[] middle = Solve(Switches, Options, new RunOptions { Device = "cpu", Threads = 1 });
        if (!middle.All(course => course.IsSound))
        {
            throw new InputException(
                $"{study.Source.Name}: a policy's run failed. `hepb compare` on its scenario says why."
            );
        }
        double[][] rows = [.. draws.SelectMany(draw => Options.Select(option => (double[])[.. option, .. draw]))];
        return new Outlook(
            middle,
            rows.Length == 0
                ? []
                : [.. Solve([.. Switches, .. CountryDraws.Names], rows, options).Chunk(Options.Length)]
        );
    }

    /// <summary>How a country's policies are counted.</summary>
    public static ImpactMeasures MeasuresOf(Study study) =>
        new([study], new CompareOptions { From = Policy.LastYearWithout, Discount = Outlook.Discount });

    private static double[] Setting(Policy.Goal[] goals, double vaccinating) =>
        [.. Policy.AllGoals.Select(goal => goals.Contains(goal) ? goal.Value : 0), vaccinating];

    private static string Parameters()
    {
        string Line((string Name, string Value) setting) =>
            setting.Name is "infant_series" or "birth_dose"
                ? $"{setting.Name} = \"{Vaccinating} * ({setting.Value.Trim('"')})\""
                : $"{setting.Name} = {setting.Value}";
        return $"""
            {ModelDiscount.Name} = {Numbers.Show(Outlook.Discount)}
            {string.Join('\n', Switches.Select(name => $"{name} = 0"))}
            {string.Join('\n', Policy.AllGoals.SelectMany(goal => goal.Settings).Select(Line))}
            """;
    }

    private static Course CourseOf(MemberResult member, ImpactMeasures measures, double[] children)
    {
        double[] Count(string name) =>
            name switch
            {
                "children" => children,
                "children_positive" => [.. member.Series("hbsag_under5").Zip(children, (share, all) => share * all)],
                _ => member.Series(name),
            };
        double Total(MeasuredSeries measured) => measures.Accumulate(measured, member.Series(measured.Series))[^1];
        return new(Array.ConvertAll(Outlook.Counted, Count), [.. measures.Measured.Select(Total)]);
    }
}
