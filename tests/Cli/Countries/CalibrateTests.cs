using System.Text.Json;
using HepBGpu.Analysis.Countries;
using HepBGpu.Analysis.Pooling;
using static HepBGpu.Tests.Cli.Countries.MadeUpData;

namespace HepBGpu.Tests.Cli.Countries;

public sealed class CalibrateTests : IDisposable
{
    private static readonly int Cancer = Array.FindIndex(FittedParameter.All, parameter =>
        parameter.Name == "cancer_scale"
    );

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void DisagreeingSourcesAreSplitAndAStoppedCalibrationResumesToTheSameFits()
    {
        // The truth is a run of the model. GBD sees half as much again, and CDA two thirds.
        string data = Write(box["data"]);
        Assert.Equal(
            0,
            Sandbox.Hepb("country", "SEN", "--data", data, "-o", box["truth"], "--set", "initial_carriers=0.08").Status
        );
        ILookup<string, Dictionary<string, string>> truth = Read(box["truth/SEN.csv"]).ToLookup(row => row["year"]);
        double Sum(string column, int year, int from, int to) =>
            truth[$"{year}"].Take(from..to).Sum(row => row.Number(column));
        double Share(int year, int from, int to) => Sum("hbsag", year, from, to) / Sum("people", year, from, to);
        (int From, int To)[] bands = [(1, 5), (5, 10), (10, 20), (20, 40), (40, 60)];
        Directory.CreateDirectory(box["data/targets/burnet"]);
        Directory.CreateDirectory(box["data/targets/imperial"]);
        File.WriteAllLines(
            box["data/targets/burnet/hbsag_prevalence.csv"],
            [
                "iso3,year,sex,age_min,age_max,prevalence",
                .. ((int[])[1990, 2005, 2019]).SelectMany(year =>
                    bands.Select(band =>
                        $"SEN,{year},Both,{band.From},{band.To},{1.5 * Share(year, band.From, band.To)}"
                    )
                ),
            ]
        );
        box.Write(
            "data/targets/imperial/hbsag_prevalence.csv",
            $"iso3,source,year,group,prevalence\nSEN,CDA,2016,old,{Share(2016, 0, 100) / 1.5}\nSEN,CDA,2016,young,0\n"
        );
        File.WriteAllLines(
            box["data/targets/burnet/deaths.csv"],
            [
                "iso3,year,sex,age_min,age_max,deaths_acute,deaths_cirrhosis,deaths_cancer",
                .. ((int[])[0, 50]).Select(age =>
                    "SEN,2019,Both,"
                    + $"{age},"
                    + $"{age + 50},0,{Sum("cirrhosis_deaths", 2019, age, age + 50)},"
                    + $"{Sum("cancer_deaths", 2019, age, age + 50)}"
                ),
            ]
        );

        string[] command = ["calibrate", "SEN", "MLI", "--data", data, "--json"];
        Exit whole = Sandbox.Hepb([.. command, "-o", box["whole.json"]]);
        Assert.Empty(whole.Json.GetProperty("unsettled").EnumerateArray());
        Assert.Equal("MLI", whole.Json.GetProperty("without_estimates")[0].GetString());
        Assert.Contains("1 estimates of 'cda' are left out", whole.Error, StringComparison.Ordinal);
        Assert.Contains("has no targets/burnet/who_prev.csv", whole.Error, StringComparison.Ordinal);
        double Ratio(string source) =>
            whole
                .Json.GetProperty("sources")
                .EnumerateArray()
                .Single(row => row.GetProperty("source").GetString() == source)
                .GetProperty("model_over_source")
                .GetDouble();
        Assert.InRange(Ratio("gbd") * 1.5, 0.75, 1.25);
        Assert.InRange(Ratio("cda") / 1.5, 0.75, 1.25);
        Assert.InRange(Ratio("deaths"), 0.85, 1.15);

        // Mali has no estimate, so it takes after Senegal, less surely.
        FitSet fits = FitSet.Read(box["whole.json"]);
        (CountryFit senegal, CountryFit mali) = (fits.Countries["SEN"], fits.Countries["MLI"]);
        Assert.True(Math.Abs(mali.Mean[Cancer] - senegal.Mean[Cancer]) < Math.Abs(senegal.Mean[Cancer]) / 2);
        Assert.True(mali.Deviation(Cancer) > senegal.Deviation(Cancer));

        var files = new CountryData(data, Assert.Fail);
        new JointFit(
            [CountryList.Find("SEN"), CountryList.Find("MLI")],
            files,
            new ViewSet(files),
            _ => true,
            new ParallelOptions()
        )
            .Run(null)
            .ElementAt(2)
            .State.Write(box["resumed.json.state"]);
        string[] again = [.. command, "-o", box["resumed.json"]];
        Assert.Contains("--resume", Sandbox.Hepb(again).Error, StringComparison.Ordinal);
        Assert.Contains(
            "has changed",
            Sandbox.Hepb([.. again, "--resume", "--leave-out", "cda"]).Error,
            StringComparison.Ordinal
        );
        Assert.Contains("resuming after round 3", Sandbox.Hepb([.. again, "--resume"]).Error, StringComparison.Ordinal);
        Assert.Equal(File.ReadAllText(box["whole.json"]), File.ReadAllText(box["resumed.json"]));
        Assert.False(File.Exists(box["resumed.json.state"]));

        // Draws keep to the estimates whatever their natural history.
        JsonElement summary = Sandbox
            .Hepb(
                "country",
                "SEN",
                "--data",
                data,
                "-o",
                box["out"],
                "--fits",
                box["whole.json"],
                "--draws",
                "24",
                "--json"
            )
            .Json;
        Assert.Equal(0, summary.GetProperty("countries")[0].GetProperty("failed_draws").GetInt32());
        Dictionary<string, string> deaths = Read(box["out/SEN-intervals.csv"])
            .Single(row => row["series"] == "deaths" && row["year"] == "2019");
        double real = Sum("deaths", 2019, 0, 100);
        Assert.InRange(deaths.Number("low") / real, 0.3, 0.9);
        Assert.InRange(deaths.Number("high") / real, 1.1, 3);
    }

    [Fact]
    public void WithNoEstimateThereIsNothingToFit()
    {
        Exit exit = Sandbox.Hepb("calibrate", "SEN", "--data", Write(box["data"]), "-o", box["fits.json"]);
        Assert.Equal(2, exit.Status);
        Assert.Contains("no estimate to fit", exit.Error, StringComparison.Ordinal);
        Assert.Empty(Directory.GetFiles(box.Folder));
    }
}
