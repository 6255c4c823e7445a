namespace HepBGpu.Tests.Solver;

/// <summary>The length of the axis of tau, pulses on it, and values at one position, against closed forms.</summary>
public sealed class SecondAxisTests
{
    private const string Cohort = """
        grid age_max = 4, years = 6
        compartment N over age
        birth N = exp(0.1 * t)
        initial N = exp(-0.4 * a)
        flow N -> out at 0.3

        """;

    [Fact]
    public void EachAxisHasItsOwnLengthAndPulses()
    {
        var run = new Exact(
            """
            grid age_max = 2, tau_max = 3, years = 4
            compartment N, V over age
            compartment C, T over tau
            birth N, C = 1
            flow N -> V at age 0.5 share 0.5
            flow C -> T at tau 2.25 share 0.75 as treated
            total started = integral(treated)
            output late = at(T, 2.5) + at(V, 0.75)
            """,
            "output.profiles = \"none\""
        );
        run.Is("V", t => 0.5 * Math.Clamp(t - 0.5, 0, 1.5));
        run.Is("T", t => 0.75 * Math.Clamp(t - 2.25, 0, 0.75));
        run.Is("C", t => Math.Min(t, 2.25) + 0.25 * Math.Clamp(t - 2.25, 0, 0.75));
        run.Is("started", t => 0.75 * Math.Max(0, t - 2.25));
        run.Is("late", t => (t > 2.5 ? 0.75 : 0) + (t > 0.75 ? 0.5 : 0));
    }

    [Theory]
    [InlineData(0.5, 80)]
    [InlineData(30, 5)]
    public void ProfilesAndBreaksReachTheEndOfTheAxis(double tauMax, double ageMax)
    {
        var run = new Exact(
            $"""
            grid age_max = {ageMax}, years = 40
            compartment C over tau
            birth C = 1
            flow C -> out at if(tau < {0.9 * tauMax}, 0, {10 / tauMax})
            """,
            $"grid = {{ tau_max = {tauMax}, tolerance = 1e-6 }}"
        );
        double Past(double tau) => Math.Max(0, Math.Min(tau, tauMax) / tauMax - 0.9);
        run.Is("C", t => Math.Min(t, 0.9 * tauMax) + tauMax / 10 * (1 - Math.Exp(-10 * Past(t))));
        run.EndsAs("C", tau => Math.Exp(-10 * Past(tau)), overTau: true);
    }

    [Fact]
    public void TheFileHasTheCoordinatesOfTau()
    {
        using var sandbox = new Sandbox();
        sandbox.Write(
            "model.hepb",
            "grid age_max = 20, tau_max = 5, years = 1\ncompartment C over tau\ninitial C = tau"
        );
        string scenario = sandbox.Write("s.toml", "model = \"model.hepb\"\noutput.profiles = [0]");
        Assert.Equal(0, Sandbox.Hepb("run", scenario, "-o", sandbox["out.h5"], "--device", "cpu").Status);
        Assert.EndsWith(
            "4.75,0,4.75\n0,0,5,0,5\n",
            Sandbox.Hepb("export", sandbox["out.h5"], "--by", "tau").Output.ReplaceLineEndings("\n")
        );
    }

    [Fact]
    public void ARateIsCheckedOverItsOwnAxis()
    {
        const string Model = "grid age_max = 5\ncompartment C over tau\nflow C -> out at 8 - tau";
        Assert.Contains("at tau = 10", Exact.Refusal(Model, "grid.tau_max = 10"));
    }

    [Fact]
    public void ASweptPulseMaySendPeopleBackToTheStart()
    {
        var run = new Exact(
            """
            grid tau_max = 10, years = 8
            compartment C over tau
            compartment R
            parameter wait = 1
            birth C = 1
            flow C -> C at tau wait share 0.5 restart
            flow C -> R at tau (wait) share 0.5
            """,
            "sweep = { design = \"grid\", parameters.wait = [1.7, 3.1] }"
        );
        foreach ((int member, double wait) in ((double[])[1.7, 3.1]).Index())
        {
            run.Is("R", t => Enumerable.Range(1, 8).Sum(k => Math.Pow(0.5, k) * Math.Max(0, t - k * wait)), member);
        }
    }

    [Fact]
    public void AValueIsTakenAtAnyAgeWithBothEnds()
    {
        var run = new Exact(
            Cohort
                + "parameter x = 1\nlet weighted = a * N + 1\nrate r = a^2\n"
                + "output at_x = at(N, x)\noutput both = at(weighted, 2) * at(r, 3)",
            "grid.tolerance = 1e-6\nsweep = { design = \"grid\", parameters.x = [0, 1.3, 4] }"
        );
        foreach ((int member, double age) in ((double[])[0, 1.3, 4]).Index())
        {
            run.Is("at_x", t => Math.Exp(0.1 * t - 0.4 * age), member);
            run.Is("both", t => 9 * (2 * Math.Exp(0.1 * t - 0.8) + 1), member);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4)]
    public void AnEndIsNotLostInSinglePrecision(double age)
    {
        using var sandbox = new Sandbox();
        Scenario scenario = sandbox.Model($"{Cohort}output x = at(N, {age})", "grid.tolerance = 1e-3");
        Solve.Within(
            1e-3,
            scenario.Times.Select(t => Math.Exp(0.1 * t - 0.4 * age)),
            Solve.All(scenario, Precision.F32)[0].Series("x")
        );
    }

    [Theory]
    [InlineData(Precision.F64)]
    [InlineData(Precision.F32)]
    public void AnOutputAtTheMomentThatAFrontArrivesShowsThoseBehindIt(Precision precision)
    {
        using var sandbox = new Sandbox();
        Scenario scenario = sandbox.Model(
            """
            grid age_max = 80, years = 30
            compartment N over age
            birth N = if(t < 10, 1, 3)
            initial N = if(a < 2, 2, 4)
            flow N -> out at 0.1
            output x = at(N, 5)
            """,
            "output.profiles = \"none\""
        );
        Solve.Within(
            1e-4,
            scenario.Times.Select(t =>
                (
                    t < 3 ? 4
                    : t < 5 ? 2
                    : t < 15 ? 1
                    : 3
                ) * Math.Exp(-0.1 * Math.Min(t, 5))
            ),
            Solve.All(scenario, precision)[0].Series("x")
        );
    }

    /// <summary>With births of e^0.6 at(N, 1.5) and deaths at 0.3, the population grows at 0.1.</summary>
    [Fact]
    public void AValueMayFeedBack() =>
        new Exact(Cohort.Replace("exp(0.1 * t)", "exp(0.6) * at(N, 1.5)", StringComparison.Ordinal)).Is("N", t =>
            Math.Exp(0.1 * t) * (1 - Math.Exp(-1.6)) / 0.4
        );

    [Theory]
    [InlineData("output x = at(N, 5)", "Keep it from 0 to age_max, 4")]
    [InlineData("output x = at(N, t)", "at one fixed position")]
    [InlineData("compartment C over tau\noutput x = at(N + C, 1)", "both age and tau")]
    [InlineData("output x = N(2)", "a value at one age is at(N, 5)")]
    [InlineData("flow N -> out at age 1 share 0.5 as gone\noutput x = at(gone, 1)", "holds a pulse")]
    [InlineData("flow N -> out at tau 1 share 0.5", "N does not record tau")]
    [InlineData("compartment C over tau\nflow C -> out at tau 4 share 0.5", "before tau_max, 4")]
    [InlineData("compartment C over tau\nflow C -> out at tau 0 share 0.5", "after tau = 0")]
    [InlineData("compartment C over tau\nflow C -> out at tau 2", "'at tau 5 share 0.9'")]
    public void AMistakeIsNamed(string line, string expected) =>
        Assert.Contains(expected, Exact.Refusal(Cohort + line));
}
