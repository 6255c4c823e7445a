using System.Diagnostics;
using System.Net;
using System.Text.RegularExpressions;
using HepBGpu.Analysis.Summaries;
using HepBGpu.Core;
using HepBGpu.Results.Hdf5;
using MathNet.Numerics.Statistics;
using SkiaSharp;

namespace HepBGpu.Tests.Cli.Reports;

public sealed class ReportTests(SmallSweep sweep) : IClassFixture<SmallSweep>, IDisposable
{
    private const string Small = "model = \"sei-infection-age\"\ngrid = { age_max = 10, start = 2000, years = 8 }\n";

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void ThePageGivesQuantilesOfTheSolvedAndTheCausesOfTheRest()
    {
        string page = Report(sweep.Path);
        double[] last = [.. sweep.Read("C").Chunk(11).Take(16).Select(series => series[^1])];
        Assert.Contains($" C {last.Median():g4} {last.QuantileCustom(0.025, QuantileDefinition.R7):g4} ", page);
        Assert.Contains("8 of 24 members failed", page);
        Assert.Contains("4 too_fast 8 33.3% a rate is too fast", page);
        Assert.Contains(" 16 too_fast 1 0.2 ", page);
        Assert.Contains("all 16 solved members", page);
        Assert.Contains("C in year 100, by contact", page);
        Assert.Contains("C in year 50, by psi", Report(sweep.Path, "--at", "50", "--series", "C", "--log"));
    }

    [SkippableFact]
    public void ABrowserShowsTheFiguresAndTakesTheScenarioForText()
    {
        string chromium = Tools.Program("chromium");
        Report(sweep.Path);
        Exit exit = Tools.Run(
            chromium,
            [
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
                $"--user-data-dir={box["profile"]}",
                "--window-size=1300,1600",
                $"--screenshot={box["shot.png"]}",
                "--dump-dom",
                new Uri(box["page.html"]).AbsoluteUri,
            ]
        );
        Assert.Contains("<title>out.h5</title>", exit.Output);
        Assert.Contains(SmallSweep.Hostile.Replace("<", "&lt;").Replace(">", "&gt;"), exit.Output);
        Assert.DoesNotMatch("<(script|img|link)|href=\"[^#]", exit.Output);

        // Two series, six maps, six profiles, four scatters, two of failures and one of errors.
        Assert.Equal(21, Regex.Count(exit.Output, "<svg [^>]*role=\"img\""));
        using var shot = SKBitmap.Decode(box["shot.png"]);
        Assert.InRange(shot.Pixels.Count(pixel => pixel == new SKColor(0x00, 0x72, 0xb2)), 200, 1e5);
        Assert.InRange(shot.Pixels.Count(pixel => pixel == new SKColor(0x44, 0x01, 0x54)), 2000, 1e6);
    }

    [Theory]
    [InlineData("run", "", "1 member.", "time since infection (years)")]
    [InlineData("run", "sweep = { design = \"grid\", parameters.gamma_e = [1, 2] }", "keeps no profiles", "by gamma_e")]
    [InlineData(
        "run",
        "sweep = { design = \"grid\", parameters.gamma_e = [1e12, 1e13] }",
        "No member was solved",
        "too_fast"
    )]
    [InlineData(
        "analyze",
        "parameters.beta_i = 1\noutput.profiles = [2000]\n"
            + "sweep = { design = \"grid\", parameters.influx = [1e-6, 10, 20] }",
        "r0, by influx",
        "force, state 1"
    )]
    public void EveryKindOfFileGetsAPageAFigureAndATable(string command, string rest, string said, string shown)
    {
        Sandbox.Hepb([
            command,
            box.Write("s.toml", Small + rest),
            "-o",
            box["out.h5"],
            .. command == "run" ? ["--device", "cpu"] : Array.Empty<string>(),
        ]);
        string page = Report(box["out.h5"]);
        Assert.Contains(said, page);
        Assert.Contains(shown, page);
        Assert.DoesNotMatch("NaN|Infinity", File.ReadAllText(box["page.html"]));
        Assert.Equal(shown == "too_fast" ? 2 : 0, Sandbox.Hepb("plot", box["out.h5"], "-o", box["f.svg"]).Status);
        Assert.StartsWith("member,", Sandbox.Hepb("export", box["out.h5"]).Output);
    }

    [Fact]
    public void AShardKeepsItsMembersNumbers()
    {
        Sandbox.Hepb(
            "run",
            box.Write("s.toml", Small + "sweep = { design = \"grid\", parameters.gamma_e = [1, 2, 3, 4] }"),
            "-o",
            box["out.h5"],
            "--device",
            "cpu",
            "--shard",
            "1/2"
        );
        Assert.Contains("This file is shard 1/2 of a sweep", Report(box["out.h5"]));
        Assert.EndsWith(
            "\n3,0,4\n",
            Sandbox.Hepb("export", box["out.h5"], "--series", "gamma_e", "--members", "0,3").Output
        );
    }

    [Theory]
    [InlineData("", "95% of members")]
    [InlineData("--series C --at 50 --log", "% of members at or below")]
    [InlineData("--series C,force --against contact", "force in year 100, by contact")]
    [InlineData("--series C_by_age", "C_by_age: carrier proportion, mean")]
    [InlineData("--series C_by_age --at 50 --members 3", "year 50")]
    public void PlotDrawsWhatIsAskedFor(string options, string text)
    {
        Assert.Equal(
            0,
            Sandbox
                .Hepb([
                    "plot",
                    sweep.Path,
                    "-o",
                    box["f.svg"],
                    .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries),
                ])
                .Status
        );
        Assert.Contains($">{text}</text>", File.ReadAllText(box["f.svg"]));
    }

    [Theory]
    [InlineData("plot", "--series forse", "Did you mean 'force'?")]
    [InlineData("plot", "--against contakt", "Did you mean 'contact'?")]
    [InlineData("plot", "--series C_by_age --against psi", "is a profile")]
    [InlineData("plot", "--members 20", "no member was solved")]
    [InlineData("report", "--at 47", "the nearest time is 50")]
    [InlineData("report", "--members 99", "holds members 0 to 23")]
    [InlineData("export", "--members 5-2", "rising range")]
    [InlineData("export", "--series C,C_by_age", "cannot share a table")]
    [InlineData("export", "--by tau", "nothing in the file runs over 'tau'")]
    public void ABadChoiceIsExplainedAndWritesNothing(string command, string options, string message)
    {
        Exit exit = Sandbox.Hepb([command, sweep.Path, "-o", box["f.svg"], .. options.Split(' ')]);
        Assert.Equal(2, exit.Status);
        Assert.Contains(message, exit.Error);
        Assert.Empty(Directory.GetFiles(box.Folder));
    }

    [Theory]
    [InlineData("report")]
    [InlineData("plot")]
    [InlineData("export")]
    public void NothingIsReplacedWithoutForce(string command)
    {
        Assert.Contains("--force", Sandbox.Hepb(command, sweep.Path, "-o", box.Write("f.svg", "precious")).Error);
        Assert.Equal("precious", File.ReadAllText(box["f.svg"]));
        Assert.Equal(2, Sandbox.Hepb(command, sweep.Path, "-o", sweep.Path, "--force").Status);
    }

    [Fact]
    public void AMillionMembersFitIn400MegabytesAndTheirSampleIsFair()
    {
        const int Members = 1_000_000;
        const int Times = 41;
        WritePeriodic(box["big.h5"], Members, Times);
        using (Process process = Sandbox.Start("report", box["big.h5"], "-o", box["page.html"]))
        {
            long peak = 0;
            while (!process.WaitForExit(20))
            {
                process.Refresh();
                _ = Record.Exception(() => peak = Math.Max(peak, process.PeakWorkingSet64));
            }
            Assert.Equal(0, process.ExitCode);
            Assert.InRange(peak, 1e7, 400e6);
        }
        Assert.Contains("a random sample of 204,600 of the 1,000,000", File.ReadAllText(box["page.html"]));
        using ResultFile file = ResultFile.Open(box["big.h5"]);
        var results = new ResultSet(file);
        long[] sample = results.Sample(10_000);
        Assert.InRange(results.Gather(file["x"], sample).Average(), 0.485, 0.505);
        Assert.InRange(sample.Average(), 0.49 * Members, 0.51 * Members);
    }

    /// <summary>Members repeat every hundred, which would mislead a sample of every nth.</summary>
    private static void WritePeriodic(string path, int members, int times)
    {
        using FileStream stream = File.Create(path);
        using var file = new Hdf5Writer();
        var label = new Label("1", "");
        file.Describe("format_version", 1);
        file.AddDimension<long>("member", members, label);
        file.AddDimension<double>("time", times, label);
        file.AddArray<int>("status", label, "member");
        file.AddArray<double>("x", label, "member");
        file.AddArray<double>("y", label, "member", "time");
        file.Begin(stream);
        file.Write<double>("time", 0, Enumerable.Range(0, times).Select(time => (double)time).ToArray());
        file.Write<long>("member", 0, Enumerable.Range(0, members).Select(member => (long)member).ToArray());
        file.Write<int>("status", 0, new int[members]);
        double[] x = [.. Enumerable.Range(0, 10_000).Select(member => member % 100 / 100.0)];
        double[] y = [.. x.SelectMany(slope => Enumerable.Range(0, times).Select(time => slope * time))];
        for (int first = 0; first < members; first += x.Length)
        {
            file.Write<double>("x", first, x);
            file.Write<double>("y", first, y);
        }
    }

    /// <summary>The page's words, without its markup.</summary>
    private string Report(string results, params string[] options)
    {
        Exit exit = Sandbox.Hepb(["report", results, "-o", box["page.html"], "--force", .. options]);
        Assert.Equal((0, ""), (exit.Status, exit.Error));
        return WebUtility.HtmlDecode(Regex.Replace(File.ReadAllText(box["page.html"]), @"(\s*<[^>]*>\s*)+", " "));
    }
}
