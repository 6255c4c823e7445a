using System.Globalization;
using System.Text.RegularExpressions;
using HepBGpu.Cli.Reports;
using MathNet.Numerics.Statistics;

namespace HepBGpu.Tests.Cli.Reports;

public sealed class ExportTests(SmallSweep sweep) : IClassFixture<SmallSweep>, IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void SeriesKeepEveryBitAndFailedMembersAreBlank()
    {
        Dictionary<string, double[]> table = Export();
        Assert.Equal(["member", "time", "status", "psi", "contact", "force", "C"], table.Keys);
        Assert.Equal(sweep.Read("C"), table["C"]);
        Assert.Equal(sweep.Read("contact").SelectMany(value => Enumerable.Repeat(value, 11)), table["contact"]);
        Assert.Equal(0, Sandbox.Hepb("export", sweep.Path, "-o", box["out.csv"]).Status);
        Assert.EndsWith("\n23,100,4,1,0.6,,\n", File.ReadAllText(box["out.csv"]));
        Assert.Equal(sweep.Read("step"), Export("--by", "member")["step"]);
    }

    [Fact]
    public void ProfilesAreChosenByMemberAndYear()
    {
        Dictionary<string, double[]> table = Export("--by", "age", "--members", "2,5-6", "--at", "50");
        double[][] profiles = [.. sweep.Read("V_by_age").Chunk(sweep.Read("age").Length)];
        Assert.Equal([.. profiles[3 * 2 + 1], .. profiles[3 * 5 + 1], .. profiles[3 * 6 + 1]], table["V_by_age"]);
        Assert.Equal([2, 5, 6], table["member"].Distinct());
        Assert.Equal([50], table["profile_time"].Distinct());
        Assert.Equal(sweep.Read("age"), table["age"].Distinct());
    }

    [Fact]
    public void ASummaryHasTheUsualQuantiles()
    {
        Dictionary<string, double[]> table = Export("--summary", "--series", "force");
        double[][] solved = [.. sweep.Read("force").Chunk(11).Take(16)];
        Assert.Equal([16], table["members"].Distinct());
        foreach (
            (string column, double share) in new[]
            {
                ("min", 0),
                ("q025", 0.025),
                ("q25", 0.25),
                ("median", 0.5),
                ("q75", 0.75),
                ("q975", 0.975),
                ("max", 1),
            }
        )
        {
            Solve.Within(
                1e-14,
                Enumerable
                    .Range(0, 11)
                    .Select(time => solved.Select(series => series[time]).QuantileCustom(share, QuantileDefinition.R7)),
                table[column]
            );
        }
    }

    [Fact]
    public void AReaderMayCloseThePipeEarly()
    {
        using var process = Sandbox.Start("export", sweep.Path, "--by", "age");
        Assert.StartsWith("member,profile_time,age,", process.StandardOutput.ReadLine());
        process.StandardOutput.Close();
        Assert.Equal("", process.StandardError.ReadToEnd());
        process.WaitForExit();
        Assert.Equal(0, process.ExitCode);
    }

    [Fact]
    public void ASpreadsheetTakesNoNameForAFormula()
    {
        using var text = new StringWriter();
        new CsvWriter(text).Header(["=1+1", " @SUM(A1)", "-x", "a,\"b\"", "x;=1", "plain"]);
        Assert.Equal("'=1+1,' @SUM(A1),'-x,\"a,\"\"b\"\"\",\"x;=1\",plain\n", text.ToString());
    }

    [SkippableFact]
    public void TheManualsPythonRecipeWorks() =>
        CheckRecipe(
            Tools.Python(
                "os, xarray, netCDF4",
                "os.chdir(sys.argv[1])\n" + Remap("python"),
                Path.GetDirectoryName(sweep.Path)!
            )
        );

    [SkippableFact]
    public void TheManualsRRecipeWorks()
    {
        Exit exit = Tools.Run(
            Tools.Program("Rscript"),
            box.Write("recipe.R", "setwd(commandArgs(TRUE))\n" + Remap("r")),
            Path.GetDirectoryName(sweep.Path)!
        );
        Tools.Require(!exit.Error.Contains("no package called", StringComparison.Ordinal), "R with ncdf4");
        Assert.Equal((0, ""), (exit.Status, exit.Error));
        CheckRecipe(exit.Output);
    }

    private static string Remap(string language) =>
        Regex
            .Match(
                File.ReadAllText(Repository.Find("docs", "reading-results.md")),
                $"```{language}\n(.*?)```",
                RegexOptions.Singleline
            )
            .Groups[1]
            .Value;

    private static double Parse(string cell) =>
        double.TryParse(cell, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;

    private void CheckRecipe(string printed)
    {
        double[] ages = sweep.Read("age");
        double[] numbers = [.. printed.Trim().Split('\n').Select(line => Parse(line.Split(':')[1]))];
        Assert.Equal(3, numbers.Length);
        Solve.Within(1e-6, sweep.Read("C").Chunk(11).Take(16).Select(series => series[^1]).Median(), numbers[0]);
        Solve.Within(
            1e-6,
            sweep
                .Read("C_by_age")
                .Chunk(3 * ages.Length)
                .Take(16)
                .Average(member => member[2 * ages.Length + Array.IndexOf(ages, 5)]),
            numbers[1]
        );
        Assert.Equal(16, numbers[2]);
    }

    private Dictionary<string, double[]> Export(params string[] options)
    {
        string[][] rows =
        [
            .. Sandbox
                .Hepb(["export", sweep.Path, .. options])
                .Output.TrimEnd('\n')
                .Split('\n')
                .Select(line => line.Split(',')),
        ];
        return rows[0]
            .Index()
            .ToDictionary(
                column => column.Item,
                column => rows.Skip(1).Select(row => Parse(row[column.Index])).ToArray()
            );
    }
}
