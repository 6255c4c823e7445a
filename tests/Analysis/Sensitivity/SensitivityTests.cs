using System.Text.Json;
using HepBGpu.Analysis.Sensitivity;
using HepBGpu.Scenarios.Sweeps;
using MathNet.Numerics.Distributions;

namespace HepBGpu.Tests.Analysis.Sensitivity;

public sealed class SensitivityTests : IDisposable
{
    // Y gains Ishigami's function in the first year, and z alone in the second.
    private const string Ishigami = """
        model "Ishigami"
        grid age_max = 1, years = 2
        compartment Y
        parameter x = 0
        parameter y = 0
        parameter z = 0
        birth Y = if(t < 1, 20 + sin(x) + 7 * sin(y)^2 + 0.1 * z^4 * sin(x), 1000 * (4 + z))
        """;

    private const string Cube =
        "x = { min = \"-pi\", max = \"pi\" }, y = { min = \"-pi\", max = \"pi\" }, z = { min = \"-pi\", max = \"pi\" }";

    // The variances that x and y cause alone, and x with z.
    private static readonly double OfX = Math.Pow(1 + 0.1 * Math.Pow(Math.PI, 4) / 5, 2) / 2,
        OfY = 49 / 8.0,
        OfXZ = 8 * 0.01 * Math.Pow(Math.PI, 8) / 225,
        Whole = OfX + OfY + OfXZ;
    private static readonly double[] First = [OfX / Whole, OfY / Whole, 0];
    private static readonly double[] Total = [(OfX + OfXZ) / Whole, OfY / Whole, OfXZ / Whole];

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void IshigamisIndicesAreFoundThroughAModelFile()
    {
        Exit exit = Run(Scenario("sobol", 4096), "Y", "--at", "1");
        Solve.Within(0.02, First, Column(exit, "first"));
        Solve.Within(0.02, Total, Column(exit, "total"));
        Solve.Within(0.01, Math.Sqrt(Whole), exit.Json.Number("standard_deviation"));
        Assert.DoesNotContain("warning", exit.Error);
    }

    [Fact]
    public void TheLastValueIsTheDefaultAndAFileGivesTheSameIndices()
    {
        string scenario = Scenario("saltelli", 5 * 1024);
        Exit direct = Run(scenario, "Y", "--plot", box["f.svg"]);
        Solve.Within(0.01, [0, 0, 1], Column(direct, "total"));
        Assert.Contains(">Sobol indices of Y in year 2<", File.ReadAllText(box["f.svg"]));
        Sandbox.Hepb("run", scenario, "-o", box["out.h5"], "--device", "cpu");
        Assert.Equal(direct.Output, Run(box["out.h5"], "Y").Output);
        Assert.Contains("such as 1280", Run(Scenario("saltelli", 1024), "Y").Error);
    }

    [Fact]
    public void WhatAnAnalysisAddsToItsFileIsNoParameter()
    {
        string scenario = box.Write(
            "s.toml",
            "model = \"sei\"\nsweep = { design = \"saltelli\", members = 12, "
                + "parameters.beta_i = { min = 0, max = 1e-4 } }"
        );
        Assert.Equal(0, Sandbox.Hepb("analyze", scenario, "-o", box["out.h5"]).Status);
        JsonElement only = Assert.Single(Run(box["out.h5"], "r0").Json.GetProperty("parameters").EnumerateArray());
        Assert.Equal("beta_i", only.GetProperty("name").GetString());
        Assert.True(only.Number("total") > 0);
    }

    [Fact]
    public void ADesignCanStartInsideAGroup()
    {
        Design design = HepBGpu.Scenario.Load(Scenario("saltelli", 20)).Study.Design;
        Assert.Equal(design.Rows(0).Skip(8).Select(row => row.ToArray()), design.Rows(8).Select(row => row.ToArray()));
    }

    [Fact]
    public void IntervalsCoverTheTruthAsOftenAsTheySay()
    {
        var random = new Random(1);
        int covered = 0;
        for (int refinement = 0; refinement < 200; refinement++)
        {
            double[] outputs =
            [
                .. Enumerable
                    .Range(0, 500)
                    .SelectMany(_ =>
                        Group([.. Enumerable.Range(0, 6).Select(_ => Math.PI * (2 * random.NextDouble() - 1))])
                    ),
            ];
            for (int parameter = 0; parameter < 3; parameter++)
            {
                (Estimate first, Estimate total) = SobolIndices.Of(outputs, 3, parameter);
                covered +=
                    (first.Low < First[parameter] && First[parameter] < first.High ? 1 : 0)
                    + (total.Low < Total[parameter] && Total[parameter] < total.High ? 1 : 0);
            }
        }
        Assert.InRange(covered / 1200.0, 0.925, 0.97);

        static double[] Group(double[] p) =>
            [F(p[0], p[1], p[2]), F(p[3], p[4], p[5]), F(p[3], p[1], p[2]), F(p[0], p[4], p[2]), F(p[0], p[1], p[5])];
        static double F(double x, double y, double z) =>
            Math.Sin(x) * (1 + 0.1 * Math.Pow(z, 4)) + 7 * Math.Pow(Math.Sin(y), 2);
    }

    [Fact]
    public void PartialRankCorrelationsAreThoseOfTheNormalDistribution()
    {
        // Normal variables of correlation ρ have the rank correlation (6/π) asin(ρ/2). Here x and w correlate, and y =
        // x - w + noise.
        static double Rank(double rho) => 6 / Math.PI * Math.Asin(rho / 2);
        double xw = Rank(0.6);
        double xy = Rank(0.4 / Math.Sqrt(1.8));
        double expected = (xy + xw * xy) / Math.Sqrt((1 - xw * xw) * (1 - xy * xy));
        var normal = new Normal(new Random(1));
        int covered = 0;
        for (int refinement = 0; refinement < 300; refinement++)
        {
            double[] x = [.. normal.Samples().Take(400)];
            double[] w = [.. x.Select(value => 0.6 * value + 0.8 * normal.Sample())];
            Estimate[] found = RankCorrelations.Of(
                [x, w, new double[400]],
                [.. x.Zip(w, (plus, minus) => 1e-30 * Math.Exp(plus - minus + normal.Sample()))]
            );
            covered +=
                (found[0].Low < expected && expected < found[0].High ? 1 : 0)
                + (found[1].Low < -expected && -expected < found[1].High ? 1 : 0);
            Assert.Equal(Estimate.None, found[2]);
        }
        Assert.InRange(covered / 600.0, 0.92, 0.98);
    }

    [Theory]
    [InlineData("r0")]
    [InlineData("r_control")]
    public void AReproductionNumberHasTheIndicesOfAProduct(string output)
    {
        // r0 is proportional to both. A uniform factor's squared coefficient of variation is (width / mean)² / 12.
        const double Beta = 4 / 12.0;
        const double Influx = 1 / 12.0;
        const double Both = Beta + Influx + Beta * Influx;
        Exit exit = Run(
            box.Write(
                "s.toml",
                """
                model = "sei"
                sweep.design = "lhs"
                sweep.members = 512
                sweep.parameters = { beta_i = { min = 0, max = 1e-4 }, influx = { min = 5, max = 15 } }
                """
            ),
            output
        );
        Solve.Within(0.02, [Beta / Both, Influx / Both], Column(exit, "first"));
        Solve.Within(0.02, [1 - Influx / Both, 1 - Beta / Both], Column(exit, "total"));
        Assert.All(Column(exit, "prcc"), prcc => Assert.InRange(prcc, 0.8, 1));
    }

    [Fact]
    public void ATableGivesPrccAlone()
    {
        box.Write(
            "members.csv",
            "x,z\n" + string.Concat(Enumerable.Range(0, 100).Select(row => $"{row * 37 % 100 / 100.0},{row / 50.0}\n"))
        );
        box.Write("model.hepb", Ishigami);
        Exit exit = Run(
            box.Write("s.toml", "model = \"model.hepb\"\nsweep = { design = \"table\", file = \"members.csv\" }"),
            "Y"
        );
        Assert.Contains("only PRCC is given", exit.Error);
        Assert.Equal(JsonValueKind.Null, exit.Json.GetProperty("parameters")[0].GetProperty("first").ValueKind);
        Solve.Within(1e-3, [0, 1], Column(exit, "prcc"));
    }

    [Theory]
    [InlineData("Y --samples 16 --at 1", 0, "16 samples are too few")]
    [InlineData("Y --samples 1", 0, "pass --samples 1024")]
    [InlineData("Y --at 0", 0, "the same in every member")]
    [InlineData("Y --at 7", 2, "the nearest time is 2")]
    [InlineData("Y --samples 0", 2, "--samples must be from 1")]
    [InlineData("Y --samples 100000000", 2, "Lower --samples")]
    [InlineData("y", 2, "Did you mean 'Y'?")]
    [InlineData("big --set output.define.big=exp(Y/100)", 0, "5 members make most of the variance")]
    public void WhatCannotBeTrustedIsSaidInWords(string arguments, int status, string message)
    {
        Exit exit = Sandbox.Hepb([
            "sensitivity",
            Scenario("sobol", 64),
            "--device",
            "cpu",
            "--output",
            .. arguments.Split(' '),
        ]);
        Assert.Contains(message, exit.Error);
        Assert.Equal(status, exit.Status);
    }

    [Theory]
    [InlineData("1, 2, 3, 1e12", "may be biased")]
    [InlineData("1e12", "nothing can be estimated")]
    public void FailedMembersAreCountedAndExplained(string rates, string message)
    {
        Exit exit = Run(
            box.Write(
                "s.toml",
                $$"""
                model = "sei-infection-age"
                grid = { age_max = 5, years = 2, tolerance = 1e-2 }
                sweep.design = "sobol"
                sweep.members = 32
                sweep.parameters = { gamma_e = [{{rates}}], influx = { min = 1, max = 2 } }
                """
            ),
            "E"
        );
        Assert.Equal(3, exit.Status);
        Assert.Contains(
            $"{128 / rates.Split(',').Length} of 128 members failed with status 4 (too_fast), "
                + "the first at gamma_e = 1000000000000",
            exit.Error
        );
        Assert.Contains(message, exit.Error);
    }

    private static Exit Run(string input, string output, params string[] options) =>
        Sandbox.Hepb(["sensitivity", input, "--output", output, "--json", "--device", "cpu", .. options]);

    private static double[] Column(Exit exit, string key) =>
        [.. exit.Json.GetProperty("parameters").EnumerateArray().Select(parameter => parameter.Number(key))];

    private string Scenario(string design, int members)
    {
        box.Write("model.hepb", Ishigami);
        return box.Write(
            "s.toml",
            "model = \"model.hepb\"\n"
                + $"sweep = {{ design = \"{design}\", members = {members}, parameters = {{ {Cube} }} }}"
        );
    }
}
