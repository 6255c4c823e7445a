using System.Diagnostics;
using System.Text.Json;
using System.Text.RegularExpressions;
using HepBGpu.Kernels.Scheme;
using HepBGpu.Solver.Discretisation;
using PureHDF;

namespace HepBGpu.Tests.Host;

/// <summary>The program on simulated cards, sound and failing.</summary>
public sealed partial class CudaRunTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [SkippableFact]
    public void ItRunsUnderWsl()
    {
        // ILGPU knows WSL by these two, which only the command sees.
        const string Disguise = """
            mkdir "$0/upper" "$0/upper/wsl" "$0/upper/wsl/lib" && echo Linux microsoft-standard-WSL2 >"$0/version" &&
            mount -t overlay -o "lowerdir=$0/upper:/usr/lib" overlay /usr/lib &&
            mount --bind "$0/version" /proc/version &&
            "$@" devices && "$@" run "$0/s.toml" -o "$0/out.h5" --device cuda
            """;
        Tools.Require(
            OperatingSystem.IsLinux() && Tools.Run(Tools.Program("unshare"), "-m", "true").Status == 0,
            "root on Linux"
        );
        Sweep(members: 2);
        Exit exit = Tools.Run(
            "bash",
            SimulatedCuda.Arguments([], ["unshare", "-m", "sh", "-c", Disguise, box.Folder, .. SimulatedCuda.Command()])
        );
        Assert.True(exit.Status == 0, exit.Error);
        Assert.Matches("cuda:0 +f64, f32", exit.Output);
        AgreesWithTheCpu();
    }

    [SkippableTheory]
    [InlineData("FAIL=cuInit:803", "CUDA error 803: .* different versions.* Restart")]
    [InlineData("CARDS=0", "reports no device. Check nvidia-smi")]
    [InlineData("FAIL=cuDeviceGetCount:999", "CUDA error 999: .* nvidia-smi")]
    [InlineData("FAIL=cuDeviceGetName:999", "could not describe cuda:0. See")]
    public void ADriverThatListsNoCardSaysWhy(string setting, string expected)
    {
        Assert.Matches(expected, SimulatedCuda.Hepb([setting], "devices").Output);
        IsRefused(setting, expected);
    }

    [SkippableFact]
    public void TheCardsAfterOneThatDoesNotAnswerNameThatOne() =>
        Assert.Matches(
            "cuda:2 .* could not describe cuda:1",
            SimulatedCuda.Hepb(["CARDS=3", "FAIL=cuDeviceGetName:999:0:1"], "devices").Output
        );

    [SkippableTheory]
    [InlineData("FAIL=cuCtxCreate:46", "CUDA error 46: .* exclusive mode. Wait")]
    [InlineData("FAIL=cuModuleLoadDataEx:222", "CUDA error 222: .* too old.* Update")]
    [InlineData("FAIL=cuMemHostRegister:304", "CUDA error 304: .* Check your rights")]
    [InlineData("FREE_MEMORY=20000", "CUDA error 2: .* Close other programs")]
    [InlineData("FAIL=cuStreamSynchronize:702:3", "CUDA error 702: .* watchdog.* Use a card")]
    public void AnErrorInTheCheckHasItsCauseAndMend(string setting, string expected) => IsRefused(setting, expected);

    [SkippableFact]
    public void AutoFallsBackWhenTheCheckFails()
    {
        string scenario = box.Write(
            "long.toml",
            "model = \"sei\"\noutput.series = [\"I\"]\ngrid = { years = 100, tolerance = 1e-7 }\noutput.every = 50\n"
                + "sweep = { design = \"sobol\", members = 1000000, parameters.mu = { min = 0.01, max = 0.02 } }"
        );
        using Process process = Tools.Start(
            "bash",
            SimulatedCuda.Arguments(
                ["FAIL=cuLaunchKernel:702"],
                SimulatedCuda.Command("run", scenario, "-o", box["out.h5"], "--threads", "1")
            )
        );
        string? line = process.StandardError.ReadLine();
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        Assert.Matches("^device: cpu .* because .*cuda:0 .* CUDA error 702", line);
    }

    [SkippableFact]
    public void AFailureInMidRunKeepsWhatIsFinishedAndAutoThenGoesOnWithTheCpu()
    {
        Sweep(members: 24000);
        Exit first = Run(["FAIL=cuLaunchKernel:702:44"], "--device", "cuda");
        Assert.Equal(1, first.Status);
        Assert.Matches("error: cuda:0 .* failed during the run: CUDA error 702: .* watchdog", first.Error);
        string kept = Kept().Match(first.Error).Groups[1].Value;
        Assert.NotEmpty(kept);

        Exit second = Run(["FAIL=cuStreamSynchronize:719:12"], "--resume");
        Assert.True(second.Status == 0, second.Error);
        Assert.Contains($"resuming after {kept} of", second.Error);
        Assert.Matches("warning: cuda:0 .* CUDA error 719: .* goes on with cpu", second.Error);
        AgreesWithTheCpu();
        using var file = H5File.OpenRead(box["out.h5"]);
        Assert.Matches("cuda:0 .* cpu", file.Attribute("device").Read<string>());
    }

    [SkippableFact]
    public void TwoCardsShareASweepAndOneFinishesItWhenTheOtherFails()
    {
        Sweep(members: 4000);
        Exit exit = Run(["CARDS=2", "FAIL=cuLaunchKernel:214:8:1", $"COUNTS={box["counts"]}"], "--device", "cuda:all");
        Assert.True(exit.Status == 0, exit.Error);
        Assert.Matches("warning: cuda:1 .* CUDA error 214: .* goes on with cuda:0", exit.Error);
        Assert.Equal(
            [0, 1],
            SimulatedCuda
                .Events(box["counts"], "launch")
                .Where(launch => launch.Number("blocks") > 1)
                .Select(launch => launch.Number("card"))
                .Distinct()
                .Order()
        );
        AgreesWithTheCpu();
    }

    [SkippableFact]
    public void ACardThatIsNearlyFullTakesSmallerPortions()
    {
        Sweep(members: 600);

        // There is room for one warp's members, and so for only one worker at a time.
        Scenario scenario = Scenario.Load(box["s.toml"]);
        long bytes = 8 * 48 * LayoutOn(scenario, level: 1).WorkspaceLength;
        Exit exit = Run([$"FREE_MEMORY={bytes}", $"COUNTS={box["counts"]}"], "--device", "cuda");
        Assert.True(exit.Status == 0, exit.Error);
        Assert.All(SimulatedCuda.Events(box["counts"], "launch"), launch =>
            Assert.InRange(launch.Number("blocks"), 1, 2)
        );
        AgreesWithTheCpu();
    }

    [SkippableFact]
    public void TenThousandMembersReachAHundredMultiprocessorsThroughPinnedCopiesOfTheirOwnSize()
    {
        const int Members = 10000;
        Scenario scenario = Scenario.Load(Sweep(Members));
        Exit exit = Run(["MULTIPROCESSORS=100", $"COUNTS={box["counts"]}"], "--device", "cuda");
        Assert.True(exit.Status == 0, exit.Error);
        double[] blocks = [.. SimulatedCuda.Events(box["counts"], "launch").Select(launch => launch.Number("blocks"))];
        Assert.InRange(blocks.Where(count => count >= 100).Sum(), 0.9 * blocks.Sum(), blocks.Sum());

        // Each member is solved on two levels. The check and the shared numbers add a little.
        Layout[] layouts = [LayoutOn(scenario, level: 0), LayoutOn(scenario, level: 1)];
        foreach (
            (string kind, int numbers) in new[]
            {
                ("upload", layouts.Sum(layout => layout.InputLength)),
                ("download", layouts.Sum(layout => layout.OutputLength)),
            }
        )
        {
            List<JsonElement> copies = SimulatedCuda.Events(box["counts"], kind);
            Assert.All(copies, copy => Assert.True(copy.GetProperty("pinned").GetBoolean()));
            Assert.InRange(copies.Sum(copy => copy.Number("bytes")) / (8.0 * numbers * Members), 1, 1.02);
        }
    }

    [SkippableFact]
    public void BenchSaysWhichPrecisionSuitsTheCard()
    {
        Exit exit = SimulatedCuda.Hepb(
            ["F64_RATIO=32"],
            "bench",
            Sweep(members: 64),
            "--device",
            "cuda",
            "--seconds",
            "0.1"
        );
        Assert.Matches(@"On cuda:0, use --precision f(32|64): f32 ran .* has 1/32 of its f32 speed", exit.Output);
    }

    [GeneratedRegex(@"(\d+) of \d+ members are kept")]
    private static partial Regex Kept();

    private static Layout LayoutOn(Scenario scenario, int level)
    {
        DiscreteProblem discrete = scenario.Problem.OnLevel(level);
        return discrete.Plan([discrete.MeshOf(scenario.Study.NewParameters())!]).Layout;
    }

    private string Sweep(int members) =>
        box.Write(
            "s.toml",
            "model = \"sei\"\ngrid = { age_max = 2, years = 1, step = 0.5 }\n"
                + $"sweep = {{ design = \"sobol\", members = {members}, parameters.mu = {{ min = 0.01, max = 0.02 }} }}"
        );

    private Exit Run(string[] settings, params string[] more) =>
        SimulatedCuda.Hepb(settings, ["run", box["s.toml"], "-o", box["out.h5"], .. more]);

    private void IsRefused(string setting, string expected)
    {
        Sweep(members: 2);
        Exit exit = Run([setting], "--device", "cuda");
        Assert.Matches($"^error: .*{expected}", Assert.Single(exit.Error.TrimEnd().Split('\n')));
        Assert.Equal(2, exit.Status);
    }

    private void AgreesWithTheCpu()
    {
        using var file = H5File.OpenRead(box["out.h5"]);
        Solve.Within(
            1e-10,
            HepBGpu
                .Sweep.Simulate(Scenario.Load(box["s.toml"]), new RunOptions { Device = "cpu" })
                .SelectMany(member => member.Series("I")),
            file.Dataset("I").Read<double[]>()
        );
    }
}
