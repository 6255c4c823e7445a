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

    [Theory]
    [InlineData(1, "")]
    [InlineData(0, "- deaths")]
    public void ThePopulationChangesByBirthsDeathsAndMigration(int inMortality, string onTop)
    {
        MemberResult run = Solve.One(
            Scenario.Parse(
                $$"""
                model = "country"
                grid = { years = 20, age_max = 100 }
                output = { every = 0.125, profiles = "none", series = ["population", "change"] }
                output.define.change = "births + net_migration {{onTop}} - integral(sum(mortality * people))"
                parameters.deaths_in_mortality = {{inMortality}}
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
                parameters.first_month_dose = 0.6
                """
            )
        );
        Solve.Within(
            1e-9,
            0.905
                * (
                    20 * 0.426 * (1 - 0.5 * 0.8 - 0.4 * 0.6 * 0.6) * (1 - 0.25 * 0.9)
                    + 60 * 0.0665 * (1 - 0.5 * 0.95 - 0.4 * 0.9)
                ),
            run.Series("new_chronic_infections")[0]
        );
        Solve.Within(1e-9, 210 * (0.5 + 2.7), run.Series("doses")[0]);
        Solve.Within(1e-9, 210 * (0.75 + 2.7) + 0.25 * (5 * 210 + 30 * 20) + 80 * 500, run.Series("cost")[0]);
    }

    [Theory]
    [InlineData("parameters = { campaign_year = 2, campaign = \"if(a >= 5 and a < 15, 0.8, 0)\",", 3)]
    [InlineData(
        "vaccination = { efficacy = 0.975, pulses = [{ time = 2, coverage = \"if(a >= 5 and a < 15, 0.8, 0)\" }] "
            + "}\nparameters = {",
        1
    )]
    public void ACampaignsDosesGoToTheImmuneToo(string campaign, int dosesEach)
    {
        MemberResult run = Run(
            ["total_doses", "V_male"],
            $"grid.years = 4\ninitial = {{ S = 100, R = 50 }}\n{campaign} fertility = 0, mortality = 0, waning = 0 }}"
        );
        double doses = dosesEach * 0.8 * 10 * 2 * 150;
        Solve.Within(1e-6, [0, 0, doses, doses, doses], run.Series("total_doses"));
        Solve.Within(1e-6, [0, 0, 780, 780, 780], run.Series("V_male"));
    }

    [Fact]
    public void TheSeriesProtectsFromItsDosesAndNotFromBirth()
    {
        // Doses come at 10, 14 and 18 weeks, and protect 40%, 40% and 20%: at 13.2 weeks on average.
        MemberResult run = Run(
            ["before", "after"],
            """
            output.define.before = "at(V_male / people_male, 13 / 52)"
            output.define.after = "at(V_male / people_male, 13.4 / 52)"
            grid.years = 2
            initial.S = 100
            parameters = { infant_series = 0.8, waning = 0 }
            """
        );
        Assert.Equal(0, run.Series("before")[^1], 1e-9);
        Solve.Within(1e-6, 0.8 * 0.975, run.Series("after")[^1]);
    }

    [Fact]
    public void OnePulseInfectsAsManyAsThreeDosesAtTheirAges()
    {
        const string Common = "grid.years = 15\nparameters = { series_efficacy_other = 0, vaccine_efficacy = 1, ";
        double[] Infections(string rest) =>
            Run(["horizontal_infections"], Common + rest).Series("horizontal_infections");
        double[] three = Infections(
            """
            infant_series = 0 }
            vaccination.pulses = [
              { weeks = 10, coverage = 0.36 },
              { weeks = 14, coverage = "0.36 / 0.64" },
              { weeks = 18, coverage = "0.18 / 0.28" },
            ]
            """
        );
        Solve.Within(0.01, three[^1], Infections("infant_series = 0.9 }")[^1]);
    }

    [Fact]
    public void TreatmentDoesNotCureCirrhosis()
    {
        MemberResult run = Run(
            ["with_cirrhosis", "on_treatment", "T", "EN"],
            """
            grid.years = 10
            initial.CC = "if(a < 50, 1, 0)"
            [parameters]
            fertility = 0
            mortality = 0
            cancer = 0
            decompensation = 0
            death_compensated = 0
            testing = 1
            dropout = 0.2
            """
        );
        Solve.Within(1e-4, Enumerable.Repeat(100.0, 11), run.Series("with_cirrhosis"));
        Solve.Within(1e-4, 100 * 0.8 * (1 - Math.Exp(-10)), run.Series("on_treatment")[^1]);
        Assert.Equal(0, run.Series("T")[^1] + run.Series("EN")[^1]);
    }

    [Fact]
    public void HBeAgPositiveInfectionIsDiagnosedAndMayBeTreatedEarly()
    {
        MemberResult run = Run(
            ["ME", "on_treatment", "hbeag_positive"],
            """
            grid.years = 2
            initial.IT = "if(a < 50, 1, 0)"
            [parameters]
            fertility = 0
            mortality = 0
            cancer = 0
            activation = 0
            dropout = 0
            testing = 0.5
            treated_early = 0.25
            """
        );
        double found = 100 * (1 - Math.Exp(-0.8));
        Solve.Within(1e-4, found, run.Series("ME")[^1]);
        Solve.Within(1e-4, found / 4, run.Series("on_treatment")[^1]);
        Solve.Within(1e-6, 100, run.Series("hbeag_positive")[^1]);
    }

    [Theory]
    [InlineData(0, 0, 88.87)]
    [InlineData(40, 0, 49.32)]
    [InlineData(85, 0, 9.99)]
    [InlineData(40, 0.03, 25.96)]
    public void ADeathLosesTheReferenceLifeTablesYearsDiscounted(int age, double discount, double years)
    {
        MemberResult run = Run(
            ["years_of_life_lost", "deaths", "dalys", "cost"],
            $$"""
            grid.years = 1
            initial.HCC_male = "if(a >= {{age}} and a < {{age}}.01, 100, 0)"
            parameters = { fertility = 0, discount = {{discount}} }
            """
        );
        Solve.Within(1e-6, 1.78, run.Series("deaths")[0]);
        Assert.Equal(years, run.Series("years_of_life_lost")[0] / 1.78, 0.22);
        Solve.Within(1e-6, 0.426, run.Series("dalys")[0] - run.Series("years_of_life_lost")[0]);
        Solve.Within(1e-6, 1000, run.Series("cost")[0]);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0.2)]
    public void TheStartHasAboutTheLiverDiseaseThatFollows(double scale)
    {
        MemberResult run = Run(
            ["cirrhosis_deaths", "cancer_deaths", "hbsag_positive"],
            $"grid = {{ years = 60, tolerance = 1e-3 }}\nparameters = {{ cirrhosis_scale = {scale}, cancer_scale "
                + $"= {scale} }}"
        );
        foreach (string name in (string[])["cirrhosis_deaths", "cancer_deaths"])
        {
            double Risk(int year) => run.Series(name)[year] / run.Series("hbsag_positive")[year];
            Assert.InRange(Risk(0) / Risk(60), 0.5, 2);
        }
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

    private static MemberResult Run(string[] series, string rest) =>
        Solve.One(
            Scenario.Parse(
                "model = \"country\"\noutput.profiles = \"none\"\noutput.series = "
                    + $"[\"{string.Join("\", \"", series)}\"]\n{rest}"
            )
        );

    private static Scenario Synthetic(params string[] settings) =>
        Scenario.Load(
            Repository.Find("examples", "country", "synthetic.toml"),
            new ScenarioOptions { Settings = ["profiles=none", .. settings] }
        );
}
