using System.Diagnostics;

namespace HepBGpu.Tests.Host;

/// <summary>Real processes, real signals and a real full disk.</summary>
public sealed class KillTests : IDisposable
{
    private readonly Sandbox box = new();

    private string Out => box["out.h5"];
    private string[] Command => ["run", box["s.toml"], "-o", Out, "--device", "cpu", "--threads", "1", "--resume"];

    public KillTests() => box.Write("s.toml", LongRun.Slow);

    public void Dispose() => box.Dispose();

    [SkippableFact]
    public void CtrlCAndSigtermSaveTheFinishedMembers()
    {
        RequireLinux();
        string env = Tools.Program("env");
        long saved = 0;
        foreach (int signal in new[] { Signals.Interrupt, Signals.Terminate })
        {
            // A shell ignores SIGINT in what it starts in the background, and that is inherited. No checkpoint is ever
            // due here, so the signal's own counts.
            using Process process = Tools.Start(
                env,
                ["--default-signal=INT", .. Sandbox.Program, .. Command, "--checkpoint-every", "3600"]
            );
            process.FreezeWhen(() => HasRow(saved + 16));
            process.Send(signal);
            process.Send(Signals.Continue);
            Exit exit = Tools.Finish(process);
            Assert.InRange(LongRun.Saved(Out), saved + 16, 1023);
            saved = LongRun.Saved(Out);
            Assert.Equal(1, exit.Status);
            Assert.Contains($"{saved} of 1024 members are kept", exit.Error);
        }
        FinishAndCompare(saved);
    }

    [SkippableFact]
    public void KillsAtAnyStageLoseNothingThatWasSaved()
    {
        RequireLinux();
        long saved = 0;
        string checkpoint = Out + ".checkpoint";
        DateTime stamp = default;
        Func<bool>[] moments =
        [
            () => File.Exists(Out + ".partial"),
            () => File.Exists(checkpoint),
            () => LongRun.Saved(Out) > saved,
            () => File.GetLastWriteTimeUtc(Out + ".partial") != stamp,
            () => HasRow(saved + 24),
            () => LongRun.Saved(Out) > 512,
        ];
        foreach (Func<bool> moment in moments)
        {
            stamp = File.GetLastWriteTimeUtc(Out + ".partial");
            using Process process = Sandbox.Start([.. Command, "--checkpoint-every", "0.02"]);
            process.FreezeWhen(moment);
            process.Kill();
            process.WaitForExit();
            Assert.False(File.Exists(Out));
            Assert.InRange(LongRun.Saved(Out), saved, 1023);
            saved = LongRun.Saved(Out);
        }
        FinishAndCompare(saved);
    }

    [SkippableFact]
    public void ASecondProcessIsRefusedAndHarmsNothing()
    {
        RequireLinux();
        using Process first = Sandbox.Start([.. Command, "--checkpoint-every", "0.02"]);
        first.FreezeWhen(() => LongRun.Saved(Out) > 0);
        Exit[] others = [Sandbox.Hepb(Command), Sandbox.Hepb([.. Command[..^1], "--force"])];
        first.Send(Signals.Continue);
        Assert.All(others, other => Assert.Contains("another run is writing it", other.Error));
        Assert.Equal(0, Tools.Finish(first).Status);
        Assert.Equal(LongRun.Unbroken, File.ReadAllBytes(Out));
    }

    [SkippableFact]
    public void AFullDiskKeepsWhatFitted()
    {
        Tools.Require(Tools.Run(Tools.Program("unshare"), "-m", "true").Status == 0, "the right to mount");
        Directory.CreateDirectory(box["disk"]);
        Exit exit = Tools.Run(
            "unshare",
            [
                "-m",
                "bash",
                "-c",
                """
                cd "$0" && mount -t tmpfs -o size=700k none disk || exit
                for attempt in full still-full; do "$@"; echo "$attempt $?"; done
                cp disk/out.h5.checkpoint .
                mount -o remount,size=1800k disk
                "$@" --json && cp disk/out.h5 . && ls disk
                """,
                box.Folder,
                "dotnet",
                LongRun.Program,
                "run",
                "s.toml",
                "-o",
                "disk/out.h5",
                "--device",
                "cpu",
                "--threads",
                "1",
                "--resume",
            ]
        );
        Assert.StartsWith("full 1\nstill-full 1\n", exit.Output);
        Assert.Contains("cannot write the output: No space left", exit.Error);
        Assert.DoesNotContain("   at ", exit.Error);
        Assert.InRange(LongRun.Saved(Out), 100, 500);
        Assert.Contains($"\"resumed\": {LongRun.Saved(Out)},", exit.Output);
        Assert.EndsWith("}\nout.h5\n", exit.Output);

        // The disk never had room for the results twice.
        Assert.Equal(LongRun.Unbroken, File.ReadAllBytes(Out));
        Assert.InRange(LongRun.Unbroken.Length, 1600 << 10, 1800 << 10);
    }

    private static void RequireLinux() => Tools.Require(OperatingSystem.IsLinux(), "Linux");

    /// <summary>
    /// Whether the unfinished file has a member's number in its place. .NET would take a lock to read it, which od does
    /// not.
    /// </summary>
    private bool HasRow(long member)
    {
        long[] opening = [0, 1, 2];
        int place = LongRun
            .Unbroken.AsSpan()
            .IndexOf(System.Runtime.InteropServices.MemoryMarshal.AsBytes<long>(opening));
        return Tools
                .Run("od", "-An", "-td8", "-N8", $"-j{place + sizeof(long) * member}", Out + ".partial")
                .Output.Trim() == $"{member}";
    }

    private void FinishAndCompare(long saved)
    {
        Assert.Equal(saved, Sandbox.Hepb([.. Command, "--json"]).Json.Number("resumed"));
        Assert.Equal(LongRun.Unbroken, File.ReadAllBytes(Out));
        Assert.Equal(["out.h5"], LongRun.Files(box.Folder));
    }
}
