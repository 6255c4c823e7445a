using System.Text.Json;
using HepBGpu.Core;
using HepBGpu.Results.Files;
using HepBGpu.Results.Hdf5;
using PureHDF;

namespace HepBGpu.Tests.Host;

public sealed class ResumeTests : IDisposable
{
    private const string Own =
        "model = \"m.hepb\"\ngrid = { age_max = 10, years = 4 }\nsweep = { design = \"table\", file = \"m.csv\" }\n";

    private readonly Sandbox box = new();

    public ResumeTests()
    {
        box.Write("m.hepb", Sandbox.Hepb("models", "sei").Output);
        box.Write("m.csv", "mu\n" + string.Join('\n', Enumerable.Range(100, 100).Select(number => $"0.0{number}")));
        box.Write("s.toml", Own);
    }

    private string Out => box["out.h5"];

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData(Precision.F64)]
    [InlineData(Precision.F32)]
    public void AResumedRunHasTheBytesAndTheSummaryOfAnUnbrokenOne(Precision precision)
    {
        var scenario = Scenario.Load(box.Write("s.toml", LongRun.Mixed));
        RunSummary straight = Sweep.Run(
            scenario,
            box["straight.h5"],
            new RunOptions
            {
                Device = "cpu",
                Threads = 1,
                Precision = precision,
            }
        );
        LongRun.Interrupt(scenario, Out, precision);
        LongRun.Interrupt(scenario, Out, precision, resume: true);
        long saved = LongRun.Saved(Out);
        List<long> progress = [];
        RunSummary resumed = Sweep.Run(
            scenario,
            Out,
            new RunOptions
            {
                Threads = 1,
                Precision = precision,
                Resume = true,
                Progress = new Immediate(progress.Add),
            }
        );
        Assert.Equal(File.ReadAllBytes(box["straight.h5"]), File.ReadAllBytes(Out));
        Assert.Equal(
            (100, saved, straight.LargestErrorEstimate),
            (resumed.Members, resumed.Resumed, resumed.LargestErrorEstimate)
        );
        Assert.Equal([new(MemberStatus.TooFast, 20)], resumed.Failures);
        Assert.Equal((true, 100), (progress[0] > saved, progress[^1]));
    }

    [Fact]
    public void AnotherMachineMayGoOnAndTheFileNamesBoth()
    {
        Interrupt();
        Assert.Equal(0, Run("--resume", "--threads", "3").Status);
        Sandbox.Hepb("run", box["s.toml"], "-o", box["straight.h5"]);
        using var resumed = H5File.OpenRead(Out);
        using var straight = H5File.OpenRead(box["straight.h5"]);
        Assert.Matches(@"^cpu \(1 thread, .*\); cpu \(3 threads, .*\)$", resumed.Attribute("device").Read<string>());
        Assert.All(straight.Children().OfType<IH5Dataset>(), dataset =>
            Assert.Equal(dataset.Read<byte[]>(), resumed.Dataset(dataset.Name).Read<byte[]>())
        );
    }

    [Fact]
    public void ARemarkOfAnyLengthLeavesTheRowsAndNoTraceOfTheLastOne()
    {
        static byte[] Lay(byte[] before, string remark, bool fill)
        {
            using var stream = new MemoryStream();
            stream.Write(before);
            using (var writer = new Hdf5Writer())
            {
                writer.Describe("device", remark);
                writer.AddDimension<long>("member", 2, new Label("1", ""));
                writer.Begin(stream);
                if (fill)
                {
                    writer.Write<long>("member", 0, new long[] { 7, 8 });
                }
            }
            return stream.ToArray();
        }
        Assert.All([1, 8, 16, 24, 40, 5000], length =>
            Assert.Equal(
                Lay([], new string('€', length), fill: true),
                Lay(Lay([], new string('x', 16), fill: true), new string('€', length), fill: false)
            )
        );
    }

    [Theory]
    [InlineData("s.toml", "", "a different scenario text")]
    [InlineData("m.hepb", "", "a different model text")]
    [InlineData("m.csv", "", "a different 'm.csv'")]
    [InlineData("", "--set influx=2", "the scenario's own values, not --set influx=2")]
    [InlineData("", "--precision f32", "--precision f64, not f32")]
    [InlineData("", "--shard 0/2", "the whole sweep, not shard 0/2")]
    public void AChangeIsNamedAndNothingIsLost(string file, string options, string expected)
    {
        Exit Changed(params string[] more)
        {
            string? text = file.Length > 0 ? File.ReadAllText(box[file]) : null;
            _ = text is null ? null : box.Write(file, file == "m.csv" ? text + "1" : text + "\n# edited");
            Exit exit = Run(["--resume", .. more, .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
            _ = text is null ? null : box.Write(file, text);
            return exit;
        }
        long saved = Interrupt();
        Assert.All([Changed(), Changed("--force")], exit =>
            Assert.Equal((2, true), (exit.Status, exit.Error.Contains(expected, StringComparison.Ordinal)))
        );
        Assert.Equal(saved, Run("--resume", "--json").Json.Number("resumed"));

        // The finished file is guarded too.
        Assert.Contains(expected, Changed().Error);
        Assert.Equal(0, Changed("--force", "--json").Json.Number("resumed"));
    }

    [Fact]
    public void NoMemberIsSavedOnceItsTableHasBeenEdited()
    {
        long beforeEdit = 0;
        var edit = new Immediate(done =>
        {
            beforeEdit = beforeEdit == 0 ? done : beforeEdit;
            File.SetLastWriteTimeUtc(box["m.csv"], DateTime.UnixEpoch);
        });
        var options = new RunOptions
        {
            Threads = 1,
            Shard = new Shard(0, 2),
            Progress = edit,
        };
        Assert.Contains(
            "the table changed",
            Assert.Throws<InputException>(() => Sweep.Run(Scenario.Load(box["s.toml"]), Out, options)).Message
        );
        Assert.Equal(beforeEdit, Run("--shard", "0/2", "--resume", "--json").Json.Number("resumed"));
    }

    [Fact]
    public void OnlyForceDiscardsACheckpointAndOnlyOnceTheRunCanStart()
    {
        long saved = Interrupt();
        Assert.Contains(
            "not an HDF5 file",
            Assert.Throws<InputException>(() => ResultFile.Open(Out + ".partial")).Message
        );
        Exit plain = Run();
        Assert.Equal(2, plain.Status);
        Assert.Contains($"a checkpoint of {saved} members. Pass --resume to go on, or --force", plain.Error);
        Assert.Equal(2, Run("--force", "--device", "cuda:99").Status);
        Assert.Contains(
            "checkpoint",
            Assert.Throws<InputException>(() => new PendingFile(Out, overwrite: false, [])).Message
        );
        Assert.Equal(saved, LongRun.Saved(Out));

        Exit forced = Run("--force", "--json");
        Assert.Equal(0, forced.Json.Number("resumed"));
        Assert.Contains("discarded the checkpoint", forced.Error);
        Assert.Equal(["out.h5"], LongRun.Files(box.Folder));
    }

    [Fact]
    public void ResumeStartsAfreshAndThenDoesNothing()
    {
        box.Write("s.toml", LongRun.Mixed);
        Exit first = Run("--resume");
        DateTime written = File.GetLastWriteTimeUtc(Out);
        Exit second = Run("--resume", "--json");
        Assert.Equal((3, 3, written), (first.Status, second.Status, File.GetLastWriteTimeUtc(Out)));
        Assert.Equal(100, JsonDocument.Parse(second.Output).RootElement.Number("resumed"));
        Assert.Equal(first.Error.Split('\n')[^2], second.Error.Split('\n')[^2]);

        box.Write("out.h5", "precious");
        Assert.Equal((2, "precious"), (Run("--resume").Status, File.ReadAllText(Out)));
    }

    [Theory]
    [InlineData("\"checkpoint_version\": 1", "\"checkpoint_version\": 2", "has version 2")]
    [InlineData("\"precision\"", "\"precis", "is damaged")]
    [InlineData("\"layout_sha256\": \"", "\"layout_sha256\": \"0", "lays the file out differently")]
    [InlineData("\"bytes\": ", "\"bytes\": 9", "is cut short")]
    public void ACheckpointThatCannotBeTrustedIsRefusedAndLeft(string text, string replacement, string expected)
    {
        Interrupt();
        string changed = File.ReadAllText(Out + ".checkpoint").Replace(text, replacement, StringComparison.Ordinal);
        byte[] rows = File.ReadAllBytes(Out + ".partial");
        box.Write("out.h5.checkpoint", changed);
        Assert.Contains(expected, Run("--resume").Error);
        Assert.Equal(2, Run().Status);
        Assert.Equal(changed, File.ReadAllText(Out + ".checkpoint"));
        Assert.Equal(rows, File.ReadAllBytes(Out + ".partial"));
        Assert.Equal(0, Run("--force").Status);
    }

    [Fact]
    public void ACheckpointWithoutItsRowsCountsForNothing()
    {
        Interrupt();
        File.Delete(Out + ".partial");
        Exit exit = Run("--resume", "--json");
        Assert.Equal(0, exit.Json.Number("resumed"));
        Assert.Contains("starts afresh", exit.Error);
    }

    [Fact]
    public void AKillBetweenTheLastSaveAndTheRenameLeavesNothingToRun()
    {
        Interrupt();
        File.Copy(Out + ".checkpoint", box["copy"]);
        Run("--resume", "--threads", "1");
        byte[] finished = File.ReadAllBytes(Out);
        File.Move(Out, Out + ".partial");
        File.Move(box["copy"], Out + ".checkpoint");
        Checkpoint.Advance(Out + ".checkpoint", 100);
        Assert.Equal(100, Run("--resume", "--threads", "1", "--json").Json.Number("resumed"));
        Assert.Equal(finished, File.ReadAllBytes(Out));
    }

    private long Interrupt()
    {
        LongRun.Interrupt(Scenario.Load(box["s.toml"]), Out);
        return LongRun.Saved(Out);
    }

    private Exit Run(params string[] more) => Sandbox.Hepb(["run", box["s.toml"], "-o", Out, .. more]);
}
