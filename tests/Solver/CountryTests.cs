namespace HepBGpu.Tests.Solver;

/// <summary>
/// The country model on the synthetic country, against bookkeeping and cases that can be worked by hand.
/// </summary>
public sealed class CountryTests
{
    [Fact]
    public void TheErrorIsWithinTheToleranceWithTablesAndACampaign()
    {
        Scenario scenario = Synthetic("years=55");
        MemberResult run = Solve.One(scenario);
        MemberResult fine = Solve.One(Synthetic("years=55", "tolerance=2e-5"));
        Assert.True(fine.Step < run.Step / 2);
        Assert.All(scenario.Series, name => Solve.Within(run.ErrorEstimate, fine.Series(name), run.Series(name)));
    }

    [Fact]
    public void ThePopulationChangesByBirthsDeathsAndMigration()
    {
        MemberResult run = Solve.One(
            Scenario.Parse(
                """
                model = "country"
                grid = { years = 20, age_max = 100 }
                output = { every = 0.125, profiles = "none", series = ["population", "change"] }
                output.define.change = "births + net_migration - deaths - integral(sum(mortality * people))"
                parameters.migration_male = -0.01
                parameters.testing = 0.2
                parameters.infant_series = 0.5
                parameters.birth_dose = 0.3
                parameters.mortality = "0.01 + (a / 90)^8"
                parameters.campaign_year = 5
                parameters.campaign = 0.5
                """
            )
        );
        double[] change = run.Series("change");
        double[] population = run.Series("population");
        Solve.Within(1e-3, change.Zip(change.Skip(1), (x, y) => (x + y) / 16).Sum(), population[^1] - population[0]);
    }

    [Fact]
    public void MothersInfectTheirChildrenByTheirStatus()
    {
        MemberResult run = Solve.One(
            Scenario.Parse(
                """
                model = "country"
                grid.years = 1
                output = { profiles = "none", series = ["new_chronic_infections", "doses", "cost"] }
                initial = { IT_female = 10, IC_female = 30, S = 60, T_female = 5, IT_male = 7 }
                parameters.fertility = "if(a >= 20 and a < 30, 0.2, 0)"
                parameters.birth_dose = 0.5
                parameters.antivirals = 0.25
                parameters.infant_series = 0.9
                """
            )
        );
        Solve.Within(
            1e-9,
            0.885 * (20 * 0.383 * (1 - 0.5 * 0.8) * (1 - 0.25 * 0.9) + 60 * 0.048 * (1 - 0.5 * 0.95)),
            run.Series("new_chronic_infections")[0]
        );
        Solve.Within(1e-9, 210 * (0.5 + 2.7), run.Series("doses")[0]);
        Solve.Within(1e-9, 210 * (0.75 + 2.7) + 0.25 * (5 * 210 + 30 * 20) + 80 * 500, run.Series("cost")[0]);
    }

    [Fact]
    public void ACampaignsDosesAreCounted()
    {
        MemberResult run = Solve.One(
            Scenario.Parse(
                """
                model = "country"
                grid.years = 4
                output = { profiles = "none", series = ["total_doses", "V_male"] }
                initial.S = 100
                parameters.fertility = 0
                parameters.mortality = 0
                parameters.waning = 0
                parameters.campaign_year = 2
                parameters.campaign = "if(a >= 5 and a < 15, 0.8, 0)"
                """
            )
        );
        Solve.Within(1e-6, [0, 0, 4800, 4800, 4800], run.Series("total_doses"));
        Solve.Within(1e-6, [0, 0, 752, 752, 752], run.Series("V_male"));
    }

    [Theory]
    [InlineData("birth_dose=if(t >= 1990, 0.9, 0)", "new_chronic_infections")]
    [InlineData("antivirals=if(t >= 1990, 0.9, 0)", "hbsag_under5")]
    [InlineData("testing=if(t >= 1990, 0.2, 0)", "deaths")]
    public void EachInterventionHelpsAndCosts(string policy, string series)
    {
        MemberResult without = Solve.One(Synthetic("years=20"));
        MemberResult with = Solve.One(Synthetic("years=20", policy));
        Solve.Within(1e-3, without.Series(series)[..10], with.Series(series)[..10]);
        Assert.InRange(with.Series(series)[^1] / without.Series(series)[^1], 0.2, 0.97);
        Assert.True(with.Series("total_cost")[^1] > without.Series("total_cost")[^1]);
    }

    private static Scenario Synthetic(params string[] settings) =>
        Scenario.Load(
            Repository.Find("examples", "country", "synthetic.toml"),
            new ScenarioOptions { Settings = ["profiles=none", .. settings] }
        );
}
