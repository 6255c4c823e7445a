using HepBGpu.Analysis.Countries;
using HepBGpu.Host.Batches;
using HepBGpu.Scenarios;

namespace HepBGpu.Analysis.Projections;

/// <summary>Runs a scenario for the years, ages and columns of VIMC's burden template.</summary>
internal static class VimcBurden
{
    public const int FirstYear = 2000;

    public static readonly string[] Columns = ["cases", "dalys", "deaths", "yll", "cohort_size"];

    /// <summary>
    /// A series of the scenario: infection changes too fast in the first year for its middle to stand for it.
    /// </summary>
    public const string InInfants = "infant_infections";

    /// <summary>
    /// For each member: by column, by year and by age. Cases are new infections, those at birth included.
    /// </summary>
    /// <param name="study">With ages up to 100.</param>
    /// <param name="draws">Values of <see cref="CountryDraws.Names"/>; null for the central estimate.</param>
    /// <param name="options">Where to run.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static IEnumerable<double[][][]> Run(
        Study study,
        double[][]? draws,
        RunOptions options,
        CancellationToken cancellation
    )
    {
        study = draws is null ? study : study.Varying(new Members(CountryDraws.Names, draws));
        int skipped = FirstYear - CountryScenario.Start;
        string[] kept = ["population", "hbsag_under5", "deaths", "dalys", InInfants];
        var table = new AgeTable(
            study with
            {
                Series = [.. kept.Select(name => study.Model.FindSeries(name)!)],
                Grid = study.Grid with
                {
                    ProfileOutputs = [.. Enumerable.Range(skipped, study.Grid.Outputs - skipped)],
                },
            },
            "horizontal_infections",
            "dalys",
            "deaths",
            "years_of_life_lost",
            "population"
        );
        var scenario = new Scenario(table.Study);
        using var simulator = new Simulator(scenario, options, cancellation);
        foreach (MemberResult member in simulator.Solve(scenario.Members))
        {
            // The format has no place for a missing run.
            if (member.Status != MemberStatus.Ok)
            {
                throw new InputException(
                    $"{study.Source.Name}: {(draws is null ? "the run" : $"run {member.Member + 1}")} failed: "
                        + FailureCause.Of(table.Study, member.Status, member.Member, cancellation)
                );
            }
            double[][][] burden = table.Read(member);
            foreach ((double[] cases, double infants) in burden[0].Zip(member.Series(InInfants).Skip(skipped)))
            {
                cases[0] = Math.Max(0, infants);
            }
            yield return burden;
        }
    }
}
