using HepBGpu.Host.Batches;
using HepBGpu.Host.Devices;
using HepBGpu.Host.Selection;
using HepBGpu.Kernels.Gpu;
using HepBGpu.Models;
using HepBGpu.Solver;

namespace HepBGpu.Tests.Kernels.Gpu;

/// <summary>
/// The ILGPU kernels against the CPU path, on the device that HEPB_DEVICE names, or else on the simulator.
/// </summary>
[Trait("Category", "Device")]
public sealed class AgreementTests
{
    private static readonly string Name = Solve.Device ?? "ilgpu-cpu";

    public static TheoryData<string, Precision> Cases
    {
        get
        {
            TheoryData<string, Precision> cases = [];
            foreach (string model in BuiltInModels.Names)
            {
                cases.Add(model, Precision.F64);
                cases.Add(model, Precision.F32);
            }
            return cases;
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Cases))]
    public void EveryModelAgreesWithTheCpu(string model, Precision precision)
    {
        Skip.If(Name == "ilgpu-cpu" && model == "country", "too slow for the simulator; set HEPB_DEVICE");
        Scenario scenario = Create(model, members: 3);
        List<MemberResult> expected = [.. Sweep.Simulate(scenario, new RunOptions { Device = "cpu" })];
        List<MemberResult> actual =
        [
            .. Sweep.Simulate(scenario, new RunOptions { Device = Name, Precision = precision }),
        ];
        double allowed = precision == Precision.F64 ? 1e-10 : 2e-5;
        Assert.Equal(3, actual.Count);
        Assert.All(expected.Zip(actual), pair =>
        {
            Assert.All(scenario.Series, name =>
                Solve.Within(allowed, pair.First.Series(name), pair.Second.Series(name))
            );
            Solve.Within(
                allowed,
                pair.First.Profiles(scenario.Series[0])[0],
                pair.Second.Profiles(scenario.Series[0])[0]
            );
        });
        Assert.Equal(
            precision == Precision.F32,
            actual[0].Series(scenario.Series[0]).All(value => (float)value == value)
        );
    }

    [SkippableTheory]
    [MemberData(nameof(Repository.Sweeps), MemberType = typeof(Repository))]
    public void EachKindOfSweepAgreesUnderErrorControl(string sweep)
    {
        Skip.If(Name == "ilgpu-cpu", "too slow for the simulator; set HEPB_DEVICE");
        Agrees(Repository.Load(sweep), new Shard(0, 128));
    }

    [Fact]
    public void FunctionsOfTheStateAndOfParametersAgree()
    {
        using var box = new Sandbox();
        Agrees(
            box.Model(
                """
                parameter x = 1
                compartment S over age
                initial S = 3 * x * exp(-a) + (2 + a)^x + log(x + a) + abs(sin(9 * x * a) * cos(x + a))
                flow S -> out at exp(-S) + 0.1 * S^1.5 + log(1 + S) + 0.1 * (2 + sin(3 * S) + cos(S))
                """,
                "grid = { age_max = 2, years = 1, step = 0.25 }\n"
                    + "sweep = { design = \"sobol\", members = 5, parameters.x = { min = 0.2, max = 2 } }"
            )
        );
    }

    [SkippableFact]
    public void BitsDoNotDependOnMemoryLaunchesOrBatches()
    {
        Skip.If(Name == "cpu");
        TransientProblem problem = Create("sei", members: 5).Problem;
        using DeviceSet set = DeviceChoice.Choose(problem, new DeviceRequest(Name), CancellationToken.None);
        OpenGpu gpu = ((GpuDevice)set.Members[0]).Gpu;
        long largest = 0;
        long refused = 0;
        gpu.Allocating = bytes => largest = Math.Max(largest, bytes);
        double[] plain = Run();

        gpu.Allocating = bytes =>
        {
            if (bytes >= largest)
            {
                refused++;
                throw new InsufficientMemoryException();
            }
        };
        Assert.Equal(plain, Run());
        Assert.NotEqual(0, refused);

        (gpu.Allocating, gpu.Launches) = (null, 0);
        Run();
        long launches = gpu.Launches;
        (gpu.Budget, gpu.Launches) = (gpu.Budget with { LaunchSeconds = 0 }, 0);
        Assert.Equal(plain, Run());
        Assert.True(gpu.Launches > launches);

        double[] Run()
        {
            var batch = new Batch(problem, 0, 5);
            foreach ((int member, double[] row) in problem.Study.Design.Rows(0).Index())
            {
                row.CopyTo(batch.Parameters(member));
            }
            using var solver = new BatchSolver(
                problem,
                set.Members[0],
                single: false,
                share: 5,
                CancellationToken.None
            );
            solver.Add(batch);
            solver.FinishOldest();
            return [.. Enumerable.Range(0, 5).SelectMany(member => batch.Output(member).ToArray())];
        }
    }

    [SkippableFact]
    public void AGroupOfSeveralWarpsAgrees()
    {
        Skip.If(Name is "cpu" or "ilgpu-cpu", "the simulator has one size of group; set HEPB_DEVICE");
        TransientProblem problem = Create("sei", members: 1).Problem;
        using DeviceSet set = DeviceChoice.Choose(problem, new DeviceRequest(Name), CancellationToken.None);
        OpenGpu gpu = ((GpuDevice)set.Members[0]).Gpu;
        gpu.Budget = gpu.Budget with { Threads = 128 };
        Assert.Null(DeviceCheck.Fault(problem, set.Members[0], single: false, CancellationToken.None));
    }

    [SkippableFact]
    public void SeveralDevicesShareOneRun()
    {
        Skip.If(Name == "cpu");
        Scenario scenario = Create("sei", members: Name == "ilgpu-cpu" ? 24 : 200);
        List<MemberResult> shared =
        [
            .. Sweep.Simulate(scenario, new RunOptions { Device = $"{Name},cpu", Threads = 1 }),
        ];
        Assert.Equal(Enumerable.Range(0, (int)scenario.Members), shared.Select(member => (int)member.Member));
        Assert.All(Sweep.Simulate(scenario, new RunOptions { Device = "cpu" }), (alone, member) =>
            Solve.Within(1e-10, alone.Series("I"), shared[member].Series("I"))
        );
    }

    private static void Agrees(Scenario scenario, Shard? shard = null)
    {
        Assert.All(Run("cpu").Zip(Run(Name)), pair =>
            Assert.All(scenario.Series, name => Solve.Within(1e-10, pair.First.Series(name), pair.Second.Series(name)))
        );

        List<MemberResult> Run(string device) =>
            [.. Sweep.Simulate(scenario, new RunOptions { Device = device, Shard = shard })];
    }

    /// <summary>Tables of every kind, and probes. Simulators get small grids.</summary>
    private static Scenario Create(string model, int members)
    {
        (int ageMax, int years) =
            Name == "ilgpu-cpu"
                ? (6, 2)
                : (SimulatedCuda.IsLoaded ? (model == "country" ? (8, 2) : (12, 6)) : (40, 50));
        string parameters = model switch
        {
            "sei" => "mu = \"0.02 * (1 + 0.1 * sin(t)) + 0.001 * exp(-a * t / 900) + 0.001 * exp(-x * a * t / "
                + "900)\"\nepsilon = \"0.05 * (1 + cos(x * t))\"\nq = \"exp(-x * a)\"",
            "sei-vertical" or "sei-infection-age" => "influx = \"x\"",
            "country" => """
                child_transmission = "0.01 * x"
                contacts = { matrix = [[5, 8], [2, 12]], bands = [0, 3], rows = "participant", reciprocal = true }
                birth_dose = 0.3
                testing = 0.1
                campaign_year = 1
                campaign = "if(a < 4, 0.5 * x, 0)"
                vaccination_share = 0.4
                [vaccination]
                pulses = [{ age = 1.3, coverage = "vaccination_share" }]
                """,
            _ => "gamma2 = \"0.05 * x\"",
        };
        return Scenario.Parse(
            $$"""
            model = "{{model}}"
            grid = { age_max = {{ageMax}}, years = {{years}}, step = 0.125 }
            output = { profiles = [{{years}}], age_every = 1 }
            sweep = { design = "lhs", members = {{members}}, parameters.x = { min = 0.5, max = 1 } }
            [parameters]
            {{parameters}}
            """
        );
    }
}
