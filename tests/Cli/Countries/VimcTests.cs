using HepBGpu.Analysis.Countries;
using HepBGpu.Analysis.Projections;
using static HepBGpu.Tests.Cli.Countries.MadeUpData;

namespace HepBGpu.Tests.Cli.Countries;

public sealed class VimcTests : IDisposable
{
    private const string Head =
        "scenario_type,scenario,vaccine,activity_type,year,country,age_from,age_to,coverage,gender\n";

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void TheFilesMeetVimcsRulesAndAddUpToTheScenario()
    {
        string routine = string.Concat(
            Enumerable.Range(2000, 101).Select(year => $"routine,=hepb/90,HepB,routine,{year},GMB,0,0,0.9,Both\n")
        );
        string coverage = box.Write(
            "coverage.csv",
            Head
                + routine
                + "routine,=hepb/90,HepB,campaign,2005,GMB,10,14,0.5,Both\n"
                + "x,measles,MCV1,routine,2005,GMB,0,0,0.5,Both\n"
        );
        Exit exit = Sandbox.Hepb(
            "country",
            "GMB",
            "SEN",
            "--data",
            Write(box["data"]),
            "-o",
            box["out"],
            "--coverage",
            coverage,
            "--draws",
            "2"
        );
        Assert.True(exit.Status == 0, exit.Error);
        Assert.Contains("leave them out: SEN", exit.Error, StringComparison.Ordinal);
        Assert.Contains("line 104, of 'MCV1'", exit.Error, StringComparison.Ordinal);
        Assert.Contains("summary of its posterior", exit.Error, StringComparison.Ordinal);

        List<Dictionary<string, string>> dictionary = Read(box["out/vimc/central/file_dictionary.csv"]);
        Assert.Equal(
            ["scenario_type", "scenario_type_description", "scenario", "scenario_description", "file"],
            dictionary[0].Keys
        );
        Assert.Equal(["novac", "'=hepb/90"], dictionary.Select(row => row["scenario"]));
        Assert.Equal(
            dictionary.Select(row => row["file"]).Append("file_dictionary.csv").Order(),
            Directory.GetFiles(box["out/vimc/central"]).Select(Path.GetFileName).Order()
        );
        List<Dictionary<string, string>>[] central =
        [
            .. dictionary.Select(row => Read(box[$"out/vimc/central/{row["file"]}"])),
        ];
        foreach (List<Dictionary<string, string>> rows in central)
        {
            Assert.Equal(
                "disease,year,age,country,country_name,cases,dalys,deaths,yll,cohort_size",
                string.Join(',', rows[0].Keys)
            );
            Assert.Equal(
                Enumerable
                    .Range(0, 101)
                    .SelectMany(age => Enumerable.Range(2000, 101).Select(year => $"HepB GMB {year} {age}")),
                rows.Select(row => $"{row["disease"]} {row["country"]} {row["year"]} {row["age"]}")
            );
            Assert.All(rows, row =>
                Assert.True(
                    VimcBurden.Columns.All(column => row.Number(column) >= 0)
                        && row.Number("dalys") >= row.Number("yll")
                )
            );
        }

        double[] Yearly(int scenario, string column) =>
            [.. central[scenario].GroupBy(row => row["year"]).Select(year => year.Sum(row => row.Number(column)))];
        MemberResult own = Solve.One(
            Scenario.Load(
                box["out/vimc/scenarios/GMB-_hepb_90.toml"],
                new ScenarioOptions { Settings = ["series=[\"new_infections\", \"deaths\", \"total_doses\"]"] }
            )
        );
        Solve.Within(0.02, own.Series("new_infections")[50..], Yearly(1, "cases"));
        Solve.Within(0.01, own.Series("deaths")[50..], Yearly(1, "deaths"));
        Solve.Within(2e-3, Yearly(0, "cohort_size"), Yearly(1, "cohort_size"));
        Assert.True(Yearly(1, "deaths")[^1] < Yearly(0, "deaths")[^1] / 2);
        double[] doses = own.Series("total_doses");
        Solve.Within(0.03, 0.5 * 2 * People(2005, 10, 15), doses[55] - 2 * doses[54] + doses[53]);

        List<Dictionary<string, string>> stochastic = Read(box["out/vimc/stochastic/GMB-burden-novac.csv"]);
        Assert.Equal(["disease", "run_id", "year"], stochastic[0].Keys.Take(3));
        Assert.Equal(
            [("1", 10201), ("2", 10201)],
            stochastic.CountBy(row => row["run_id"]).Select(run => (run.Key, run.Value))
        );
        List<Dictionary<string, string>> parameters = Read(box["out/vimc/stochastic/GMB-parameters.csv"]);
        Assert.Equal(["run_id", .. CountryDraws.Names], parameters[0].Keys);

        // The draws are a table of members for the country's scenario.
        string sweep = box.Write(
            "out/sweep.toml",
            "base = \"vimc/scenarios/GMB-novac.toml\"\nsweep = { design = \"table\", file = \"GMB-draws.csv\" }"
        );
        Solve.Within(
            0.01,
            Solve.All(Scenario.Load(sweep))[1].Series("deaths")[^1],
            stochastic.Where(row => row["run_id"] == "2" && row["year"] == "2100").Sum(row => row.Number("deaths"))
        );
    }

    [Fact]
    public void ThePublishedScenariosAreReadWithOneThatHasNoVaccination()
    {
        VimcScenario[] scenarios = new VimcCoverageReader(
            new CountryData(Write(box["data"]), Assert.Fail),
            Assert.Fail
        ).Read(VimcCoverageReader.PublishedFiles);
        Assert.Equal(
            ["novac", "baseline", "baseline_nbd", "ia", "ia_nbd", "bsky", "bsky_nbd"],
            scenarios.Select(scenario => scenario.Type)
        );
        Assert.Equal([0, 0.7], ((int[])[2024, 2025]).Select(year => scenarios[1].Countries["GMB"].BirthDose[year]));
        Assert.False(scenarios[1].HasGap(CountryList.Find("GMB")));
    }

    [Theory]
    [InlineData("vaccine,country_code,name,2030\nHepB_BD,GMB,Gambia,0.8", "left out: name")]
    [InlineData("vaccine,country_code,2030\nHepB_BD,GMB,0.8\nHepB,Gambia,0.9", "coverage.csv:3: 'Gambia'")]
    [InlineData("vaccine,country,year,coverage\nhepb_bd,gmb,2030,0.8\nHepB,GMB.,2030,0.9", "coverage.csv:3: 'GMB.'")]
    [InlineData(
        "scenario,vaccine,country,year,coverage\nmine,HepB_BD,GMB,2030,0.8\nmine.,HepB,GMB,2030,0.9",
        "'mine' and 'mine.'"
    )]
    public void WhatIsLeftOutOrMayBeMistypedIsSaid(string text, string said)
    {
        var reader = new VimcCoverageReader(new CountryData(box.Folder, Assert.Fail), box.Warnings.Add);
        VimcCoverage read = reader.Read([box.Write("coverage.csv", text)])[1].Countries["GMB"];
        Assert.Equal(0.8, read.BirthDose[2030]);
        Assert.Empty(read.Series);
        Assert.Contains(said, Assert.Single(box.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("a,a,HepB,routine,2030,GMB,0,0,80,Both", "coverage.csv:2", "0.8")]
    [InlineData("a,a,HepB,routine,2030,GMB,0,0,,Both", "coverage.csv:2", "no value")]
    [InlineData("a,a,HepB,routine,2030,GMB,0,0,0.8,Female", "coverage.csv:2", "both sexes")]
    [InlineData("a,a,HepB_BD,campaign,2030,GMB,0,0,0.8,Both", "coverage.csv:2", "not known")]
    [InlineData("a,a,HepB,campaign,2030,GMB,10,5,0.8,Both", "coverage.csv:2", "from 10 to")]
    [InlineData("a,a,MCV1,routine,2030,GMB,0,0,0.8,Both", "coverage.csv:2", "HepB_BD")]
    [InlineData(
        "a,a,HepB,routine,2030,GMB,0,0,0.8,Both\na,a,HepB,routine,2030,GMB,0,0,0.7,Both",
        "coverage.csv:3",
        "already"
    )]
    [InlineData(
        "a,a b,HepB,routine,2030,GMB,0,0,0.8,Both\na,a/b,HepB,routine,2030,GMB,0,0,0.7,Both",
        "--coverage",
        "a_b"
    )]
    public void ARowThatIsNotUnderstoodIsRefused(string rows, string place, string said)
    {
        var reader = new VimcCoverageReader(new CountryData(box.Folder, Assert.Fail), Assert.Fail);
        string file = box.Write("coverage.csv", Head + rows);
        Described.Refused(() => reader.Read([file]), place, said);
    }
}
