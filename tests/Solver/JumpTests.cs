using MathNet.Numerics.Integration;

namespace HepBGpu.Tests.Solver;

/// <summary>Seeded random cases with jumps and fast rates, against the exact solution along characteristics.</summary>
public sealed class JumpTests : IDisposable
{
    private readonly Sandbox box = new();

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 12)];

    public void Dispose() => box.Dispose();

    [Theory]
    [MemberData(nameof(Seeds))]
    public void TheToleranceHoldsAcrossJumpsInAgeTimeAndBirths(int seed)
    {
        var random = new Random(seed);
        double ageMax = 10 + 10 * random.NextDouble();
        double onset = 8 * random.NextDouble();
        double limit = 9 * random.NextDouble();
        double boom = 6 * random.NextDouble();
        double rate = 3 * random.NextDouble();
        double tolerance = Math.Pow(10, -2.5 - 2 * random.NextDouble());
        string values =
            seed % 2 == 0
                ? $"[parameters]\nonset = {onset}\nlimit = {limit}"
                : $"[sweep]\ndesign = \"grid\"\n[sweep.parameters]\nonset = [{onset}]\nlimit = [{limit}]";
        Scenario scenario = box.Model(
            $"""
            compartment S over age
            parameter onset = 0
            parameter limit = 0
            birth S = if(t < {boom}, 1, 3)
            flow S -> out at 0.05 + if(t > onset and a < limit, {rate}, 0)
            initial S = 2
            """,
            $"[grid]\nage_max = {ageMax}\nyears = 25\ntolerance = {tolerance}\n[output]\nprofiles = []\n{values}"
        );

        MemberResult result = Solve.One(scenario);
        Assert.InRange(result.ErrorEstimate, 0, tolerance);
        Solve.Within(tolerance, scenario.Times.Select(Total), result.Series("S"));

        double Total(double t)
        {
            double[] edges =
            [
                .. new[] { 0, ageMax, t, t - boom, t - onset, limit, t - onset + limit }
                    .Where(a => a >= 0 && a <= ageMax)
                    .Order(),
            ];
            return edges
                .Zip(edges.Skip(1), (from, to) => GaussLegendreRule.Integrate(a => Density(a, t), from, to, 32))
                .Sum();
        }

        double Density(double a, double t)
        {
            double born = t - a;
            double exposed = Math.Max(0, Math.Min(t, born + limit) - Math.Max(onset, born));
            return (
                    born < 0 ? 2
                    : born < boom ? 1
                    : 3
                ) * Math.Exp(-0.05 * Math.Min(a, t) - rate * exposed);
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void TheToleranceHoldsForAYearlyTableWithOrWithoutAStrayJump(int seed)
    {
        var random = new Random(seed);
        double[] births = [.. Enumerable.Range(0, 8).Select(_ => 1 + 2 * random.NextDouble())];
        double boom = seed % 3 == 0 ? 6 : 9 * random.NextDouble();
        double tolerance = Math.Pow(10, -2.5 - 1.5 * random.NextDouble());
        Scenario scenario = box.Model(
            "grid age_max = 10, years = 25\ncompartment S over age\nrate b = 1\nrate mu = 0\n"
                + $"birth S = b * if(t < {boom}, 1, 2)\nflow S -> out at mu",
            $$"""
            grid.tolerance = {{tolerance}}
            output = { every = {{(seed % 2 == 0 ? 1 : 0.5)}}, profiles = [] }
            parameters.b = { year = [0, 1, 2, 3, 4, 5, 6, 7], value = [{{string.Join(", ", births)}}] }
            parameters.mu = { age = [0, 3], year = [0, 12], value = [[0.3, 0.1], [0.05, 0.4]] }
            """
        );
        Solve.Within(tolerance, scenario.Times.Select(Total), Solve.One(scenario).Series("S"));

        double Total(double t)
        {
            double[] edges =
            [
                .. Enumerable
                    .Range(0, 26)
                    .Select(year => (double)year)
                    .Concat([boom, t - 3, t - 10, t])
                    .Where(born => born >= Math.Max(0, t - 10) && born <= t)
                    .Order(),
            ];
            return edges
                .Zip(edges.Skip(1), (from, to) => GaussLegendreRule.Integrate(born => Alive(born, t), from, to, 8))
                .Sum();
        }

        double Alive(double born, double t)
        {
            double Span(double from, double to) => Math.Max(0, Math.Min(t, to) - Math.Max(born, from));
            double hazard =
                0.3 * Span(born, Math.Min(born + 3, 12))
                + 0.1 * Span(born + 3, 12)
                + 0.05 * Span(12, born + 3)
                + 0.4 * Span(Math.Max(born + 3, 12), t);
            return births[Math.Min(7, (int)born)] * (born < boom ? 1 : 2) * Math.Exp(-hazard);
        }
    }

    [Theory]
    [InlineData("flow S -> out at if(t > 2 and t <= 7.3, 0.2, 0.1) + if(t >= 5, a / 50, 0) * if(t < 9, 1, 3)")]
    [InlineData(
        "flow S -> out at sqrt(a + if(t < 4, 1, 9)) / 20\nflow S -> out at time 6 share a / 20\n"
            + "flow S -> out at age 2.4 share if(t < 8, 0.1, 0.5)"
    )]
    public void RatesThatStepAgreeWithTheSameTakenAsContinuous(string flows)
    {
        // A power of t that is always 1 makes the same rates look as if they varied all the time.
        Scenario shared = Load(flows);
        Scenario whole = Load(
            flows.Replace("a / 50", "a^(1 + 1e-300 * t) / 50").Replace("sqrt(a", "sqrt(1e-300 * t + a")
        );
        Solve.Within(1e-8, Solve.One(whole).Series("S"), Solve.One(shared).Series("S"));
        Solve.Within(1e-8, Solve.One(whole).Series("young"), Solve.One(shared).Series("young"));

        Scenario Load(string text) =>
            box.Model(
                "grid age_max = 10, years = 16\ncompartment S over age\nbirth S = 1\ninitial S = 1\n"
                    + $"output young = integral(S * exp(-a * if(t <= 3, 1, 2)))\n{text}",
                "grid.step = 0.125"
            );
    }

    [Theory]
    [InlineData(12)]
    [InlineData(52)]
    [InlineData(365)]
    public void AFastStageIsSolved(double fast)
    {
        Scenario scenario = box.Model(
            $"grid age_max = 10, years = 4\ncompartment E, I over age\nbirth E = 1\nflow E -> I at {fast}\n"
                + "flow I -> out at 0.5"
        );
        MemberResult result = Solve.One(scenario);
        Solve.Within(1e-4, scenario.Times.Select(t => (1 - Math.Exp(-fast * t)) / fast), result.Series("E"));
        Solve.Within(
            1e-4,
            scenario.Times.Select(t =>
                fast / (fast - 0.5) * ((1 - Math.Exp(-0.5 * t)) / 0.5 - (1 - Math.Exp(-fast * t)) / fast)
            ),
            result.Series("I")
        );
        Assert.All(result.Profiles("E").SelectMany(profile => profile), value => Assert.InRange(value, -1e-4, 1));
    }

    [Fact]
    public void AFastRateThatComesFromTheStateIsFoundByRetrying()
    {
        Scenario scenario = box.Model(
            "grid years = 2\ncompartment S, I\ninfect S -> I at 365 * I\nflow I -> S at 1\ninitial S, I = 0.5"
        );
        Solve.Within(1e-4, [0.5, 364.0 / 365, 364.0 / 365], Solve.One(scenario).Series("I"));
    }

    [Theory]
    [InlineData("t > 3.3 and t < 3.31")]
    [InlineData("abs(t - 3.305) < 0.005")]
    public void ABriefCampaignIsNotSteppedOver(string window)
    {
        Scenario scenario = box.Model(
            $"grid years = 6\ncompartment S\nflow S -> out at if({window}, 100, 0)\ninitial S = 1"
        );
        Solve.Within(1e-4, scenario.Times.Select(t => t < 3.3 ? 1 : Math.Exp(-1)), Solve.One(scenario).Series("S"));
    }

    [Fact]
    public void AJumpThatTravelsWithACohortIsFollowed()
    {
        Scenario scenario = box.Model(
            "grid age_max = 10, years = 8\ncompartment S over age\nbirth S = 1\n"
                + "flow S -> out at if(t - a > 2.5, 0.4, 0)\ninitial S = 1"
        );
        Solve.Within(
            1e-4,
            scenario
                .Times.Select(t => Math.Max(0, t - 2.5))
                .Select(span => 10 - span + (1 - Math.Exp(-0.4 * span)) / 0.4),
            Solve.One(scenario).Series("S")
        );
    }
}
