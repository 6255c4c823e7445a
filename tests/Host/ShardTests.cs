using System.Text;
using HepBGpu.Core;
using PureHDF;

namespace HepBGpu.Tests.Host;

public sealed class ShardTests : IDisposable
{
    private readonly Sandbox box = new();

    public ShardTests() => box.Write("s.toml", LongRun.Mixed);

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData(1, "f64")]
    [InlineData(3, "f64")]
    [InlineData(12, "f32")]
    public void MergedShardsHaveTheBytesOfAStraightRun(int count, string precision)
    {
        Exit straight = Run("straight.h5", "--precision", precision);
        string[] shards =
        [
            .. Enumerable.Range(0, count).Reverse().Select(index => Shard(index, count, "--precision", precision)),
        ];
        Exit merged = Sandbox.Hepb(["merge", .. shards, "-o", box["out.h5"]]);
        Assert.Equal(File.ReadAllBytes(box["straight.h5"]), File.ReadAllBytes(box["out.h5"]));
        Assert.Equal((3, straight.Error.Split('\n')[^2]), (merged.Status, merged.Error.Split('\n')[^2]));
        Assert.Contains("already finished", Run("out.h5", "--precision", precision, "--resume").Error);
    }

    [Theory]
    [InlineData("design = \"sobol\", members = 7, parameters.mu = { min = 0.01, max = 0.02 }")]
    [InlineData("design = \"lhs\", members = 7, parameters.mu = { min = 0.01, max = 0.02 }")]
    [InlineData("design = \"table\", file = \"m.csv\"")]
    public void AMergeNeedsNothingButTheShards(string sweep)
    {
        box.Write("m.csv", "mu\n0.1\n0.2\n0.3\n0.4");
        var scenario = Scenario.Load(
            box.Write(
                "s.toml",
                $"model = \"sei\"\ngrid = {{ age_max = 10, years = 4, step = 0.25 }}\nsweep = {{ {sweep} }}"
            )
        );
        Run("straight.h5");
        string[] shards = [.. Enumerable.Range(0, 4).Select(index => Shard(index, 4))];
        File.Delete(box["m.csv"]);
        File.Delete(box["s.toml"]);
        Assert.Equal(scenario.Members, Sweep.Merge(shards, box["out.h5"]).Members);
        Assert.Equal(File.ReadAllBytes(box["straight.h5"]), File.ReadAllBytes(box["out.h5"]));
    }

    [Fact]
    [Trait("Category", "Device")]
    public void OnAnAcceleratorTooAMembersBitsDoNotDependOnWhereTheRunBegins()
    {
        var scenario = Scenario.Parse(
            "model = \"sei\"\ngrid = { age_max = 4, years = 2, step = 0.5 }\n"
                + "sweep = { design = \"sobol\", members = 3, parameters.mu = { min = 0.01, max = 0.02 } }"
        );
        double[] Run(Shard? shard) =>
            [
                .. Sweep
                    .Simulate(scenario, new RunOptions { Device = Solve.Device ?? "ilgpu-cpu", Shard = shard })
                    .SelectMany(member => member.Series("I")),
            ];
        Assert.Equal(Run(null)[3..], Run(new Shard(1, 2)));
    }

    [Fact]
    public void AShardKeepsItsMembersNumbersAndResumes()
    {
        var scenario = Scenario.Load(box["s.toml"]);
        LongRun.Interrupt(scenario, box["out.h5"], shard: new Shard(1, 3));
        Assert.Contains("first member 34", Run("out.h5", "--shard", "1/3", "--resume").Error);
        Assert.Equal(File.ReadAllBytes(Shard(1, 3)), File.ReadAllBytes(box["out.h5"]));
        using var file = H5File.OpenRead(box["out.h5"]);
        Assert.Equal(Enumerable.Range(33, 33).Select(number => (long)number), file.Dataset("member").Read<long[]>());
        Assert.Equal(
            file.Dataset("member").Read<long[]>(),
            Sweep
                .Simulate(scenario, new RunOptions { Device = "cpu", Shard = new Shard(1, 3) })
                .Select(member => member.Member)
        );
    }

    [Fact]
    public void ShardsOfTwoVersionsMergeAndSaySo()
    {
        (string first, string second) = (Shard(0, 2), Shard(1, 2));
        byte[] bytes = File.ReadAllBytes(second);
        bytes[bytes.AsSpan().IndexOf(Encoding.ASCII.GetBytes(Product.Version))] = (byte)'x';
        File.WriteAllBytes(second, bytes);
        string other = "x" + Product.Version[1..];
        Assert.Contains(
            $"{Product.Version} and {other}",
            Sandbox.Hepb("merge", first, second, "-o", box["out.h5"]).Error
        );
        using var merged = H5File.OpenRead(box["out.h5"]);
        Assert.EndsWith($"with hepb {other}", merged.Attribute("device").Read<string>());
    }

    [Fact]
    public void MergeRefusesAllButOneOfEachShard()
    {
        (string first, string second, string third) = (Shard(0, 3), Shard(1, 3), Shard(2, 3));
        Run("whole.h5");
        Run("other.h5", "--shard", "2/3", "--set", "influx=2");
        File.Copy(second, box["copy.h5"]);
        File.WriteAllBytes(box["cut.h5"], File.ReadAllBytes(third)[..^3000]);
        LongRun.Interrupt(Scenario.Load(box["s.toml"]), box["stopped.h5"], shard: new Shard(2, 3));

        Refused("shards 0 and 2 of 3 are missing", second);
        Refused("shard 1 of 3 is missing", first, third);
        Refused("are both shard 1/3", first, second, box["copy.h5"], third);
        Refused("is given twice", first, second, second, third);
        Refused("--set influx=2", first, second, box["other.h5"]);
        Refused("cut into 2 shards", first, second, Shard(1, 2));
        Refused("is not a shard", first, second, box["whole.h5"]);
        Refused("cut.h5", first, second, box["cut.h5"]);
        Refused("absent.h5", first, second, box["absent.h5"]);
        Refused("--resume", first, second, box["stopped.h5"]);
        Refused("--resume", first, second, box["stopped.h5.partial"]);
        Assert.Contains("one of the inputs", Sandbox.Hepb("merge", first, second, third, "-o", first, "--force").Error);
        Assert.Contains("--force", Sandbox.Hepb("merge", first, second, third, "-o", box["whole.h5"]).Error);

        void Refused(string expected, params string[] shards)
        {
            Exit exit = Sandbox.Hepb(["merge", .. shards, "-o", box["out.h5"]]);
            Assert.Contains(expected, exit.Error);
            Assert.Equal(2, exit.Status);
            Assert.Empty(LongRun.Files(box.Folder));
        }
    }

    private string Shard(int index, int count, params string[] more)
    {
        Run($"{index}-of-{count}.h5", ["--shard", $"{index}/{count}", .. more]);
        return box[$"{index}-of-{count}.h5"];
    }

    private Exit Run(string output, params string[] more) =>
        Sandbox.Hepb(["run", box["s.toml"], "-o", box[output], "--device", "cpu", "--threads", "1", .. more]);
}
