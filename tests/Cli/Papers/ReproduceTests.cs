using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using HepBGpu.Analysis.Bifurcation;
using HepBGpu.Analysis.Papers;
using HepBGpu.Analysis.States;
using HepBGpu.Cli.Papers;
using HepBGpu.Scenarios;

namespace HepBGpu.Tests.Cli.Papers;

public sealed class ReproduceTests : IDisposable
{
    private readonly Sandbox box = new();
    private readonly PaperScenarios papers = new(CancellationToken.None);

    public void Dispose() => box.Dispose();

    [Fact]
    public void ThePageSetsPrintedFiguresBesideTheIndependentlyComputedOnes()
    {
        Assert.Equal(0, Sandbox.Hepb("reproduce", "-o", box["new/papers"]).Status);
        string page = File.ReadAllText(box["new/papers/README.md"]);
        double[] Row(string name) =>
            [
                .. Regex
                    .Match(page, $@"^\| {Regex.Escape(name)} \| (.*) \|$", RegexOptions.Multiline)
                    .Groups[1]
                    .Value.Split(" | ")
                    .Select(cell =>
                        double.TryParse(cell, CultureInfo.InvariantCulture, out double value) ? value : double.NaN
                    ),
            ];

        Assert.Equal([2.20, 12.63, 405.83], Row("Table 2, printed")[..3]);
        Solve.Within(1e-5, Repository.Answers("sei-free").Number("r0"), Row("Table 1, computed")[0]);
        Solve.Within(1e-5, Repository.Answers("sei-endemic").Number("r0"), Row("Table 2, computed")[0]);
        Solve.Within(
            1e-5,
            Repository.Answers("sei-endemic").GetProperty("endemic")[0].Number("I"),
            Row("Table 2, computed")[2]
        );
        Assert.All(Row("computed").Index(), r0 =>
            Solve.Within(1e-6, Repository.Answers($"vertical-{r0.Index + 1}").Number("r0"), r0.Item)
        );
        Assert.All(Row("printed").Zip(Row("by a sum over whole years")), pair =>
            Solve.Within(1e-3, pair.First, pair.Second)
        );
        Solve.Within(
            1e-3,
            Repository.Answers("slicr-bistable").GetProperty("fold").Number("beta"),
            Row("the scenario")[2]
        );
        Assert.Equal(double.NaN, Row("q = 0.3")[2]);
        Solve.Within(
            1e-3,
            Repository.Answers("vaccinate-one-age").GetProperty("optimum").Number("cost"),
            Row("I, target 2.8")[3]
        );
        Assert.Equal(Row("least cost")[4], Row("Niger's ages")[4]);
        Assert.InRange(Row("least cost")[3], 0, Row("Niger's ages")[3]);

        // Each figure that the page links to is there, and in the copy under results/.
        string[] linked = [.. Regex.Matches(page, @"\]\(figures/(.*)\)").Select(link => link.Groups[1].Value).Order()];
        Assert.Equal(
            linked,
            Directory.GetFiles(Repository.Find("results", "papers", "figures")).Select(Path.GetFileName).Order()
        );
        Assert.All(linked, name =>
            Assert.Contains(XElement.Load(box[$"new/papers/figures/{name}"]).Descendants(), element =>
                element.Name.LocalName == "path"
            )
        );
        Assert.Equal(linked.Length, Regex.Count(File.ReadAllText(box["new/papers/index.html"]), "<figure>"));
        Assert.Equal(
            Row("computed")[1],
            Sandbox
                .Hepb("analyze", box["new/papers/scenarios/vertical-2.toml"], "--only", "r0", "--json")
                .Json.Number("r0"),
            1e-6
        );
    }

    [Fact]
    public void NothingIsReplacedWithoutForce()
    {
        Directory.CreateDirectory(box["figures"]);
        box.Write("figures/niger.png", "precious");
        string[] command = ["reproduce", "-o", box.Folder, "--paper", "seicrv", "--format", "png"];
        Assert.Contains("--force", Sandbox.Hepb(command).Error);
        Assert.Equal(
            "precious",
            File.ReadAllText(Assert.Single(Directory.GetFiles(box.Folder, "*", SearchOption.AllDirectories)))
        );
        Assert.Contains("it is a file", Sandbox.Hepb("reproduce", "-o", box["figures/niger.png"]).Error);
        Assert.Equal(0, Sandbox.Hepb([.. command, "--force"]).Status);
        Assert.Equal("PNG"u8, File.ReadAllBytes(box["figures/niger.png"]).AsSpan(1, 3));
    }

    [Fact]
    public void TheFunctionalHasThePapersDerivativeOnlyWithTheWeightFromTheEquations()
    {
        Study study = papers.Load(
            "sei-endemic",
            "epsilon=0.02",
            "mu_i=0.1",
            "beta_i=3e-4",
            "initial.I=200",
            "years=20",
            "every=0.25",
            "age_every=0.125"
        );
        MemberAnalysis analysis = study.Analyse(Depth.States);
        (Scenario scenario, MemberResult member) = papers.Run(study);
        var orbit = new SeiOrbit(scenario, member, analysis.Free!, isEndemic: false);
        const int Time = 40;

        // dV/dt = -∫ w S_F (y - 1) ∂a ln y da + κ μ_I (R0 - 1) I, and (y - 1) ∂a ln y = ∂a G(y).
        double Mismatch(Func<double, double> worth) =>
            (orbit.Lyapunov(Time + 1, worth) - orbit.Lyapunov(Time - 1, worth))
                / 0.5
                / (
                    5 * 0.1 * (analysis.R0 - 1) * orbit.I[Time]
                    - Enumerable
                        .Range(0, orbit.Ages.Length - 1)
                        .Sum(age =>
                            worth(orbit.Ages[age] + 0.0625)
                            * 10
                            * Math.Exp(-0.018 * (orbit.Ages[age] + 0.0625))
                            * ((orbit.Ratio(Time, age) + orbit.Ratio(Time, age + 1)) / 2 - 1)
                            * orbit.Slope(Time, age)
                            * 0.125
                        )
                )
            - 1;
        Assert.InRange(Mismatch(orbit.Form.Worth), -2e-3, 2e-3);
        Assert.InRange(Math.Abs(Mismatch(orbit.Form.ExchangedWorth)), 0.1, 100);
    }

    [Fact]
    public void TheSignsAreThoseOfThePapersOwnExpressions()
    {
        SeiOrbit orbit = new SeiCase(papers, "vertical-3").Orbit;
        var signs = new SignChecks(orbit, orbit, floor: 0);
        for (int time = 5; time < 100; time += 3)
        {
            for (int age = 1; age < 120; age += 7)
            {
                double x = orbit.I[time] * orbit.SteadyE / (orbit.SteadyI * orbit.E[time]);
                double y = orbit.Ratio(time, age);
                Assert.Equal(
                    Math.Sign(SeiOrbit.G(x * y) + SeiOrbit.G(1 / x) - SeiOrbit.G(y)),
                    signs.Inequality(time, age)
                );
                double slope =
                    Math.Log(orbit.S[time][age + 1] / orbit.S[time][age]) / 0.5 + 0.009 + 0.031 * orbit.SteadyI;
                Assert.Equal(Math.Sign((y + orbit.Ratio(time, age + 1) - 2) * slope), signs.Transport(time, age));
            }
        }
    }

    [Fact]
    public void NumericalErrorDoesNotRefuteASignThatTheClosedFormGives()
    {
        // y = exp(-β ∫ I) along a cohort, so y < 1, and ∂a ln y = -β I(t - a) for those born since the start.
        var free = new SeiCase(papers, "sei-free");
        (int Time, int Age)[] cells =
        [
            .. Enumerable
                .Range(0, free.Orbit.Times.Length)
                .SelectMany(time => Enumerable.Range(0, free.Orbit.Ages.Length - 1).Select(age => (time, age))),
        ];
        Assert.All(cells, cell =>
        {
            double born = free.Orbit.Times[cell.Time] - free.Orbit.Ages[cell.Age];
            Assert.InRange(free.Signs.Transport(cell.Time, cell.Age), born is > 1 and < 10 ? 1 : 0, born > 0 ? 1 : 0);
        });
    }

    [Fact]
    public void NigersForceIsHeldFixed()
    {
        // Without waning or carriers' deaths, S' = b - (b + 0.2 + psi) S along a cohort.
        (Scenario scenario, MemberResult member) = papers.Run(
            papers.Load("niger", "phi=0", "mu1=0", "age_max=20", "years=21")
        );
        const double Loss = 0.0461 + 0.2 + 0.032;
        const double Level = 0.0461 / Loss;
        Solve.Within(
            1e-4,
            scenario.Ages.Select(age => Level + (1 - Level) * Math.Exp(-Loss * age)),
            member.Profiles("S")[^1]
        );
    }

    [Fact]
    public void CountingCrossingsOfGAgreesWithSolvingEachCell()
    {
        Study study = papers.Load("slicr");
        ParameterRange beta = new("beta", 0.4, 3.2);
        ParameterRange v = new("v", 0, 0.8);
        RegionMap solved = RegionMap.Of(study, beta, v, 3, null, papers.Parallel);
        Assert.Equal([0, 2, 1], solved.States[^1]);
        Assert.Equal(
            solved.States,
            TransmissionMap.Of(study, [.. solved.Values(beta).Select(value => value / 1.5)], v, 3, papers.Parallel)
        );
    }
}
