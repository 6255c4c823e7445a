using System.Text.Json;
using HepBGpu.Cli;
using HepBGpu.Cli.Commands;
using HepBGpu.Cli.Terminal;

namespace HepBGpu.Tests.Cli.Commands;

public sealed class CommandTests : IDisposable
{
    private readonly Sandbox box = new();

    public static TheoryData<string> Examples =>
        [.. Directory.GetFiles(Repository.Find("examples"), "*.toml").Select(path => Path.GetFileName(path))];

    public void Dispose() => box.Dispose();

    [Theory]
    [MemberData(nameof(Repository.Models), MemberType = typeof(Repository))]
    public void ANewScenarioRunsAsTheModelsDefaultsDo(string model)
    {
        string text = Sandbox.Hepb("new", model).Output;
        var scenario = Scenario.Parse(text);
        Assert.Equal(
            Solve.One(Scenario.Parse($"model = \"{model}\"")).Series(scenario.Series[1]),
            Solve.One(scenario).Series(scenario.Series[1])
        );

        int sweep = text.IndexOf("# [sweep]", StringComparison.Ordinal);
        Assert.Equal(
            1024,
            Scenario.Parse(text[..sweep] + text[sweep..].Replace("\n# ", "\n", StringComparison.Ordinal)[2..]).Members
        );
    }

    [Theory]
    [MemberData(nameof(Repository.Models), MemberType = typeof(Repository))]
    public void APrintedModelIsTheBuiltInOneAndDescribesEveryParameter(string model)
    {
        var builtIn = Scenario.Parse($"model = \"{model}\"\ngrid.years = 5");
        Assert.Equal(
            Solve.One(builtIn).Series(builtIn.Series[0]),
            Solve.One(box.Model(Sandbox.Hepb("models", model).Output, "grid.years = 5")).Series(builtIn.Series[0])
        );
        Assert.All(Sandbox.Hepb("models", model, "--json").Json.GetProperty("parameters").EnumerateArray(), parameter =>
            Assert.NotEmpty(parameter.GetProperty("description").GetString()!)
        );
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void EveryExampleSolves(string name) =>
        Assert.All(
            Sweep.Simulate(Scenario.Load(Repository.Find("examples", name)), new RunOptions { Device = "cpu" }).Take(8),
            member => Assert.Equal(MemberStatus.Ok, member.Status)
        );

    [Fact]
    public void EachCommandInTheHelpIsBuiltAloneUnderItsName()
    {
        var session = new Session(TextWriter.Null, TextWriter.Null, IsInteractive: false, CancellationToken.None);
        string[] names = [.. CommandList.For(["--help"], session).Select(command => command.Name)];
        Assert.Contains("run", names);
        Assert.All(names, name => Assert.Equal(name, Assert.Single(CommandList.For([name], session)).Name));
    }

    [Fact]
    public void ExamplesWritesTheWholeTreeAndSparesAnEditedFile()
    {
        static IEnumerable<(string, string)> Tree(string folder) =>
            Directory
                .GetFiles(folder, "*", SearchOption.AllDirectories)
                .Where(path => !path.Contains(".h5", StringComparison.Ordinal))
                .Order()
                .Select(path => (Path.GetRelativePath(folder, path), File.ReadAllText(path)));

        Assert.Equal(0, Sandbox.Hepb("examples", box["new/folder"]).Status);
        Assert.Equal(Tree(Repository.Find("examples")), Tree(box["new/folder"]));
        Assert.Equal(0, Sandbox.Hepb("examples", box["new/folder"]).Status);

        string edited = box.Write("new/folder/own-model.toml", "mine");
        Assert.Contains("--force", Sandbox.Hepb("examples", box["new/folder"]).Error);
        Assert.Contains("a folder is needed", Sandbox.Hepb("examples", edited).Error);
        Assert.Equal("mine", File.ReadAllText(edited));
        Sandbox.Hepb("examples", box["new/folder"], "--force");
        Assert.Equal(Tree(Repository.Find("examples")), Tree(box["new/folder"]));
    }

    [Fact]
    public void CheckForecastsTheFileAndWritesNothing()
    {
        string path = box.Write(
            "s.toml",
            "model = \"sei\"\ngrid.years = 50\n"
                + "sweep = { design = \"sobol\", members = 500, parameters.mu = { min = 0.01, max = 0.02 } }"
        );
        JsonElement estimate = Sandbox.Hepb("check", path, "--json").Json;
        Assert.Equal([path], Directory.GetFiles(box.Folder));
        Assert.Equal(500, Sandbox.Hepb("run", path, "-o", box["out.h5"], "--json").Json.Number("members"));
        Solve.Within(0.02, new FileInfo(box["out.h5"]).Length, estimate.Number("estimated_file_bytes"));
        Assert.Contains("varying mu", Sandbox.Hepb("check", path).Output);
    }

    [Fact]
    public void SetReachesParametersKeysAndInitialValues()
    {
        Scenario scenario = Scenario.Parse(
            "model = \"sei\"",
            new ScenarioOptions
            {
                Settings = ["years=2", "output.every=0.5", "influx=2 * pi", "initial.I=7", "series=[\"I\", \"E\"]"],
            }
        );
        MemberResult result = Solve.One(scenario);
        Assert.Equal([0, 0.5, 1, 1.5, 2], scenario.Times);
        Assert.Equal([7, 1, 2 * Math.PI], [result.Series("I")[0], result.Series("E")[0], result.Profiles("S")[4][0]]);
    }

    [Fact]
    public void DataFilesAreLookedUpInTheDataFolder()
    {
        using var data = new Sandbox();
        data.Write("m.csv", "mu\n0.1\n0.2");
        string path = box.Write("s.toml", "model = \"sei\"\nsweep = { design = \"table\", file = \"m.csv\" }");
        Assert.Equal(2, Sandbox.Hepb("check", path, "--data", data.Folder, "--json").Json.Number("members"));
    }

    [Theory]
    [InlineData("rnu", "Did you mean 'run'?")]
    [InlineData("run CASE", "--output")]
    [InlineData("run CASE -o OUT --forse", "Did you mean '--force'?")]
    [InlineData("run CASE -o OUT --precision f16", "f32")]
    [InlineData("run CASE -o OUT --threads 0", "from 1 to")]
    [InlineData("run CASE -o OUT --device cuda:99", "there is no device")]
    [InlineData("run CASE -o OUT --set sigma", "NAME=VALUE")]
    [InlineData("run CASE -o OUT --set psi=0.1", "is swept")]
    [InlineData("run CASE -o OUT --set sigm=1", "Did you mean 'sigma'?")]
    [InlineData("run CASE -o OUT --shard 4/4", "0/4 to 3/4")]
    [InlineData("run CASE -o OUT --shard 3", "Write I/N")]
    [InlineData("run CASE -o OUT --shard 0/2000", "at most 1024")]
    [InlineData("run CASE -o OUT --checkpoint-every -1", "from 0, for none")]
    [InlineData("merge CASE -o OUT", "benchmark.toml")]
    [InlineData("merge CASE -o OUT --forse", "'--forse'")]
    [InlineData("submit CASE -o OUT --shards 0", "from 1 to 1024")]
    [InlineData("submit CASE -o OUT --device cdua", "unknown device")]
    [InlineData("submit CASE -o OUT --sbatch long", "--sbatch=--qos=long")]
    [InlineData("submit CASE -o OUT --sbatch=--array=1", "Leave it out")]
    [InlineData("run missing.toml -o OUT", "no such file")]
    [InlineData("new seircv", "Did you mean 'seicrv'?")]
    public void MisuseExitsWithTwo(string line, string expected)
    {
        Exit exit = Sandbox.Hepb([
            .. line.Split(' ')
                .Select(word =>
                    word == "CASE" ? Repository.Case("benchmark")
                    : word == "OUT" ? box["out.h5"]
                    : word
                ),
        ]);
        Assert.Equal((2, ""), (exit.Status, exit.Output));
        Assert.Contains(expected, exit.Error);
        Assert.Empty(Directory.GetFileSystemEntries(box.Folder));
    }

    [Fact]
    public void DevicesListsEveryBackEndWithAReasonWhereUnusable()
    {
        JsonElement[] rows = [.. Sandbox.Hepb("devices", "--json").Json.EnumerateArray()];
        Assert.Equal(
            ["cpu", "cuda", "opencl", "ilgpu-cpu"],
            rows.Select(row => row.GetProperty("name").GetString()!.Split(':')[0]).Distinct()
        );
        Assert.All(rows, row =>
            Assert.Equal(row.GetProperty("usable").GetBoolean(), row.GetProperty("problem").GetString() is null)
        );
    }

    [Fact]
    public void BenchSetsEachDeviceAgainstTheCpu()
    {
        string path = box.Write(
            "s.toml",
            "model = \"sei\"\ngrid = { age_max = 8, years = 2, step = 0.5 }\n"
                + "sweep = { design = \"sobol\", members = 4, parameters.mu = { min = 0.01, max = 0.02 } }"
        );
        JsonElement[] rows =
        [
            .. Sandbox.Hepb("bench", path, "--device", "ilgpu-cpu", "--seconds", "0.1", "--json").Json.EnumerateArray(),
        ];
        Assert.Equal(
            ["cpu f64", "cpu f32", "ilgpu-cpu f64", "ilgpu-cpu f32"],
            rows.Select(row => $"{row.GetProperty("device")} {row.GetProperty("precision")}")
        );
        Assert.True(rows[0].Number("host_limit") > 0);
        Assert.InRange(rows[2].Number("difference"), 0, 1e-10);
        Assert.InRange(rows[3].Number("difference"), 1e-10, 1e-4);
        Assert.StartsWith("| device |", Sandbox.Hepb("bench", path, "--device", "cpu", "--seconds", "0.1").Output);
    }

    [Theory]
    [InlineData(true, @"^\r\[#{20}\] 100%  8/8 .* members/s .* left\r +\r$")]
    [InlineData(false, @"^100%  8/8 .* members/s .* left\r?\n$")]
    public void ProgressIsABarOnlyOnATerminal(bool interactive, string pattern)
    {
        using var error = new StringWriter();
        using (var meter = new ProgressMeter(new Session(TextWriter.Null, error, interactive, default), 8))
        {
            Thread.Sleep(150);
            meter.Report(8);
        }
        Assert.Matches(pattern, error.ToString());
    }

    [Theory]
    [InlineData(true, @"^note: .*\n\rstep 1: .*\rstep \d+: following a branch.*\r +\r(\r\[.*/4 .*\r +\r)?$")]
    [InlineData(false, @"^note: .*\n(.*/4 .*\n)*100%  4/4 .*\n$")]
    public void ATerminalShowsWhatALongSearchIsDoing(bool interactive, string pattern)
    {
        string path = box.Scenario(
            "compartment S, I\nrate beta = 2\nrate mu = 1\nbirth S = 1\n"
                + "flow S, I -> out at mu\ninfect S -> I at beta * I",
            "sweep = { design = \"grid\", parameters.beta = [1, 2] }"
        );
        using var error = new SlowWriter { NewLine = "\n" };
        string[] ranges = "--parameter beta --from 0.5 --to 2 --second mu --second-from 1 --second-to 2".Split(' ');
        var session = new Session(TextWriter.Null, error, interactive, default);
        Assert.Equal(0, App.Run(["bifurcate", path, .. ranges, "--cells", "2"], session));
        Assert.Matches(pattern, error.ToString());
    }

    [Fact]
    public void ProgressCountsMembersThatWaitForAnEarlierOne()
    {
        using var error = new StringWriter();
        using var meter = new ProgressMeter(new Session(TextWriter.Null, error, IsInteractive: true, default), 8);
        Thread.Sleep(150);
        meter.RunAhead(6);
        Thread.Sleep(150);
        meter.Report(2);
        Assert.Matches(@"^(\r[^\r]* 6/8 [^\r]*){2}$", error.ToString());
    }

    // Its first line, the note on the unused sweep, makes the work that follows count as long.
    private sealed class SlowWriter : StringWriter
    {
        public override void WriteLine(string? value)
        {
            Thread.Sleep(150);
            base.WriteLine(value);
        }
    }
}
