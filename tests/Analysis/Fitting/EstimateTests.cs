using System.Text.Json;
using HepBGpu.Analysis.Fitting;
using HepBGpu.Scenarios.Calibration;
using MathNet.Numerics.Statistics;
using static HepBGpu.Tests.Support.Catalytic;

namespace HepBGpu.Tests.Analysis.Fitting;

/// <summary>Targets with no sample size.</summary>
public sealed class EstimateTests : IDisposable
{
    private const string Keys = "year = 2010\nestimate = \"x\"\nnumerator = \"R\"\n";
    private const string Ends = "low = \"lo\"\nhigh = \"hi\"\n";

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void ALogNormalPriorGivesTheConjugatePosteriorAndItsPrediction()
    {
        box.Write("m.hepb", "compartment X\nrate n = 1\ninitial X = n");
        box.Write("t.csv", $"year,x,f\n1,{Math.Exp(6)},{Math.Exp(0.5)}\n2,{Math.Exp(7)},{Math.E}\n9,100,{Math.E}");
        string path = box.Write(
            "s.toml",
            """
            model = "m.hepb"
            [fit]
            particles = 2000
            years = [0, 5]
            priors.n = { distribution = "lognormal", meanlog = 5, sdlog = 1 }
            surveys.one = { file = "t.csv", year = "year", estimate = "x", factor = "f", numerator = "X" }
            """
        );
        Exit fit = Sandbox.Hepb("fit", path, "-o", box["out.csv"], "--device", "cpu");
        Assert.Matches("interval +typical factor +mean ratio +mean log score", fit.Output);

        // The precisions are 1, 4 and 1, so the log is normal with mean 36 / 6 and variance 1 / 6.
        double[] logs =
        [
            .. Load(path).ReadPosterior("", box["out.csv"]).Draws.Select(draw => Math.Log(draw.Parameters[0])),
        ];
        Assert.Equal(6, logs.Mean(), 0.04);
        Assert.Equal(Math.Sqrt(1 / 6.0), logs.StandardDeviation(), 0.03);

        JsonElement json = Sandbox
            .Hepb("predict", path, "--draws", box["out.csv"], "--plot", box["p.svg"], "--device", "cpu", "--json")
            .Json;
        JsonElement row = json.GetProperty("surveys")[0].GetProperty("rows")[0];
        double sd = Math.Sqrt(7 / 6.0);
        Assert.Equal(6 - 1.96 * sd, Math.Log(row.GetProperty("estimate_low").GetDouble()), 0.05);
        Assert.Equal(6 + 1.96 * sd, Math.Log(row.GetProperty("estimate_high").GetDouble()), 0.05);
        Assert.Equal(
            MathNet.Numerics.Distributions.Normal.PDFLn(6, sd, Math.Log(100)),
            row.GetProperty("log_score").GetDouble(),
            0.05
        );
        Solve.Within(
            0.05,
            Math.Exp(6 + 1 / 12.0) / 100,
            json.GetProperty("scores").GetProperty("mean_ratio").GetDouble()
        );
    }

    [Theory]
    [InlineData("age = \"age\"\nnumerator = \"dying\"", "5-9", 5, 10, 1)]
    [InlineData("age = \"age\"\nnumerator = \"dying\"", "7", 7, 8, 1)]
    [InlineData("age = \"age\"\nnumerator = \"dying\"", "15+", 15, 20, 1)]
    [InlineData("age = \"age\"\nnumerator = \"dying\"\ndenominator = 1", "5-9", 5, 10, 5)]
    [InlineData("numerator = \"dying\"", "", 0, 20, 1)]
    [InlineData("numerator = \"deaths\"", "", 0, 20, 1)]
    public void ATotalIsSummedOverItsAges(string keys, string age, double from, double to, double divisor) =>
        Solve.Within(1e-3, 1000 * (Math.Exp(-0.1 * from) - Math.Exp(-0.1 * to)) / divisor, Deaths(keys, age));

    [Fact]
    public void ATotalOfAllAgesIsNotSetBesideOneAgeGroup() =>
        Assert.Contains(
            "does not lie over age",
            Assert.Throws<InputException>(() => Deaths("age = \"age\"\nnumerator = \"deaths\"", "5-9")).Message
        );

    [Theory]
    [InlineData("percent", "x,lo,hi\n2,1,4", 0.02)]
    [InlineData("percent", "x,lo,hi\n2%,1,4%", 0.02)]
    [InlineData("per 100000", "x;lo;hi\n2,5;1,25;5", 2.5e-5)]
    [InlineData("thousands", "x,lo,hi\n2,1,4", 2000)]
    public void AnIntervalGivesTheErrorInAnyUnit(string unit, string table, double value)
    {
        Estimated read = Load(Write(box, table, Prior, $"{Keys}{Ends}unit = \"{unit}\"")).Surveys[0].Rows[0].Estimate!;
        Solve.Within(1e-12, value, read.Value);
        Solve.Within(1e-4, 2, Math.Exp(1.96 * read.LogSd));
    }

    [Fact]
    public void ZerosAndGapsAreLeftOutAloud()
    {
        string path = Write(box, "x,lo,hi\n5,4,6\n0,0,1\n1,0,2\n1,1,1\n1,NA,2", Prior + "particles = 32", Keys + Ends);
        string notes = Sandbox.Hepb("fit", path, "-o", box["out.csv"], "--device", "cpu").Error;
        Assert.Contains("1 rows to fit, 0 held out, 4 unusable", notes);
        Assert.Contains("an estimate of 0, which has no logarithm: line 3", notes);
        Assert.Contains("a 'low' of 0, which has no logarithm: line 4", notes);
    }

    [Theory]
    [InlineData("0,5,1\n5,10,1", "", true)]
    [InlineData("0,5,1\n5,10,1", "completed_years = false", false)]
    [InlineData("0,4,1\n0,4,2", "", true)]
    [InlineData("0,4,1\n0,4,2", "denominator = 1", false)]
    public void TotalsThatOverlapAreWarnedOf(string rows, string keys, bool warns)
    {
        const string Ages = "age_min = \"from\"\nage_max = \"to\"\nfactor = 2\n";
        string path = Write(box, $"from,to,x\n{rows}", Prior + "particles = 32", Keys + Ages + keys);
        Exit exit = Sandbox.Hepb("fit", path, "-o", box["out.csv"], "--device", "cpu");
        Assert.Equal((0, warns), (exit.Status, exit.Error.Contains("lines 2 and 3", StringComparison.Ordinal)));
    }

    [Fact]
    public void AModelThatSaysZeroIsUnlikelyButNotImpossible()
    {
        Observation row = new("", 1, null!, 0, null, 0, 0, false) { Estimate = new(5, 0.5) };
        Assert.InRange(new Likelihood([row]).LogOf([0], new Draw([], 0)), -1e4, -100);
    }

    [Theory]
    [InlineData("", "2,1,4", "either 'factor', or both")]
    [InlineData("low = \"lo\"", "2,1,4", "either 'factor', or both")]
    [InlineData(Ends + "factor = 2", "2,1,4", "either 'factor', or both")]
    [InlineData("factor = 0.3", "2,1,4", "has the factor 1.3")]
    [InlineData("factor = \"lo\"", "2,1,4", "t.csv:2:3: a factor must be above 1")]
    [InlineData("factor = 2\nsize = \"hi\"", "2,1,4", "belongs to a survey of counts")]
    [InlineData("factor = 2", "-2,1,4", "t.csv:2:1: an estimate cannot be negative")]
    [InlineData("factor = 2", "\"1,200\",1,4", "thousands separator")]
    [InlineData(Ends, "5,1,4", "t.csv:2:5: this interval does not hold")]
    public void BadEstimatesAreRefused(string keys, string row, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => Load(Write(box, $"x,lo,hi\n{row}", Prior, Keys + keys))).Message
        );

    /// <summary>A thousand are born each year, and die at the rate 0.1.</summary>
    private double Deaths(string keys, string age)
    {
        box.Write(
            "m.hepb",
            "compartment S over age\nrate k = 1\nbirth S = 1000\nflow S -> out at k as dying\ninitial S = 0\n"
                + "output deaths = integral(dying)"
        );
        box.Write("t.csv", $"x,age\n1,{age}");
        FitPlan plan = Load(
            box.Write(
                "s.toml",
                $"model = \"m.hepb\"\ngrid = {{ years = 30, age_max = 20 }}\n[fit]\nage_every = 0.25\n{Prior}"
                    + $"[fit.surveys.one]\nfile = \"t.csv\"\nyear = 25\nestimate = \"x\"\nfactor = 2\n{keys}"
            )
        );
        Draw[] draws = [new([0.1], 0)];
        using var model = new SurveyModel(
            plan,
            plan.Surveys[0].Rows,
            draws,
            new RunOptions { Device = "cpu" },
            CancellationToken.None
        );
        return model.Values(draws)[0]![0];
    }
}
