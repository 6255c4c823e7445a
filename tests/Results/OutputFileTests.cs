using HepBGpu.Results.Files;

namespace HepBGpu.Tests.Results;

/// <summary>Names and locks, as far as Linux can show them. .ci/platforms has the cases of Windows.</summary>
public sealed class OutputFileTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData("link/in.csv", "real/in.csv")]
    [InlineData("real/in.csv", "link/in.csv")]
    [InlineData("link/out", "real/out.partial")]
    public void AnInputIsKnownThroughALinkedFolder(string output, string input)
    {
        Directory.CreateDirectory(box["real"]);
        Directory.CreateSymbolicLink(box["link"], "real");
        box.Write(input, "kept");
        Assert.Contains(
            "one of the inputs",
            Assert.Throws<InputException>(() => new OutputPath(box[output], [box[input]])).Message
        );
    }

    [Theory]
    [InlineData("a/IN.csv")]
    [InlineData("A/in.csv")]
    public void AnotherCaseIsAnotherFileOnlyWhereTheDiskSaysSo(string output)
    {
        Directory.CreateDirectory(box["a"]);
        Directory.CreateDirectory(box["A"]);
        box.Write("a/in.csv", "input");
        box.Write(output, "output");
        Assert.Equal(
            File.ReadAllText(box["a/in.csv"]) == "output",
            Record.Exception(() => new OutputPath(box[output], [box["a/in.csv"]])) is InputException
        );
    }

    [Fact]
    public void AProgramThatHoldsTheCheckpointDoesNotEndTheRun()
    {
        Scenario scenario = Scenario.Load(box.Write("s.toml", LongRun.Mixed));
        FileStream? held = null;
        var options = new RunOptions
        {
            Device = "cpu",
            Threads = 1,
            CheckpointInterval = TimeSpan.FromMilliseconds(10),
            Progress = new Immediate(_ =>
            {
                if (held is null)
                {
                    string path = box["out.h5.checkpoint"];
                    Assert.True(BusyFile.Try(() => held = new(path, FileMode.Open, FileAccess.Read, FileShare.None)));
                }

                // Time for a checkpoint to fall due.
                Thread.Sleep(50);
            }),
        };
        Assert.Equal(100, Sweep.Run(scenario, box["out.h5"], options).Members);
        Assert.NotNull(held);
        held.Dispose();
    }

    [Fact]
    public void MergeExpandsAPatternThatTheShellLeft()
    {
        string scenario = box.Write("s.toml", LongRun.Mixed);
        Sandbox.Hepb("run", scenario, "--shard", "0/2", "-o", box["part-0.h5"]);
        Sandbox.Hepb("run", scenario, "--shard", "1/2", "-o", box["part-1.h5"]);
        Assert.Contains("from 2 shards", Sandbox.Hepb("merge", box["part-*.h5"], "-o", box["out.h5"]).Output);
        Assert.Contains("none-*.h5: no such file", Sandbox.Hepb("merge", box["none-*.h5"], "-o", box["x.h5"]).Error);
    }
}
