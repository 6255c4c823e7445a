using System.Text.Json;
using HepBGpu.Analysis.Countries;
using HepBGpu.Models.Expressions;
using HepBGpu.Results.Hdf5;
using HepBGpu.Scenarios;
using static HepBGpu.Tests.Cli.Countries.MadeUpData;

namespace HepBGpu.Tests.Cli.Countries;

/// <summary>One run of the command, on made-up files, that several tests read.</summary>
public sealed class CountryRun : IDisposable
{
    public CountryRun()
    {
        Data = Write(Box["the data"]);
        Exit = Sandbox.Hepb(
            "country",
            "gambia",
            "HTI",
            "DNK",
            "--data",
            Data,
            "-o",
            Box["out"],
            "--json",
            "--set",
            "treatment_cost=41"
        );
    }

    internal Sandbox Box { get; } = new();
    internal string Data { get; }
    internal Exit Exit { get; }

    public void Dispose() => Box.Dispose();
}

public sealed class CountryCommandTests(CountryRun run) : IClassFixture<CountryRun>
{
    private Sandbox Box => run.Box;

    [Fact]
    public void TheTableHasEveryYearAndAgeAndFollowsThePopulation()
    {
        Assert.Equal(3, run.Exit.Json.GetProperty("countries").GetArrayLength());
        List<Dictionary<string, string>> rows = Read(Box["out/GMB.csv"]);
        Assert.Equal(
            Enumerable
                .Range(1950, 151)
                .SelectMany(year => Enumerable.Range(0, 100).Select(age => $"{year} {age} {year - age}")),
            rows.Select(row => $"{row["year"]} {row["age"]} {row["cohort"]}")
        );
        Assert.All(rows, row => Assert.InRange(row.Number("hbsag"), 0, row.Number("people")));
        foreach ((int from, int to) in new[] { (0, 100), (0, 5), (20, 30), (60, 70) })
        {
            double people = rows.Where(row => row["year"] == "2020").Take(from..to).Sum(row => row.Number("people"));
            Solve.Within(to == 100 ? 2e-3 : 1e-2, 2 * People(2020, from, to), people);
        }
    }

    [Fact]
    public void TheScenarioGivesTheResultsFileAndTheTableAddsUpToIt()
    {
        using var stored = ResultFile.Open(Box["out/GMB.h5"]);

        // It finds its own data.
        MemberResult again = Solve.One(Scenario.Load(Box["out/GMB.toml"]));
        Assert.Equal(again.Series("deaths"), stored.Numbers("deaths"));
        Assert.Equal(again.Profiles("IC_male").SelectMany(profile => profile), stored.Numbers("IC_male_by_age"));
        Dictionary<string, string>[][] years = [.. Read(Box["out/GMB.csv"]).Chunk(100)];
        double[] Total(string column) => Array.ConvertAll(years, ages => ages.Sum(row => row.Number(column)));
        Solve.Within(1e-4, again.Series("deaths"), Total("deaths"));
        Solve.Within(1e-3, again.Series("dalys"), Total("dalys"));
        Solve.Within(1e-6, again.Series("hbsag_prevalence"), [.. Total("hbsag").Zip(Total("people"), (x, y) => x / y)]);

        double lifetime = years
            .SelectMany(ages => ages)
            .Where(row => row["cohort"] == "1980")
            .Sum(row => row.Number("deaths"));
        Solve.Within(
            1e-6,
            lifetime,
            Read(Box["out/GMB-cohorts.csv"]).Single(row => row["cohort"] == "1980").Number("deaths")
        );
    }

    [Fact]
    public void ThePagesPoliciesAreThoseOfCompare()
    {
        string[] policies = [.. Policy.All.Select(policy => Box[$"out/policies/GMB-{policy.Name}.toml"])];
        JsonElement compared = Sandbox
            .Hepb(["compare", Box["out/GMB.toml"], .. policies, "--from", "2026", "--discount", "0.03", "--json"])
            .Json;
        foreach (
            (JsonElement policy, Dictionary<string, string> row) in compared
                .GetProperty("policies")
                .EnumerateArray()
                .Zip(Read(Box["out/GMB-policies.csv"]).Skip(1))
        )
        {
            double averted = policy.GetProperty("dalys").GetProperty("averted").GetProperty("mean").GetDouble();
            Assert.True(averted > 0);
            Solve.Within(0.02, averted, row.Number("dalys_averted"));
            Solve.Within(
                0.02,
                policy.GetProperty("cost").GetProperty("added").GetProperty("mean").GetDouble(),
                row.Number("cost_added")
            );
        }
    }

    [Theory]
    [InlineData("GMB", "infant_series", 1985, 0)]
    [InlineData("GMB", "infant_series", 1986, 0.16)]
    [InlineData("GMB", "infant_series", 1989, 0.64)]
    [InlineData("GMB", "infant_series", 1990, 0.8)]
    [InlineData("GMB", "infant_series", 1999, 0.8)]
    [InlineData("GMB", "infant_series", 2022, 0.8)]
    [InlineData("GMB", "birth_dose", 2021.4, 0)]
    [InlineData("GMB", "birth_dose", 2021.6, 0.3)]
    [InlineData("GMB", "first_month_dose", 1995, 1)]
    [InlineData("MLI", "first_month_dose", 1998, 0.58)]
    [InlineData("SEN", "protection_age", 2020, 0.25)]
    [InlineData("GMB", "protection_age", 1995, 32.0 / 365 + 0.8 * 2 / 12)]
    [InlineData("SEN", "infant_series", 2018, 0)]
    [InlineData("SEN", "infant_series", 2090, 0.7)]
    [InlineData("SEN", "effective_series", 2090, 0.7 + 0.07 * 0.6)]
    [InlineData("MLI", "infant_series", 1996, 0.15)]
    [InlineData("MLI", "birth_dose", 1998, 0.45 * 0.9)]
    [InlineData("DNK", "infant_series", 2020, 0)]
    public void CoverageIsWhosFromJanuaryAndIsAssumedBefore(string code, string name, double year, double share)
    {
        var data = new CountryData(run.Data, warning => Assert.Fail(warning));
        string text = new CountryScenario(CountryList.Find(code), data).Unfitted();
        Study study = data.Read("made-up.toml", text, $"output.define.wanted={name}");
        Assert.Equal(
            share,
            new Formula(study.Model.FindSeries("wanted")!.Value).At(study.NewParameters(), 0, year),
            1e-9
        );
    }

    [Fact]
    public void WhatStandsInIsSaidEverywhere()
    {
        Assert.Contains("Haiti (from Dominican Republic)", run.Exit.Error, StringComparison.Ordinal);
        Assert.Contains("Denmark (taken as zero)", run.Exit.Error, StringComparison.Ordinal);
        Assert.Contains("borrows Dominican Republic", File.ReadAllText(Box["out/HTI.toml"]), StringComparison.Ordinal);
        Assert.Contains("borrows Dominican Republic", File.ReadAllText(Box["out/HTI.html"]), StringComparison.Ordinal);
        Assert.Contains("href=\"HTI.html\"", File.ReadAllText(Box["out/index.html"]), StringComparison.Ordinal);
        string page = File.ReadAllText(Box["out/GMB.html"]);
        Assert.Contains("<td>41 USD/year</td><td>given with --set</td>", page, StringComparison.Ordinal);
        Assert.Contains("<td>1000 USD/year</td><td>assumed</td>", page, StringComparison.Ordinal);
    }

    [Fact]
    public void ACoverageOfOnesOwnReplacesWhos()
    {
        var data = new CountryData(run.Data, Assert.Fail);
        Country mali = CountryList.Find("MLI");
        UserSetting[] settings =
        [
            UserSetting.Parse("series_coverage=0.25", false),
            UserSetting.Parse("birth_coverage = series_coverage / 2", false),
        ];
        string text = new CountryScenario(mali, data).Text(FitSet.Shipped.FitOf(mali), "a \"folder\"", settings);
        Study study = data.Read("made-up.toml", text, "output.define.wanted=birth_dose");
        Assert.Equal(0.125, new Formula(study.Model.FindSeries("wanted")!.Value).At(study.NewParameters(), 0, 2020));
    }

    [Fact]
    public void AnEditedScenarioIsNotReplaced()
    {
        DateTime written = File.GetLastWriteTimeUtc(Box["out/GMB.toml"]);
        Exit exit = Sandbox.Hepb("country", "SEN", "GMB", "--data", run.Data, "-o", Box["out"]);
        Assert.Equal(2, exit.Status);
        Assert.Contains("--force", exit.Error, StringComparison.Ordinal);
        Assert.Equal(written, File.GetLastWriteTimeUtc(Box["out/GMB.toml"]));
        Assert.False(File.Exists(Box["out/SEN.toml"]));
    }

    [Theory]
    [InlineData("", "--all")]
    [InlineData("GMB --all", "not both")]
    [InlineData("Gambai", "Did you mean Gambia")]
    [InlineData("Tuvalu", "no rates by age")]
    [InlineData("Aruba", "neither its coverage nor its burden")]
    [InlineData("NGA", "hepb data get")]
    [InlineData("GMB --draws -1", "--draws")]
    [InlineData("GMB --drawz 5", "not an option")]
    [InlineData("GMB --set grid.years=5", "expected a parameter")]
    [InlineData("GMB --set birth_dose=1", "birth_coverage")]
    [InlineData("GMB --set reactivation=0.01 --draws 2", "drawn anew")]
    [InlineData("GMB --set treatmnet_cost=4", "treatment_cost")]
    [InlineData("SEN --vimc", "--coverage")]
    [InlineData("GMB --fits nowhere.json", "nowhere.json")]
    public void BadInputIsRefusedAndWritesNothing(string arguments, string said)
    {
        Exit exit = Sandbox.Hepb([
            "country",
            .. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries),
            "--data",
            run.Data,
            "-o",
            Box["refused"],
        ]);
        Assert.Equal(2, exit.Status);
        Assert.Contains(said, exit.Error, StringComparison.Ordinal);
        Assert.False(Directory.Exists(Box["refused"]));
    }

    [Fact]
    public void ASurveyOfOnesOwnMovesTheShippedFit()
    {
        Dictionary<string, string>[] adults =
        [
            .. Read(Box["out/GMB.csv"]).Where(row => row["year"] == "1960").Take(30..50),
        ];
        double fitted = adults.Sum(row => row.Number("hbsag")) / adults.Sum(row => row.Number("people"));
        int positive = (int)(2000 * fitted * 0.6);
        Box.Write("out/survey.csv", $"year,age,positive,tested\n1960,30-49,{positive},2000\n");

        // As the scenario's comment says.
        string text = File.ReadAllText(Box["out/GMB.toml"]);
        (int from, int to) = (
            text.IndexOf("# [fit.surveys", StringComparison.Ordinal),
            text.IndexOf("[fit]", StringComparison.Ordinal)
        );
        string mine = Box.Write(
            "out/mine.toml",
            text[..from] + text[from..to].Replace("# ", "", StringComparison.Ordinal) + text[to..]
        );
        Assert.Equal(
            0,
            Sandbox
                .Hepb("fit", mine, "-o", Box["posterior.csv"], "--set", "fit.particles=104", "--set", "fit.moves=3")
                .Status
        );
        JsonElement row = Sandbox
            .Hepb("predict", mine, "--draws", Box["posterior.csv"], "--all", "--json")
            .Json.GetProperty("surveys")[0]
            .GetProperty("rows")[0];
        Assert.InRange(row.GetProperty("model").GetProperty("mean").GetDouble() / fitted, 0.5, 0.8);
    }
}
