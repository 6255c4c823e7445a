using HepBGpu.Results.Files;
using HepBGpu.Results.Hdf5;

namespace HepBGpu.Tests.Results;

/// <summary>What release 0.1.0 left on disk must open, and what it left unfinished must go on.</summary>
public sealed class ReleasedFormatTests : IDisposable
{
    private readonly Sandbox box = new();

    public ReleasedFormatTests()
    {
        foreach (
            string file in Directory.GetFiles(
                Path.GetDirectoryName(Repository.Find("tests", "Formats", "version-1", "run.h5"))!
            )
        )
        {
            File.Copy(file, box[Path.GetFileName(file)]);
        }
    }

    public void Dispose() => box.Dispose();

    [Fact]
    public void AStoppedRunGoesOnFromItsRows()
    {
        long saved = LongRun.Saved(box["stopped.h5"]);
        Assert.InRange(saved, 1, 39);
        Assert.Equal(saved, Hepb("run", "stopped.h5", "--device", "cpu", "--resume", "--json").Json.Number("resumed"));
        Hepb("run", "fresh.h5", "--device", "cpu");
        Solve.Within(2e-4, Read("fresh.h5", "I"), Read("stopped.h5", "I"));
    }

    [Fact]
    public void ACheckpointThatIsReadAndWrittenAgainHasTheSameText()
    {
        Checkpoint.Read(box["stopped.h5.checkpoint"])!.Write(box["again"]);
        Assert.Equal(File.ReadAllText(box["stopped.h5.checkpoint"]), File.ReadAllText(box["again"]));
    }

    [Fact]
    public void ARunThatAnotherVersionBeganSaysSo()
    {
        string path = box["stopped.h5.checkpoint"];
        Checkpoint earlier = Checkpoint.Read(path)!;
        (earlier with { Origin = earlier.Origin with { ProgramVersion = "0.0.10" } }).Write(path);
        Assert.Contains("began with hepb 0.0.10", Hepb("run", "stopped.h5", "--device", "cpu", "--resume").Error);
        using var file = ResultFile.Open(box["stopped.h5"]);
        Assert.StartsWith($"{earlier.Devices[0]} with hepb 0.0.10; cpu", file.Text("device"));
    }

    [Fact]
    public void AStoppedFitGoesOn()
    {
        Exit resumed = Hepb("fit", "stopped.csv", "--device", "cpu", "--resume", "--json");
        Exit fresh = Hepb("fit", "fresh.csv", "--device", "cpu", "--json");
        Assert.Contains("resuming after", resumed.Error);
        Assert.Equal(Mean(fresh), Mean(resumed), 0.005);

        static double Mean(Exit fit) => fit.Json.GetProperty("parameters").GetProperty("beta").Number("mean");
    }

    [Fact]
    public void AnAnalysisOpensWithTheFiguresThatAreComputedNow()
    {
        Hepb("analyze", "fresh.h5");
        Solve.Within(2e-4, Read("fresh.h5", "r0"), Read("analysis.h5", "r0"));
        Assert.Equal(Read("fresh.h5", "endemic_states"), Read("analysis.h5", "endemic_states"));
        Assert.Equal(0, Sandbox.Hepb("report", box["analysis.h5"], "-o", box["page.html"]).Status);
    }

    private Exit Hepb(string command, string output, params string[] more) =>
        Sandbox.Hepb([command, box["scenario.toml"], "-o", box[output], .. more]);

    private double[] Read(string name, string array)
    {
        using var file = ResultFile.Open(box[name]);
        return file.Numbers(array);
    }
}
