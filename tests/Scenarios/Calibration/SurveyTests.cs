using HepBGpu.Analysis.Fitting;
using HepBGpu.Scenarios.Calibration;
using HepBGpu.Scenarios.Sweeps;
using static HepBGpu.Tests.Support.Catalytic;

namespace HepBGpu.Tests.Scenarios.Calibration;

public sealed class SurveyTests : IDisposable
{
    private const string Header = "year,age,positive,n\n";

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void AReviewOfTheLiteratureReadsWithItsGapsCounted()
    {
        const string Table = """
            group,period,from,to,mean,sex,prop,n
            General population,2011-2014,5,9,NR,Female,0.16,575
            General population,2005,NR,NR,4.5,mixed,0.5,10
            Patients,2005,1,2,NR,Female,0.9,10
            General population,2005,0.5,1,NR,Female,DUPLICATE,10
            General population,2005,1,2,NR,Female,NR,10
            General population,2005,1,NR,NR,Female,0.1,10
            General population,1990,1,2,NR,Female,0.1,10
            General population,2005,1,2,NR,Other,0.1,10
            General population,2005,1,2,NR,Female,0.1,NA
            """;
        Survey survey = Load(
            Write(
                box,
                Table,
                Prior + "years = [2000, 2010]",
                """
                where = { group = { not = "patients" } }
                year = "period"
                age_min = "from"
                age_max = "to"
                age = "mean"
                stratum = "sex"
                proportion = "prop"
                size = "n"
                numerator = { Female = "R", Mixed = "R + Rm" }
                denominator = { Female = 1, Mixed = 2 }
                """
            )
        ).Surveys[0];
        Assert.Equal(
            [(2012.5, (5, 10), 92, "Female", true), (2005, (4.5, 4.5), 5, "Mixed", false)],
            survey.Rows.Select(row => (row.Time, row.Ages!.Value, row.Positives, row.Stratum.Name, row.IsHeldOut))
        );
        Assert.Equal(
            [
                [5, 6],
                [7],
                [8],
                [9],
                [10],
            ],
            survey.Unusable.Values
        );
    }

    [Fact]
    public void ProportionsMatchTheClosedFormAndTheRunStopsAtTheLastSurvey()
    {
        const string Table =
            "year,age,sex,positive,n\n2010,3,F,1,9\n2010,2.25,M,1,9\n2010,0-4,F,1,9\n2004.5,10+,M,1,9\n"
            + "2008,5-14,Both,1,9";
        FitPlan plan = Load(
            Write(
                box,
                Table,
                Prior + "age_every = 0.5",
                Counts
                    + """
                    stratum = "sex"
                    numerator = { F = "R", M = "Rm", Both = "R + Rm" }
                    denominator = { F = "S + R", M = 1, Both = "2 * integral(S + R) / 20" }
                    """
            )
        );
        Assert.Equal(2010, new ObservationModel(plan, plan.Surveys[0].Rows, Design.OneMember).Scenario.Study.Grid.End);
        Draw[] draws = [new([0.02], 0), new([0.05], 0)];
        using var model = new SurveyModel(
            plan,
            plan.Surveys[0].Rows,
            draws,
            new RunOptions { Device = Solve.Device ?? "cpu" },
            CancellationToken.None
        );
        foreach ((double k, double[]? proportions) in draws.Select(draw => draw.Parameters[0]).Zip(model.Values(draws)))
        {
            static double Mean(double rate, double from, double to, double year) =>
                Enumerable
                    .Range(0, 1000)
                    .Average(step => Infected(rate, from + (to - from) * (step + 0.5) / 1000, year));
            double[] expected =
            [
                Infected(k, 3, 2010),
                Infected(2 * k, 2.25, 2010),
                Mean(k, 0, 5, 2010),
                Infected(2 * k, 10, 2004.5),
                (Mean(k, 5, 15, 2008) + Mean(2 * k, 5, 15, 2008)) / 2,
            ];

            // Straight lines between outputs a year apart are off by up to (2k)^2 / 8.
            Assert.All(expected.Zip(proportions!), pair => Assert.Equal(pair.First, pair.Second, k * k / 2));
        }
    }

    [Theory]
    [InlineData(Header + "2005,1,30,\"1,200\"\n2005,2,\"1,000\",\"1,002,000\"")]
    [InlineData("year;age;positive;n\n2005;1;30;1.200\n2005;2;1.000;1.002.000")]
    [InlineData("year\tage\tpositive\tn\n2005\t1.5\t30\t1,200\n2005\t2\t1000\t1,002,000")]
    public void CountsMayHaveThousandsSeparators(string table) =>
        Assert.Equal(
            [(30, 1200), (1000, 1_002_000)],
            Load(Write(box, table, Prior)).Surveys[0].Rows.Select(row => (row.Positives, row.Size))
        );

    [Fact]
    public void AgesMayBeInMonthsAndWhatCannotBeReadIsQuoted()
    {
        const string Rows = "2005,6-11 months,1,9\n2005,9 months-4 years,1,9\n2005/06,1,1,9\n2005,over 15,1,9";
        Survey survey = Load(Write(box, Header + Rows, Prior)).Surveys[0];
        Assert.Equal([(0.5, 1), (0.75, 5)], survey.Rows.Select(row => row.Ages!.Value));
        Assert.Equal(
            ["a year that cannot be read, '2005/06'", "an age that cannot be read, 'over 15'"],
            survey.Unusable.Keys
        );
    }

    [Theory]
    [InlineData("year;age;positive;n\n2005;1;30;1,200", Prior, Counts + Women, "t.csv:2:11", "thousands separator")]
    [InlineData(Header + "2005,1,30,1.200", Prior, Counts + Women, "t.csv:2:11", "in the column 'n'")]
    [InlineData(
        Header + "2005,1,30,\"1,200\"\n2005,1,1,\"9,5\"",
        Prior,
        Counts + Women,
        "t.csv:2:12",
        "thousands separator"
    )]
    [InlineData(Header + "01/07/2005,1,1,10", Prior, Counts + Women, "t.csv:2:1", "day or its month first")]
    [InlineData(Header + "2005,1,11,10", Prior, Counts + Women, "t.csv:2:8", "sample size")]
    [InlineData(Header + "2005,1,1x,10", Prior, Counts + Women, "t.csv:2:8", "not a finite number")]
    [InlineData(
        Header + "2005,1,12,50",
        Prior,
        "year = 2005\nproportion = \"positive\"\nsize = \"n\"\n" + Women,
        "t.csv:2:8",
        "unit = \"percent\""
    )]
    [InlineData(Header + "1990,1,1,10", Prior, Counts + Women, "no row of the survey", "outside the grid")]
    [InlineData(Header + "2005,1,1,10", Prior + "years = [2000, 2001]", Counts + Women, "s.toml", "held out")]
    [InlineData(
        Header + "2005,1,1,10",
        "priors.kk = { min = 0, max = 1 }",
        Counts + Women,
        "s.toml:4",
        "no parameter 'kk'"
    )]
    [InlineData(Header + "2005,1,1,10", "priors.k = { min = -1, max = 1 }", Counts + Women, "negative", "k = -")]
    [InlineData(
        Header + "2005,1,1,10",
        Prior + "likelihood = \"beta-binomial\"",
        Counts + Women,
        "s.toml:5",
        "overdispersion"
    )]
    [InlineData(Header + "2005,1,1,10", Prior + "particles = 1e9", Counts + Women, "s.toml:5", "out of range")]
    [InlineData(
        Header + "2005,1,1,10",
        Prior,
        Counts + "numerator = \"Rx\"\ndenominator = 1",
        "s.toml:12",
        "unknown name 'Rx'"
    )]
    [InlineData(
        Header + "2005,1,1,10",
        Prior + "particles = 16",
        Counts + "numerator = \"S + 1\"\ndenominator = 1",
        "16 of 16 draws",
        "line 2 of the survey 'blood'"
    )]
    public void AFaultIsNamed(string table, string fit, string survey, string place, string cause) =>
        Described.Refused(() => Catalytic.Fit(Write(box, table, fit, survey)), place, cause);
}
