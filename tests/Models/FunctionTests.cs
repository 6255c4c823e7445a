namespace HepBGpu.Tests.Models;

/// <summary>floor, mod, tanh and rates per day, against closed forms.</summary>
public sealed class FunctionTests
{
    [Fact]
    public void TheyHoldOfTimeOfAgeAndOfTheState()
    {
        var run = new Exact(
            """
            grid age_max = 3, years = 3
            compartment N over age
            compartment X
            parameter width = 1
            birth N = 1
            initial N = 1
            source X = 0.7
            total stairs = floor(t)
            total saw = mod(t, 0.75)
            total smooth = 1 + tanh(t - 1)
            output banded = integral(floor(a / width) * tanh(a / width) * N)
            output of_state = tanh(X)
            output whole = floor(X + 0.05)
            output below = mod(-t - 0.5, 2)
            """,
            "sweep = { design = \"grid\", parameters.width = [1.25] }"
        );
        run.Is("stairs", t => t * (t - 1) / 2);
        run.Is("saw", t => (Math.Floor(t / 0.75) * 0.75 * 0.75 + Math.Pow(t % 0.75, 2)) / 2);
        run.Is("smooth", t => t + Math.Log(Math.Cosh(t - 1) / Math.Cosh(1)));
        run.Is("banded", _ => 1.25 * Math.Log(Math.Pow(Math.Cosh(2.4), 2) / Math.Cosh(2) / Math.Cosh(1)));
        run.Is("of_state", t => Math.Tanh(0.7 * t));
        run.Is("whole", t => Math.Floor(0.7 * t + 0.05));
        run.Is("below", t => t % 2 == 0 ? 1.5 : 0.5);
    }

    [Theory]
    [InlineData("if(mod(t, 1) < 0.001, 100, 0)", 0.1)]
    [InlineData("if(mod(t, 1 / 365) >= 0.9 / 365, 1, 0)", 0.1)]
    [InlineData("if(mod(floor(12 * t), 4) == 1, 1, 0)", 0.25)]
    [InlineData("mod(t, 1 / 52) * 52", 0.5)]
    public void EveryWindowOfASeasonIsFound(string rate, double mean) =>
        new Exact(
            $"grid years = 4\ncompartment X\ninitial X = 1\nflow X -> out at {rate}",
            "grid = { start = 2020, tolerance = 1e-8 }"
        ).Is("X", t => Math.Exp(-mean * (t - 2020)));

    [Fact]
    public void TheStepsOfAFloorInAgeAreEdges()
    {
        var run = new Exact(
            """
            grid age_max = 20, years = 20
            compartment N over age
            birth N = 1
            flow N -> out at 0.05 * floor(sqrt(a))
            """,
            "grid.tolerance = 1e-7"
        );
        static double Alive(double a) => Math.Exp(-0.05 * Enumerable.Range(1, 4).Sum(k => Math.Max(0, a - k * k)));
        run.Is("N", t => Enumerable.Range(0, (int)t).Sum(year => Exact.Integral(Alive, year, year + 1)));
    }

    [Fact]
    public void ASuddenTanhIsNotSteppedOver() =>
        new Exact("grid years = 50\ntotal X = tanh((t - 20.3) / 0.02) - tanh((t - 20.5) / 0.02)").Is("X", t =>
            t > 20 ? 0.4 : 0
        );

    [Theory]
    [InlineData("0.002 per day", 0.7305)]
    [InlineData("1 / 500 per day", 0.7305)]
    [InlineData("0.014 per week", 0.7305)]
    [InlineData("0.1 + 0.05 per month", 0.7)]
    [InlineData("0.7 per year", 0.7)]
    public void ARateMayBePerDayWeekOrMonth(string rate, double yearly)
    {
        const string Decay = "grid years = 3\ncompartment X\ninitial X = 1\nflow X -> out at r\nrate r = ";
        new Exact(Decay + rate).Is("X", t => Math.Exp(-yearly * t));
        new Exact(Decay + "9", $"parameters.r = \"{rate}\"").Is("X", t => Math.Exp(-yearly * t));
    }

    [Theory]
    [InlineData("rate r = 0.01 [1/day] \"loss per day\"", true)]
    [InlineData("rate k = 0.01 [1/day]\nrate r = k per day", false)]
    public void ALabelThatLooksLikeAConversionIsWarnedOf(string lines, bool warns)
    {
        using var box = new Sandbox();
        string scenario = box.Scenario("grid years = 1\ncompartment X\ninitial X = 1\nflow X -> out at r\n" + lines);
        Exit exit = Sandbox.Hepb("run", scenario, "-o", box["out.h5"], "--device", "cpu");
        Assert.Equal(
            (0, warns),
            (exit.Status, exit.Error.Contains("a label converts nothing", StringComparison.Ordinal))
        );
    }

    [Theory]
    [InlineData("rate r = 1 per fortnight", "model.hepb:2:16", "per day, per week, per month")]
    [InlineData("rate r = mod(t)", "model.hepb:2:10", "takes 2 argument(s)")]
    [InlineData("rate r = flor(t)", "unknown function 'flor'", "Did you mean 'floor'")]
    [InlineData("rate r = tanh", "unknown name 'tanh'", "needs brackets")]
    [InlineData("rate r = mod(t, 1e-7)", "steps of this mod", "Use a longer period")]
    public void AMistakeIsNamed(string line, string what, string mend)
    {
        string message = Exact.Refusal("compartment X\n" + line);
        Assert.Contains(what, message);
        Assert.Contains(mend, message);
    }
}
