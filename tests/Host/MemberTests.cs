using HepBGpu.Host.Batches;
using HepBGpu.Host.Devices;
using HepBGpu.Solver;

namespace HepBGpu.Tests.Host;

/// <summary>Members fail alone, and their bits do not depend on their company.</summary>
public sealed class MemberTests : IDisposable
{
    private const string Varied =
        "model = \"slicr\"\ngrid.years = 15\nparameters.k = \"exp(-force) + 0.1 * sin(force)\"\n[sweep]\n"
        + "design = \"table\"\nfile = \"members.csv\"";

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData(Precision.F64)]
    [InlineData(Precision.F32)]
    public void BitsDoNotDependOnOrderCompanyOrThreads(Precision precision)
    {
        var random = new Random(5);
        string[] rows =
        [
            .. Enumerable.Range(0, 37).Select(_ => $"{0.5 + 9 * random.NextDouble()},{1 + 20 * random.NextDouble()}"),
        ];
        Dictionary<double, double[]> straight = Run(rows, 1);
        random.Shuffle(rows);
        Assert.All([Run(rows, 3), Run(rows[..5], 2), Run(rows[^1..], 1)], other =>
            Assert.All(other, member => Assert.Equal(straight[member.Key], member.Value))
        );

        Dictionary<double, double[]> Run(string[] members, int threads)
        {
            box.Write("members.csv", "beta,sigma\n" + string.Join('\n', members));
            Scenario scenario = Scenario.Load(
                box.Write("s.toml", Varied),
                new ScenarioOptions { Settings = ["profiles=none"] }
            );
            return Sweep
                .Simulate(
                    scenario,
                    new RunOptions
                    {
                        Device = Solve.Device ?? "cpu",
                        Threads = threads,
                        Precision = precision,
                    }
                )
                .ToDictionary(
                    member => member.Parameter("beta"),
                    member => (double[])[.. member.Series("force"), member.Step, member.ErrorEstimate]
                );
        }
    }

    [Fact]
    public void PortableVectorsGiveTheBitsOfTheWidest()
    {
        TransientProblem problem = Repository.Load("seicrv", "years=10").Problem;
        Assert.Equal(Run(portable: false), Run(portable: true));

        double[] Run(bool portable)
        {
            using var device = new CpuDevice(1, portable);
            using var ensemble = new Ensemble(problem, [device], single: false, 0, 1, CancellationToken.None);
            return ensemble.Next()!.Output(0).ToArray();
        }
    }

    [Theory]
    [InlineData("source X = k * X^2", "", 5, MemberStatus.NotFinite)]
    [InlineData("source X = -k", "", 5, MemberStatus.Negative)]
    [InlineData("source X = -k", "step = 0.1", 5, MemberStatus.Negative)]
    [InlineData("flow X -> out at k", "step = 0.1", 1e9, MemberStatus.TooFast)]
    [InlineData("flow X -> out at k", "", 1e9, MemberStatus.TooFast)]
    [InlineData("grow X at k", "step = 0.5", 5, MemberStatus.NotConverged)]
    public void AFailedMemberIsMarkedAndLeavesTheOthersAlone(string term, string grid, double bad, MemberStatus cause)
    {
        List<MemberResult> Run(string values) =>
            Solve.All(
                box.Model(
                    $"grid years = 4\ncompartment X\nparameter k = 0\n{term}\ninitial X = 1",
                    $"[grid]\n{grid}\n[sweep]\ndesign = \"grid\"\n[sweep.parameters]\nk = [{values}]"
                )
            );
        List<MemberResult> mixed = Run($"0.01, {bad}, 0.02");
        List<MemberResult> clean = Run("0.01, 0.02");
        Assert.Equal([MemberStatus.Ok, cause, MemberStatus.Ok], mixed.Select(member => member.Status));
        Assert.All(mixed[1].Series("X"), value => Assert.True(double.IsNaN(value)));
        Assert.Equal(clean[0].Series("X"), mixed[0].Series("X"));
        Assert.Equal(clean[1].Series("X"), mixed[2].Series("X"));
    }

    [Fact]
    public void ASeriesOfPureRoundingIsANamedFailure()
    {
        Scenario scenario = box.Model(
            "grid years = 3\ncompartment X, Y\nflow X -> Y at 0.7\noutput noise = X + Y - 1\ninitial X = 1"
        );
        Assert.Equal(MemberStatus.NotConverged, Assert.Single(Solve.All(scenario)).Status);
    }

    [Fact]
    public void SinglePrecisionGivesWayToDoubleWithAWarning()
    {
        List<string> log = [];
        MemberResult Run(double tolerance) =>
            Sweep
                .Simulate(
                    Repository.Load("sei-endemic", $"tolerance={tolerance}"),
                    new RunOptions
                    {
                        Device = "cpu",
                        Precision = Precision.F32,
                        Log = log.Add,
                    }
                )
                .Single();
        double[] exact = Repository.Answers("sei-endemic").GetProperty("series").GetProperty("I").Numbers();
        Solve.Within(1e-4, exact, Run(1e-4).Series("I"));
        Assert.Empty(log);
        Solve.Within(1e-7, exact, Run(1e-7).Series("I"));
        Assert.Contains("f32 rounds too coarsely", Assert.Single(log));
    }

    [Fact]
    public void SinglePrecisionDoesNotDriftOverManySteps()
    {
        Scenario scenario = box.Model(
            "grid age_max = 40, years = 40\ncompartment X over age\nbirth X = 1\nflow X -> out at 0.01\n"
                + "initial X = exp(-0.01 * a)",
            "[grid]\nstep = 0.015625"
        );
        Solve.Within(
            2e-5,
            scenario.Times.Select(_ => 100 * (1 - Math.Exp(-0.4))),
            Solve.All(scenario, Precision.F32)[0].Series("X")
        );
    }

    [Fact]
    public void SinglePrecisionMeetsTheToleranceOnASlowApproachToEquilibrium()
    {
        // Each step adds less than half a unit in the last place, long before the equilibrium is reached.
        Scenario scenario = box.Model(
            "grid years = 2000\ncompartment X, Fast\nsource X = 0.002\nflow X -> out at 0.002\n"
                + "flow Fast -> X at 4\ninitial X = 0.9995",
            "[output]\nevery = 100"
        );
        Solve.Within(
            1e-4,
            scenario.Times.Select(t => 1 - 0.0005 * Math.Exp(-0.002 * t)),
            Solve.All(scenario, Precision.F32)[0].Series("X")
        );
    }
}
