using MathNet.Numerics.Integration;

namespace HepBGpu.Tests.Solver;

public sealed class ClosedFormTests : IDisposable
{
    private const string Tight = "[grid]\ntolerance = 1e-7\n";

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void BirthsThatDisagreeWithTheInitialStateLeaveASharpFront()
    {
        Scenario scenario = box.Model(
            "grid age_max = 30, years = 40\ncompartment S over age\nbirth S = 5\nflow S -> out at 0.1\ninitial S = 2",
            Tight + "profile_tolerance = 1e-6"
        );
        MemberResult result = Solve.One(scenario);
        Solve.Within(
            1e-7,
            scenario.Times.Select(t =>
                50 * (1 - Math.Exp(-0.1 * Math.Min(t, 30))) + 2 * Math.Exp(-0.1 * t) * Math.Max(0, 30 - t)
            ),
            result.Series("S")
        );
        Solve.Within(
            1e-6,
            scenario.Ages.Select(a => a <= 12 ? 5 * Math.Exp(-0.1 * a) : 2 * Math.Exp(-1.2)),
            result.Profiles("S")[12]
        );
    }

    [Fact]
    public void ARateWithInfiniteSlopeAtBirthKeepsItsAccuracy()
    {
        Scenario scenario = box.Model(
            "grid age_max = 10, years = 12\ncompartment S over age\nbirth S = 1\nflow S -> out at 0.3 * a^0.455",
            Tight
        );
        static double Survival(double a) => Math.Exp(-0.3 * Math.Pow(a, 1.455) / 1.455);
        MemberResult result = Solve.One(scenario);
        Solve.Within(
            1e-7,
            scenario.Times.Select(t => DoubleExponentialTransformation.Integrate(Survival, 0, Math.Min(t, 10), 1e-13)),
            result.Series("S")
        );
        Solve.Within(1e-5, scenario.Ages.Select(Survival), result.Profiles("S")[^1]);
    }

    [Fact]
    public void AnUnstructuredEpidemicIsLogistic()
    {
        Scenario scenario = box.Model(
            "grid years = 20\ncompartment S, I\ninfect S -> I at 2 * I\nflow I -> S at 0.5\n"
                + "initial S = 0.999\ninitial I = 0.001",
            Tight
        );
        Solve.Within(
            1e-7,
            scenario.Times.Select(t => 0.75 / (1 + 749 * Math.Exp(-1.5 * t))),
            Solve.One(scenario).Series("I")
        );
    }

    [Fact]
    public void RenewalOverTimeSinceInfectionGrowsExponentially()
    {
        Scenario scenario = box.Model(
            "grid age_max = 20, years = 10\ncompartment I over tau\nintegral force = 1.5 * I\n"
                + "birth I = force\nflow I -> out at 1\ninitial I = if(tau < 2, 3, 0)",
            Tight
        );
        Solve.Within(1e-7, scenario.Times.Select(t => 9 * Math.Exp(0.5 * t)), Solve.One(scenario).Series("force"));
    }

    [Theory]
    [InlineData("0.2 * (1 + sin(24 * pi * t))")]
    [InlineData("0.2 * (1 + sin(2 * pi * t))")]
    public void ASeasonThatKeepsStepWithTheOutputsIsNotMissed(string rate)
    {
        // The wave is zero at every whole and half year; its square has a mean of 1/2.
        Scenario scenario = box.Model(
            $"grid years = 5\ncompartment X\nlet r = {rate}\nflow X -> out at r^2 / 0.2\ninitial X = 1"
        );
        Solve.Within(1e-4, scenario.Times.Select(t => Math.Exp(-0.3 * t)), Solve.One(scenario).Series("X"));
    }

    [Theory]
    [InlineData("0.02")]
    [InlineData("k")]
    public void ARateOfAgeAndTimeThatDoesNotFactorIsFollowed(string slope)
    {
        Scenario scenario = box.Model(
            "grid age_max = 8, years = 6\ncompartment S over age\nparameter k = 1\n"
                + $"flow S -> out at 0.1 * exp({slope} * (a + t))\ninitial S = 1",
            Tight + "[sweep]\ndesign = \"grid\"\n[sweep.parameters]\nk = [0.02]"
        );
        static double Total(double t) =>
            GaussLegendreRule.Integrate(
                a => Math.Exp(-2.5 * (Math.Exp(0.02 * (a + t)) - Math.Exp(0.02 * (a - t)))),
                t,
                8,
                20
            );
        Solve.Within(1e-7, scenario.Times.Select(Total), Solve.One(scenario).Series("S"));
    }

    [Fact]
    public void SweptShapesAndInitialStatesAreEachMembersOwn()
    {
        Scenario scenario = box.Model(
            "grid age_max = 20, years = 5\ncompartment S over age\nparameter s = 1\n"
                + "integral seen = exp(-a / s) * S\nflow S -> out at exp(-t / s)\ninitial S = exp(-a / s)",
            Tight + "[sweep]\ndesign = \"grid\"\n[sweep.parameters]\ns = [0.5, 3, 11]"
        );
        Assert.All(Solve.All(scenario), member =>
        {
            double s = member.Parameter("s");
            Solve.Within(
                1e-7,
                scenario.Times.Select(t =>
                    Math.Exp(-s * (1 - Math.Exp(-t / s)) - t / s) * s / 2 * (1 - Math.Exp(-2 * (20 - t) / s))
                ),
                member.Series("seen")
            );
        });
    }

    [Fact]
    public void ANarrowBumpInTheInitialStateIsNotMissed()
    {
        Scenario scenario = box.Model(
            "grid age_max = 80, years = 5\ncompartment S over age\nflow S -> out at 0.1\n"
                + "initial S = exp(-((a - 37.3) / 0.1)^2)",
            "[output]\nprofiles = []"
        );
        Solve.Within(
            1e-4,
            scenario.Times.Select(t => 0.1 * Math.Sqrt(Math.PI) * Math.Exp(-0.1 * t)),
            Solve.One(scenario).Series("S")
        );
    }

    [Fact]
    public void FunctionsOfTheStateAreComputedInTheKernel()
    {
        Scenario scenario = box.Model(
            """
            grid age_max = 4, years = 1
            compartment X, Y, Z, W
            compartment S over age
            source X = exp(-X)
            source Y = sqrt(Y)
            source Z = Z * log(Z)
            source W = sin(W) * cos(0 * W)
            flow S -> out at S^1.5
            initial Y, W, S = 1
            initial Z = 2
            """,
            Tight
        );
        MemberResult result = Solve.One(scenario);
        Solve.Within(1e-7, Math.Log(2), result.Series("X")[1]);
        Solve.Within(1e-7, 2.25, result.Series("Y")[1]);
        Solve.Within(1e-7, Math.Pow(2, Math.E), result.Series("Z")[1]);
        Solve.Within(1e-7, 2 * Math.Atan(Math.Tan(0.5) * Math.E), result.Series("W")[1]);
        Solve.Within(2e-7, 3 * Math.Pow(2.5, -2.0 / 3), result.Series("S")[1]);
    }

    [Fact]
    public void AChainOfSixtyCompartmentsIsPoisson()
    {
        string[] names = [.. Enumerable.Range(0, 60).Select(index => $"X{index}")];
        Scenario scenario = box.Model(
            $"grid age_max = 20, years = 10\ncompartment {string.Join(", ", names)} over age\ninitial X0 = 1\n"
                + string.Join('\n', names.Zip(names.Skip(1), (from, to) => $"flow {from} -> {to} at 2")),
            "[output]\nseries = [\"X15\"]\nprofiles = [10]"
        );
        Solve.Within(
            1e-4,
            scenario.Times.Select(t => t == 0 ? 0 : (20 - t) * MathNet.Numerics.Distributions.Poisson.PMF(2 * t, 15)),
            Solve.One(scenario).Series("X15")
        );
    }
}
