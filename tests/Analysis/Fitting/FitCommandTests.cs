using System.Diagnostics;
using System.Text.Json;
using System.Xml.Linq;
using HepBGpu.Cli;
using HepBGpu.Cli.Terminal;
using static HepBGpu.Tests.Support.Catalytic;

namespace HepBGpu.Tests.Analysis.Fitting;

public sealed class FitCommandTests : IDisposable
{
    // The counts are those of k = 0.1, but for the last, which no such model could give.
    private const string Table =
        "year,age,positive,n\n2005,2,181,1000\n2005,10,393,1000\n2020,10,632,1000\n2020,5,900,1000\n";

    private readonly Sandbox box = new();
    private readonly string scenario;

    public FitCommandTests() =>
        scenario = Write(
            box,
            Table,
            Prior + "years = [2000, 2010]\nparticles = 128\noverdispersion = { min = 0, max = 0.001 }"
        );

    public void Dispose() => box.Dispose();

    [Fact]
    public void ThePosteriorFeedsASweepAndPredictsLaterSurveys()
    {
        JsonElement fit = Run("p.csv", "--json", "--require-convergence").Json;
        Assert.Equal(0.1, fit.GetProperty("parameters").GetProperty("k").Number("mean"), 0.003);
        Assert.True(fit.GetProperty("converged").GetBoolean());
        Assert.Contains("blood: by age", XDocument.Load(box["p.svg"]).Root!.Value);
        Assert.DoesNotContain("NOT converged", File.ReadAllText(box["p.svg"]));
        Assert.All(File.ReadLines(box["p.csv"]).Skip(1), line => Assert.EndsWith(",1", line));
        Assert.False(File.Exists(box["p.csv.state"]));
        Assert.Contains("--force", Run("p.csv").Error);

        var sweep = Scenario.Load(
            box.Write("w.toml", "model = \"m.hepb\"\nsweep = { design = \"table\", file = \"p.csv\" }")
        );
        Assert.Equal(
            fit.GetProperty("parameters").GetProperty("k").Number("mean"),
            sweep.Study.Design.Rows(0).Average(row => row.Single()),
            1e-12
        );

        JsonElement scores = Sandbox
            .Hepb("predict", scenario, "--draws", box["p.csv"], "--device", "cpu", "--json", "--plot", box["later.svg"])
            .Json.GetProperty("scores");
        Assert.Equal((2, 0.5), (scores.Number("rows"), scores.Number("coverage")));
        Assert.Equal((0.9 - Infected(0.1, 5, 2020)) / 2, scores.Number("mean_absolute_error"), 0.01);
        Assert.Contains("held out", XDocument.Load(box["later.svg"]).Root!.Value);
    }

    [Fact]
    public void AKilledFitResumesToTheSameBytesWhateverTheThreads()
    {
        Write(box, Table, Prior + "years = [2000, 2010]\nparticles = 600");
        Assert.Contains("The sampler converged", Run("whole.csv", "--threads", "3").Output);
        using (Process process = Sandbox.Start("fit", scenario, "-o", box["p.csv"], "--device", "cpu"))
        {
            while (
                process.StandardError.ReadLine() is string line && !line.StartsWith("priors:", StringComparison.Ordinal)
            ) { }
            process.Kill();
            process.WaitForExit();
        }
        Assert.Contains("resuming after", Run("p.csv", "--resume", "--force", "--threads", "1").Error);
        Assert.Equal(File.ReadAllBytes(box["whole.csv"]), File.ReadAllBytes(box["p.csv"]));
    }

    [Fact]
    public void ACheckpointIsKeptFromOtherInputs()
    {
        using var stop = new CancellationTokenSource();
        using var error = new StopAtFirstStage(stop);
        Assert.Equal(
            1,
            App.Run(
                ["fit", scenario, "-o", box["p.csv"], "--device", "cpu"],
                new Session(TextWriter.Null, error, IsInteractive: false, stop.Token)
            )
        );
        string saved = File.ReadAllText(box["p.csv.state"]);

        Refused("Pass --resume");
        Refused("--set has changed", "--resume", "--set", "fit.seed=2");
        box.Write("t.csv", Table + "2005,3,1,10");
        Refused("t.csv has changed", "--resume");
        box.Write("t.csv", Table);
        Assert.Equal(saved, File.ReadAllText(box["p.csv.state"]));
        box.Write("p.csv.state", saved.Replace("\"Version\":1", "\"Version\":2", StringComparison.Ordinal));
        Refused("format 2", "--resume");
        box.Write("p.csv.state", saved[..^100]);
        Refused("damaged", "--resume");

        box.Write("p.csv.state", saved);
        Assert.Equal((0, 0), (Run("p.csv", "--resume").Status, Run("whole.csv").Status));
        Assert.Equal(File.ReadAllBytes(box["whole.csv"]), File.ReadAllBytes(box["p.csv"]));

        void Refused(string cause, params string[] more)
        {
            Exit exit = Run("p.csv", more);
            Assert.Equal(2, exit.Status);
            Assert.Contains(cause, exit.Error);
        }
    }

    [Fact]
    public void TooFewParticlesAndAPoorFitAreSaidInWords()
    {
        Write(box, Table, Prior + "particles = 16");
        Exit exit = Run("p.csv");
        Assert.Contains("NOT converged", exit.Output);
        Assert.Contains("Raise 'particles'", exit.Error);
        Assert.Contains("scatter more than the likelihood allows", exit.Error);
    }

    [Fact]
    public void AFitThatHasNotConvergedSaysSoWhereverItGoes()
    {
        Write(box, Table, Prior + "particles = 16");
        JsonElement fit = Run("p.csv", "--json").Json;
        Assert.False(fit.GetProperty("converged").GetBoolean());
        Assert.Contains("Raise 'particles'", fit.GetProperty("not_converged_because")[0].GetString());
        Assert.Contains("NOT converged", XDocument.Load(box["p.svg"]).Root!.Value);
        string[] lines = File.ReadAllLines(box["p.csv"]);
        Assert.Equal("k,fit.log_likelihood,fit.converged", lines[0]);
        Assert.All(lines[1..], line => Assert.EndsWith(",0", line));

        Assert.Equal(1, Run("strict.csv", "--require-convergence").Status);
        Assert.Equal(lines, File.ReadAllLines(box["strict.csv"]));

        const string Warning = "p.csv is from a fit that had not converged";
        string sweep = box.Write("w.toml", "model = \"m.hepb\"\nsweep = { design = \"table\", file = \"p.csv\" }");
        Assert.Contains(Warning, Sandbox.Hepb("run", sweep, "-o", box["w.h5"], "--device", "cpu").Error);
        Assert.Contains(
            Warning,
            Sandbox.Hepb("predict", scenario, "--draws", box["p.csv"], "--all", "--device", "cpu").Error
        );
    }

    private Exit Run(string output, params string[] more) =>
        Sandbox.Hepb(["fit", scenario, "-o", box[output], "--device", "cpu", .. more]);

    private sealed class StopAtFirstStage(CancellationTokenSource stop) : StringWriter
    {
        public override void WriteLine(string? value)
        {
            if (value?.StartsWith("stage", StringComparison.Ordinal) == true)
            {
                stop.Cancel();
            }
        }
    }
}
