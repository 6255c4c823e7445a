using HepBGpu.Models.Expressions;
using HepBGpu.Solver.Discretisation;
using MathNet.Numerics.Integration;

namespace HepBGpu.Tests.Solver;

/// <summary>
/// Sharp differences between cohorts, which wide elements smear and which show when those cohorts leave.
/// </summary>
public sealed class SmearingTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void AFastLossThatBeginsAtAnyDateAndEndsAtAnyAgeIsWithinTheTolerance()
    {
        Scenario scenario = box.Model(
            """
            grid age_max = 10, years = 25
            compartment S over age
            parameter boom = 0
            parameter onset = 0
            parameter limit = 0
            parameter loss = 0
            birth S = if(t < boom, 1, 2)
            flow S -> out at if(t > onset and a < limit, loss, 0)
            initial S = 2
            """,
            """
            [sweep]
            design = "random"
            members = 100
            seed = 4
            [sweep.parameters]
            boom = { min = 0, max = 9 }
            onset = { min = 0, max = 3 }
            limit = { min = 0, max = 9 }
            loss = { min = 1, max = 3 }
            """
        );
        Assert.All(Solve.All(scenario), member =>
        {
            (double boom, double onset) = (member.Parameter("boom"), member.Parameter("onset"));
            (double limit, double loss) = (member.Parameter("limit"), member.Parameter("loss"));
            double Alive(double born, double t) =>
                (born > 0 && born < boom ? 1 : 2)
                * Math.Exp(-loss * Math.Max(0, Math.Min(t, born + limit) - Math.Max(onset, born)));
            Solve.Within(
                1e-4,
                scenario.Times.Select(t =>
                    Integrate(born => Alive(born, t), t - 10, t, [0, boom, onset, onset - limit, t - limit])
                ),
                member.Series("S")
            );
        });
    }

    [Fact]
    public void ThoseWhoEnterWhileTheStartSettlesLeaveWithinTheTolerance()
    {
        Scenario scenario = box.Model(
            """
            grid age_max = 60, years = 70
            compartment X
            compartment I over tau
            parameter fall = 1
            initial X = 1
            flow X -> out at fall
            birth I = 1 + 3 * X
            """,
            "sweep = { design = \"random\", members = 100, seed = 4, parameters.fall = { min = 0.5, max = 8 } }"
        );
        Assert.All(Solve.All(scenario), member =>
        {
            double fall = member.Parameter("fall");
            double Entered(double t) => t <= 0 ? 0 : t + 3 * (1 - Math.Exp(-fall * t)) / fall;
            Solve.Within(1e-4, scenario.Times.Select(t => Entered(t) - Entered(t - 60)), member.Series("I"));
        });
    }

    [Fact]
    public void TheToleranceIsAShareOfThePeakThatTheOutputsShow()
    {
        // X peaks at t = 1 / fall, hundreds of times above its first output.
        Scenario scenario = box.Model(
            """
            grid years = 5
            compartment W, X
            parameter fall = 1
            initial W = 1
            flow W -> X at fall
            flow X -> out at fall
            """,
            "output.series = [\"X\"]\n"
                + "sweep = { design = \"random\", members = 100, seed = 4, parameters.fall = { min = 5, max = 12 } }"
        );
        Assert.All(Solve.All(scenario), member =>
        {
            double fall = member.Parameter("fall");
            Solve.Within(1e-4, scenario.Times.Select(t => fall * t * Math.Exp(-fall * t)), member.Series("X"));
        });
    }

    [Fact]
    public void ATableBySingleYearsDoesNotHideTheBandsOfACoarserOne()
    {
        static string Table(int width) =>
            $"{{ age = [{string.Join(',', Enumerable.Range(0, 100 / width).Select(band => band * width))}], "
            + $"value = [{string.Join(',', Enumerable.Range(1, 100 / width).Select(band => band * 1e-3))}] }}";
        Scenario scenario = box.Model(
            "grid age_max = 100\ncompartment S over age\nrate x = 0\nrate y = 0\nbirth S = 1\nflow S -> out at x + y",
            $"parameters = {{ x = {Table(1)}, y = {Table(5)} }}"
        );
        List<double> knots = new Jumps(scenario.Study, scenario.Problem.Program.Written, Varies.Age).MainKnots(1);
        Assert.Superset(Enumerable.Range(1, 19).Select(band => 5.0 * band).Append(1).ToHashSet(), knots.ToHashSet());
        Assert.InRange(knots.Count, 20, 32);
    }

    private static double Integrate(Func<double, double> function, double from, double to, double[] breaks)
    {
        double[] ends = [from, .. breaks.Where(point => point > from && point < to).Order(), to];
        return ends.Zip(ends[1..], (low, high) => GaussLegendreRule.Integrate(function, low, high, 32)).Sum();
    }
}
