using System.Diagnostics;

namespace HepBGpu.Tests.Host;

public sealed class MemoryTests : IDisposable
{
    private const string Million =
        "model = \"sei\"\ngrid = { age_max = 20, years = 10, tolerance = 0.05 }\n"
        + "sweep = { design = \"lhs\", members = 1000000, parameters.beta_i = { min = 0, max = 1e-3 } }";

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void AMillionMembersAreRunAndMergedIn400Megabytes()
    {
        Assert.InRange(
            Peak("run", box.Write("s.toml", Million), "-o", box["shard.h5"], "--device", "cpu", "--shard", "0/1"),
            1e7,
            400e6
        );
        Assert.InRange(Peak("merge", box["shard.h5"], "-o", box["out.h5"]), 1e7, 400e6);
        Assert.InRange(new FileInfo(box["out.h5"]).Length, 380e6, 400e6);
    }

    private static long Peak(params string[] arguments)
    {
        using Process process = Sandbox.Start(arguments);
        long peak = 0;
        while (!process.WaitForExit(20))
        {
            process.Refresh();
            _ = Record.Exception(() => peak = Math.Max(peak, process.PeakWorkingSet64));
        }
        Assert.Equal(0, process.ExitCode);
        return peak;
    }
}
