namespace HepBGpu.Tests.Models.Expansion;

/// <summary>Compartments over age and tau, against their solutions along characteristics.</summary>
public sealed class TwoAxesTests
{
    /// <summary>One person a year of each age, of whom a tenth a year enter V and are replaced.</summary>
    private const string Entering = """
        grid age_max = 20, years = 30
        compartment N, R over age
        compartment V over age, tau
        birth N = 1
        initial N = 1
        flow N -> V at 0.1
        source N = 0.1 * N

        """;

    [Fact]
    public void ARateMayDependOnBothAgeAndTau()
    {
        var run = new Exact(
            """
            grid age_max = 2, years = 1
            compartment N over age
            compartment V over age, tau
            birth N = 1
            initial N = 1
            flow N -> V at 0.1
            source N = 0.1 * N
            flow V -> out at 0.2 * tau + 0.1 * a
            """,
            "grid.tolerance = 1e-3\noutput = { every = 0.5, profiles = \"none\" }"
        );
        double Density(double a, double tau) => 0.1 * Math.Exp(-0.05 * tau * tau - 0.1 * a * tau);
        run.Is("V", t => Exact.Integral(tau => Exact.Integral(a => Density(a, tau), tau, 2, 20), 0, t, 20));
    }

    [Fact]
    public void SmoothWaningGivesTotalsWeightsAndProfiles()
    {
        var run = new Exact(
            Entering
                + "flow V -> R at 0.02 * tau\noutput years = integral(tau * V + 0.5 * N)\n"
                + "output young = integral(V, 0, 5)"
        );
        static double Kept(double tau) => 0.1 * Math.Exp(-0.01 * tau * tau);
        run.Is("V", t => Exact.Integral(tau => (20 - tau) * Kept(tau), 0, Math.Min(t, 20)));
        run.Is("R", t => Exact.Integral(tau => (20 - tau) * (0.1 - Kept(tau)), 0, Math.Min(t, 20)));
        run.Is("years", t => 10 + Exact.Integral(tau => tau * (20 - tau) * Kept(tau), 0, Math.Min(t, 20)));
        run.Is("young", t => Exact.Integral(tau => (5 - tau) * Kept(tau), 0, Math.Min(t, 5)));
        run.EndsAs("V", a => Exact.Integral(Kept, 0, a));
    }

    [Fact]
    public void ASweptJumpInTauIsAnEdgeEvenAtTheEnds()
    {
        var run = new Exact(
            Entering + "parameter lasting = 1\nflow V -> R at if(tau < lasting, 0, 0.3)",
            "sweep = { design = \"grid\", parameters.lasting = [0, 3.7, 11, 25] }\n" + "output.series = [\"V\"]"
        );
        foreach ((int member, double lasting) in ((double[])[0, 3.7, 11, 25]).Index())
        {
            double Held(double tau) => 0.1 * (20 - tau) * Math.Exp(-0.3 * Math.Max(0, tau - lasting));
            run.Is(
                "V",
                t =>
                    Exact.Integral(Held, 0, Math.Min(Math.Min(t, 20), lasting))
                    + Exact.Integral(Held, lasting, Math.Min(t, 20)),
                member
            );
        }
    }

    [Theory]
    [InlineData("flow V -> R at tau 4 share 0.75", "", 0.25)]
    [InlineData("compartment W over age, tau\nflow V -> W at tau 4 share 0.5\nflow W -> R at 1", "", 0.5)]
    [InlineData("", "grid.tau_max = 4", 0)]
    public void PeopleLeaveAtAPulseOrAtTheEndOfTau(string lines, string grid, double staying)
    {
        var run = new Exact(Entering + lines, $"{grid}\noutput.profiles = \"none\"");
        static double Entered(double tau) => 0.1 * (20 * tau - tau * tau / 2);
        run.Is("V", t => (1 - staying) * Entered(Math.Min(t, 4)) + staying * Entered(Math.Min(t, 20)));
    }

    [Theory]
    [InlineData(0, 1e-4)]
    [InlineData(0.1, 2e-2)]
    public void AProgrammeThatBeginsOrGrowsLaterReachesAPulseOnTime(double before, double tolerance)
    {
        var run = new Exact(
            $"""
            grid age_max = 40, years = 20
            compartment X
            compartment V over age, tau
            initial X = 1
            source X = if(t < 2006, {before}, 0.3)
            flow X -> V at if(t < 2006, {before}, 0.3) spread a < 10
            flow V -> out at tau 5 share 1
            """,
            $"grid = {{ start = 2000, tolerance = {tolerance} }}\noutput.profiles = \"none\""
        );
        double Entered(double t) => before * Math.Clamp(t - 2000, 0, 6) + 0.3 * Math.Max(0, t - 2006);
        run.Is("V", t => Entered(t) - Entered(t - 5));
    }

    [Fact]
    public void ThoseWhoEnterAtOneAgeOrTimeAreFollowedExactly()
    {
        var run = new Exact(
            """
            grid age_max = 20, years = 12
            compartment A, B, C over age
            compartment U, V, W over age, tau
            birth A, B, C = 1
            initial A, B, C = 1
            vaccinate A -> U at birth share 0.8
            vaccinate B -> V at age 2.5 share 0.8
            vaccinate C -> W at time 1.5 share if(a < 5, 0.8, 0)
            flow U, V, W -> out at if(tau < 3, 0, 0.2 * sqrt(tau - 3 + 1))
            """,
            "grid.tolerance = 1e-7"
        );
        static double Kept(double tau) => 0.8 * Math.Exp(-0.2 / 1.5 * (Math.Pow(Math.Max(1, tau - 2), 1.5) - 1));
        static double Held(double t) => 0.8 * Math.Min(t, 3) + Exact.Integral(Kept, 3, t);
        run.Is("U", Held);
        run.Is("V", Held);
        run.Is("W", t => t < 1.5 ? 0 : 5 * Kept(t - 1.5));
    }

    [Fact]
    public void ABoosterStartsTheClockAgain()
    {
        var run = new Exact(
            """
            grid age_max = 20, tau_max = 7, years = 20
            compartment V over age, tau
            birth V = 1
            flow V -> V at tau 5 share 0.5 restart as boosted
            output fresh = integral(if(tau < 1, V, 0))
            total doses = integral(boosted)
            """,
            "grid.tolerance = 1e-8"
        );
        static double Over(Func<int, double> term) => Enumerable.Range(0, 4).Sum(k => Math.Pow(0.5, k) * term(5 * k));
        run.Is("V", t => Over(start => Math.Clamp(t - start, 0, 5) + 0.5 * Math.Clamp(t - start - 5, 0, 2)));
        run.Is("fresh", t => Over(start => Math.Clamp(t - start, 0, 1)));
        run.Is("doses", t => Over(start => 0.5 * Math.Max(0, t - start - 5)));
    }

    [Fact]
    public void AFirstStateCountsWhereTauIsBelowAge()
    {
        var run = new Exact(
            """
            grid age_max = 10, years = 5
            compartment V, W over age, tau
            initial V = exp(-tau / 4)
            flow V -> W at 0.3
            grow V, W at -0.01 * tau
            output both = integral(V + W)
            """
        );
        double Left(double t) =>
            Exact.Integral(tau => (10 - t - tau) * Math.Exp(-tau / 4 - 0.01 * (tau * t + t * t / 2)), 0, 10 - t);
        run.Is("both", Left);
        run.Is("V", t => Math.Exp(-0.3 * t) * Left(t));
    }

    [Fact]
    public void ARateMayDependOnTheAgeAtEntry() =>
        new Exact(
            Entering + "flow V -> R at 0.01 * (a - tau)",
            "output = { series = [\"V\"], profiles = \"none\" }"
        ).Is("V", t =>
            Exact.Integral(
                tau => Exact.Integral(entry => 0.1 * Math.Exp(-0.01 * entry * tau), 0, 20 - tau, 20),
                0,
                Math.Min(t, 20)
            )
        );

    [Fact]
    public void ARootOfTheAgeAtEntryIsDefinedEverywhere()
    {
        var run = new Exact(
            Entering + "flow V -> R at 0.05 * sqrt(a - tau)",
            "grid.tolerance = 2e-2\noutput = { series = [\"V\"], profiles = \"none\" }"
        );

        // With the age at entry as u², the integrand is smooth.
        run.Is("V", t =>
            Exact.Integral(
                tau =>
                    Exact.Integral(u => 0.2 * u * Math.Exp(-0.05 * u * tau), 0, Math.Sqrt(Math.Max(0, 20 - tau)), 20),
                0,
                Math.Min(t, 20)
            )
        );
    }

    /// <summary>
    /// Where nothing varies with age and nobody reaches its end, the second axis alone must give the same.
    /// </summary>
    [Fact]
    public void AnEpidemicAgreesWithTheSameOverTauAlone()
    {
        const string Epidemic = """
            grid age_max = 40, years = 20
            compartment S over age
            infect S -> I at integral(0.3 * tau * exp(-tau / 3) * I) + 0.001
            flow I -> out at 0.1 + 0.02 * tau
            initial S = if(a < 10, 0.1, 0)
            compartment I over
            """;
        double[] expected = new Exact(Epidemic + " tau", "grid.tolerance = 1e-7").Members[0].Series("I");
        new Exact(Epidemic + " age, tau").Is("I", t => expected[(int)t]);
    }

    [Fact]
    public void EveryWayInAndOutKeepsPeople()
    {
        var run = new Exact(
            """
            grid age_max = 30, years = 6
            strata sex = f, m
            compartment X by sex
            compartment V, W over age, tau by sex
            compartment S over age by sex
            compartment C over tau by sex
            initial X = 1
            flow X -> V at 0.3 spread exp(-a) * (a < 9)
            flow X -> W at 0.2 restart
            flow X -> V at time 1 share 0.2 spread a < 5
            flow V -> W at 0.02 * tau restart
            flow V -> W at age 3 share 0.1 * exp(-tau)
            flow W -> S at 0.1 * exp(-tau / 5)
            flow W -> C at 0.1 restart
            flow W -> X at if(m, 0.01, 0.02) * tau
            flow S -> V at 0.1 * W
            output everyone = sum(X + integral(V + W + S) + integral(C))
            """,
            "grid.tolerance = 1e-3\noutput.series = [\"everyone\", \"V\"]\noutput.profiles = \"none\""
        );
        Assert.All(run.Members[0].Series("everyone"), everyone => Assert.Equal(2, everyone, 1e-4));
        Assert.InRange(run.Members[0].Series("V")[^1], 0.5, 2);
    }

    [Theory]
    [InlineData("grid.step = 0.25", Precision.F64)]
    [InlineData("grid.tolerance = 1e-3", Precision.F64)]
    [InlineData("grid.tolerance = 1e-3", Precision.F32)]
    public void TheEstimateHoldsTheErrorInTau(string grid, Precision precision)
    {
        using var sandbox = new Sandbox();
        Scenario scenario = sandbox.Model(
            Entering + "flow V -> out at 0.3 * sin(tau / 2)^2",
            grid + "\noutput = { series = [\"V\"], profiles = \"none\" }"
        );
        MemberResult run = Solve.All(scenario, precision)[0];
        static double Held(double tau) => 0.1 * (20 - tau) * Math.Exp(-0.15 * (tau - Math.Sin(tau)));
        Assert.InRange(run.ErrorEstimate, 0, 1e-2);
        Solve.Within(
            run.ErrorEstimate,
            scenario.Times.Select(t => Exact.Integral(Held, 0, Math.Min(t, 20))),
            run.Series("V")
        );
    }

    [Fact]
    public void SharesThatMeetByChanceAndPassOneAreNoSolution()
    {
        using var sandbox = new Sandbox();
        Scenario scenario = sandbox.Model(
            """
            grid age_max = 20, years = 20
            compartment V over age, tau
            birth V = 1
            flow V -> out at tau 2 share 0.8
            flow V -> out at age 2 share 0.8
            """
        );
        Assert.Equal(MemberStatus.Negative, Solve.All(scenario)[0].Status);
    }

    [Fact]
    public void OnlyWhatIsDeclaredIsInTheResults()
    {
        using var sandbox = new Sandbox();
        Scenario scenario = sandbox.Model(Entering);
        Assert.Equal(["N", "R", "V"], scenario.Series);
        Assert.Equal(["N", "R", "V"], scenario.Problem.Output.Profiled.Select(compartment => compartment.Name));
    }

    [Theory]
    [InlineData("compartment W over age and tau", "over age, tau")]
    [InlineData("source V = 1", "takes no source")]
    [InlineData("flow V -> R at tau * V", "integral(infectivity * I, tau)")]
    [InlineData("output x = integral(tau * V * V)", "integral(infectivity * I, tau)")]
    [InlineData("output x = integral(tau * (V + N))", "multiplies that compartment alone")]
    [InlineData("output x = integral(integral(N, tau))", "takes compartments over age and tau")]
    [InlineData("flow N -> R at tau", "cannot vary with time since infection")]
    [InlineData("compartment C over tau\nflow V -> C at 1", "End the line with 'restart'")]
    [InlineData("compartment C over tau\nflow V -> R at C", "over tau alone")]
    [InlineData("compartment X\nflow X -> V at 1", "at what age people enter V")]
    [InlineData("flow V -> R at a - 2 * tau", "at a = 0.625 at tau = 0.625")]
    [InlineData("flow V -> R at floor(10 * tau)", "fewer jumps in tau")]
    public void AMistakeIsNamed(string lines, string expected) =>
        Assert.Contains(expected, Exact.Refusal(Entering + lines));
}
