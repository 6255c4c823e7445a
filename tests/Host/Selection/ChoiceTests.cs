using HepBGpu.Host.Batches;
using HepBGpu.Host.Devices;
using HepBGpu.Host.Selection;
using HepBGpu.Kernels;
using HepBGpu.Kernels.Gpu;
using HepBGpu.Solver;
using ILGPU.Runtime.Cuda;

namespace HepBGpu.Tests.Host.Selection;

/// <summary>Which device is picked, on machines whose "cards" are stand-ins.</summary>
public sealed class ChoiceTests
{
    private static readonly GpuInfo Card = new(
        GpuKind.Cuda,
        0,
        "fast",
        1 << 30,
        HasDouble: true,
        IsSoftware: false,
        null
    );

    private readonly TransientProblem problem = Scenario
        .Parse(
            "model = \"seicrv\"\n"
                + "sweep = { design = \"sobol\", members = 100000, parameters.psi = { min = 0, max = 0.1 } }"
        )
        .Problem;

    [Fact]
    public void AutoTakesEveryCardOfTheWinningModel()
    {
        (string devices, string reason) = Auto(
            Card with
            {
                Model = "stuck",
            },
            Card with
            {
                Index = 1,
            },
            Card with
            {
                Index = 2,
            }
        );
        Assert.Equal("cuda:1 (fast) + cuda:2 (fast)", devices);
        Assert.Contains("times as fast as the CPU", reason);
    }

    [Theory]
    [InlineData("stuck", false, true, "cuda:0 was no faster")]
    [InlineData("wrong", false, true, "disagrees with the CPU")]
    [InlineData("broken", false, true, "its driver failed: out of order")]
    [InlineData("failing", false, true, "cuda:0 failed its trial: CUDA error 999: lost")]
    [InlineData("fast", true, true, "is software")]
    [InlineData("fast", false, false, "no double precision")]
    public void AutoKeepsTheCpuAndSaysWhy(string model, bool software, bool hasDouble, string expected)
    {
        (string devices, string reason) = Auto(
            Card with
            {
                Model = model,
                IsSoftware = software,
                HasDouble = hasDouble,
            }
        );
        Assert.StartsWith("cpu", devices);
        Assert.Contains(expected, reason);
    }

    [Fact]
    public void ATinyJobDoesNotOpenACard()
    {
        var machine = new Machine(Card);
        Assert.Contains(
            "too small",
            new AutoChoice(Scenario.Parse("model = \"sei\"").Problem, new DeviceRequest(), machine, default)
                .Pick()
                .Reason
        );
        Assert.Contains(
            "will finish before",
            new AutoChoice(problem, new DeviceRequest(), machine, default) { ShortestGpuJob = 1e9 }
                .Pick()
                .Reason
        );
        Assert.Contains(
            "part of the sweep is too small",
            new AutoChoice(problem, new DeviceRequest(Range: (5000, 5020)), machine, default) { ShortestGpuJob = 0 }
                .Pick()
                .Reason
        );
        Assert.Equal(0, machine.Opened);
    }

    [Theory]
    [InlineData("cuda:1", "fast", true, "there is no device cuda:1: the last is cuda:0")]
    [InlineData("opencl", "fast", true, "no OpenCL loader is installed")]
    [InlineData("cdua", "fast", true, "Did you mean 'cuda'?")]
    [InlineData("cuda", "fast", false, "no double precision. Pass --precision f32")]
    [InlineData("cuda", "wrong", true, "disagrees with the CPU")]
    public void ANamedDeviceThatCannotBeUsedIsAnError(string name, string model, bool hasDouble, string expected)
    {
        var machine = new Machine(Card with { Model = model, HasDouble = hasDouble });
        Assert.Contains(
            expected,
            Assert
                .Throws<InputException>(() => DeviceChoice.Choose(problem, new DeviceRequest(name), machine, default))
                .Message
        );
    }

    [Fact]
    public void AllCardsCanBeNamedAtOnce()
    {
        using DeviceSet set = DeviceChoice.Choose(
            problem,
            new DeviceRequest("cuda:all,cuda:1"),
            new Machine(Card, Card with { Index = 1 }),
            default
        );
        Assert.Equal(["cuda:0", "cuda:1"], set.Members.Select(device => device.Name));
    }

    [Fact]
    public void WithoutDoublePrecisionATightToleranceIsANamedFailure()
    {
        TransientProblem tight = Scenario.Parse("model = \"sei\"\ngrid.tolerance = 1e-8").Problem;
        using var card = new StandIn(Card with { HasDouble = false });
        using var ensemble = new Ensemble(tight, [card], single: true, 0, 1, default);
        Assert.Equal(MemberStatus.Rounding, ensemble.Next()!.Outcomes[0].Status);
    }

    [Fact]
    public void AKeptCardIsOpenedOnceUntilItFails()
    {
        var machine = new Machine(Card with { Model = "sound" }, Card with { Index = 1, Model = "failing" });
        using var kept = new KeptDevices(machine);
        Scenario scenario = Scenario.Parse("model = \"seicrv\"\ngrid.years = 2");
        double Solve(string device) =>
            Sweep.Simulate(scenario, new RunOptions { Device = device, Catalogue = kept }).Single().Series("C")[^1];

        Assert.Equal([Solve("cpu"), Solve("cpu")], [Solve("cuda:0"), Solve("cuda:0")]);
        Assert.Equal(1, machine.Opened);
        Assert.Throws<DeviceException>(() => Solve("cuda:1"));
        Assert.Throws<DeviceException>(() => Solve("cuda:1"));
        Assert.Equal(3, machine.Opened);
    }

    private (string, string) Auto(params GpuInfo[] cards)
    {
        (DeviceSet devices, string reason) = new AutoChoice(
            problem,
            new DeviceRequest(Threads: 1),
            new Machine(cards),
            default
        )
        {
            ShortestGpuJob = 0,
        }.Pick();
        using (devices)
        {
            return (devices.Description, reason);
        }
    }

    private sealed class Machine(params GpuInfo[] cards) : DeviceCatalogue
    {
        public int Opened { get; private set; }

        public override bool HasDriver(GpuKind kind) => kind == GpuKind.Cuda;

        public override List<GpuInfo> List(GpuKind kind) => [.. cards.Where(card => card.Kind == kind)];

        public override Device Open(GpuInfo info)
        {
            Opened++;
            return info.Model == "broken" ? throw new InvalidOperationException("out of order") : new StandIn(info);
        }
    }

    /// <summary>
    /// Solves the check, which comes first, on the CPU. Other members it then returns at once, or never.
    /// </summary>
    private sealed class StandIn(GpuInfo info) : Device
    {
        private int runners;

        public override string Name => DeviceCatalogue.NameOf(info);
        public override string Description => info.Model;
        public override bool HasDouble => info.HasDouble;
        public override int Workers => 1;
        public override long BatchBytes => 1 << 20;

        public override int MembersAtOnce(bool single) => 64;

        public override IRunner CreateRunner(TransientProblem problem, bool single) =>
            new Runner(
                info.Model,
                isCheck: runners++ == 0,
                new CpuDevice().CreateRunner(problem, single || info.Model == "wrong")
            );
    }

    private sealed class Runner(string model, bool isCheck, IRunner cpu) : IRunner
    {
        public void Run(KernelPlan plan, IMemberRecords members, CancellationToken cancellation)
        {
            if (isCheck || model == "sound")
            {
                cpu.Run(plan, members, cancellation);
                return;
            }
            if (model == "failing")
            {
                throw new CudaException("lost");
            }
            cancellation.WaitHandle.WaitOne(model == "stuck" ? Timeout.Infinite : 0);
            cancellation.ThrowIfCancellationRequested();
            double[] nothing = new double[plan.Layout.OutputLength];
            for (int member = 0; member < members.Count; member++)
            {
                members.ReadOutput(member, nothing);
            }
        }

        public void Dispose() => cpu.Dispose();
    }
}
