namespace HepBGpu.Tests.Solver;

public sealed class SchemeTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    /// <summary>
    /// With constant rates and nobody reaching age_max, the totals obey the logistic equation. The mesh in age narrows
    /// with the step down to about 1/24, and its error falls faster.
    /// </summary>
    [Theory]
    [InlineData("", "I", "1", 8, 4.2)]
    [InlineData("over age", "integral(I)", "exp(-(a - 24)^2 / 16) / sqrt(16 * pi)", 4, double.PositiveInfinity)]
    public void ASmoothCoupledModelConvergesAtFourthOrder(
        string axis,
        string infected,
        string shape,
        int fewest,
        double highest
    )
    {
        string model = $"""
            grid age_max = 64, years = 8
            compartment S, I {axis}
            infect S -> I at 2 * {infected}
            flow I -> S at 0.5
            initial S = 0.99 * {shape}
            initial I = 0.01 * {shape}
            """;
        double[] errors =
        [
            .. ((int[])[fewest, 2 * fewest, 4 * fewest]).Select(steps =>
            {
                Scenario scenario = box.Model(model, $"[grid]\nstep = \"1/{steps}\"");
                return Solve.Error(
                    scenario.Times.Select(t => 0.75 / (1 + 74 * Math.Exp(-1.5 * t))),
                    Solve.One(scenario).Series("I")
                );
            }),
        ];
        Assert.All(errors.Zip(errors.Skip(1), (coarse, fine) => Math.Log2(coarse / fine)), order =>
            Assert.InRange(order, 3.8, highest)
        );
    }

    [Fact]
    public void ThePublishedModelConvergesAtBetterThanThirdOrder()
    {
        double[] exact = Repository.Answers("seicrv").GetProperty("series").GetProperty("C").Numbers();
        double[] errors =
        [
            .. ((int[])[6, 12]).Select(steps =>
                Solve.Error(exact, Solve.One(Repository.Load("seicrv", $"step=1/{steps}", "profiles=none")).Series("C"))
            ),
        ];
        Assert.InRange(Math.Log2(errors[0] / errors[1]), 3.5, 5.5);
    }

    [Theory]
    [InlineData("1/5")]
    [InlineData("1/8")]
    [InlineData("1/16")]
    public void AFixedStepRecordsAnEstimateThatBoundsItsError(string step)
    {
        MemberResult result = Solve.One(Repository.Load("seicrv", $"step={step}", "series=[\"force\"]"));
        double error = Solve.Error(
            Repository.Answers("seicrv").GetProperty("series").GetProperty("force").Numbers(),
            result.Series("force")
        );
        Assert.Equal(step, $"1/{Math.Round(1 / result.Step)}");
        Assert.InRange(result.ErrorEstimate, error, 100 * error);
    }

    [Theory]
    [InlineData("seicrv", "S E I C R V", 80)]
    [InlineData("slicr", "S L I C R", 70)]
    public void ProportionsSumToOneEvenOnACoarseGrid(string model, string compartments, double ageMax)
    {
        MemberResult result = Solve.One(Scenario.Parse($"model = \"{model}\"\n[grid]\nstep = 0.125\nyears = 100"));
        string[] names = compartments.Split(' ');
        Solve.Within(
            1e-12,
            Enumerable.Repeat(ageMax, 101),
            [.. Enumerable.Range(0, 101).Select(time => names.Sum(name => result.Series(name)[time]))]
        );
        Assert.All(Enumerable.Range(0, (int)ageMax + 1), age =>
            Assert.Equal(1, names.Sum(name => result.Profiles(name)[100][age]), 1e-12)
        );
    }

    [Fact]
    public void FlowsBetweenEveryKindOfCompartmentConservePeople()
    {
        Scenario scenario = box.Model(
            """
            grid age_max = 64, years = 10
            compartment S, V over age
            compartment I, C over tau
            compartment R, Q
            integral force = 0.02 * tau * exp(-tau) * I + 0.001 * R
            output all = integral(S + V) + integral(I + C) + R + Q
            birth S = 3
            vaccinate S -> V at birth share 0.4
            infect S -> I at force * exp(-a / 9)
            flow I -> C at 0.3 restart
            flow I -> C at 0.1
            flow C, V -> R at 0.2
            flow R -> Q at 0.5
            flow Q -> I at 0.1
            flow Q -> S at 0.3 spread if(a < 8, a, 0)
            flow C -> V at 0.1 spread if(a < 16, 1, 0)
            initial S = if(a < 16, 5, 0)
            initial R = 20
            """,
            "[grid]\nstep = 0.125"
        );
        Solve.Within(1e-9, scenario.Times.Select(t => 100 + 3 * t), Solve.One(scenario).Series("all"));
    }

    [Theory]
    [InlineData("sei-endemic")]
    [InlineData("sei-free")]
    [InlineData("seicrv")]
    [InlineData("vertical-1")]
    [InlineData("vertical-2")]
    [InlineData("vertical-3")]
    public void SeriesMatchTheReference(string name)
    {
        MemberResult result = Solve.One(Repository.Load(name));
        Assert.All(Repository.Answers(name).GetProperty("series").EnumerateObject(), series =>
            Solve.Within(1e-4, series.Value.Numbers(), result.Series(series.Name))
        );
    }

    [Theory]
    [InlineData(Precision.F64)]
    [InlineData(Precision.F32)]
    public void TheBenchmarksMembersMatchTheReference(Precision precision)
    {
        var answers = Repository.Answers("benchmark").GetProperty("members").EnumerateArray().ToList();
        List<MemberResult> members =
        [
            .. Sweep
                .Simulate(
                    Repository.Load("benchmark"),
                    new RunOptions { Device = Solve.Device ?? "cpu", Precision = precision }
                )
                .Take(answers.Count),
        ];
        Assert.All(answers, (answer, member) =>
            Assert.All(answer.EnumerateObject(), series =>
                Solve.Within(1e-4, series.Value.Numbers(), members[member].Series(series.Name))
            )
        );
    }

    [Theory]
    [InlineData("sei-endemic", 3000)]
    [InlineData("infection-age", 5000)]
    [InlineData("vertical-3", 3000)]
    [InlineData("slicr-bistable", 800)]
    [InlineData("slicr-vertical", 800)]
    [InlineData("seicrv", 500)]
    public void EachModelSettlesOnItsEndemicState(string name, int years)
    {
        MemberResult result = Solve.One(
            Repository.Load(name, $"years={years}", "every=10", "tolerance=1e-5", "profiles=none")
        );
        Assert.All(Repository.Answers(name).GetProperty("endemic").EnumerateArray().Last().EnumerateObject(), total =>
        {
            double[] series = result.Series(total.Name);
            Assert.Equal(total.Value.GetDouble(), series[^1], 2e-5 * series.Max());
        });
    }

    [Fact]
    public void TheToleranceHoldsThroughSharpOutbreaks()
    {
        static Scenario Outbreaks(double tolerance) =>
            Scenario.Parse(
                $$"""
                model = "sei-infection-age"
                grid = { years = 70, tolerance = {{tolerance}} }
                parameters.beta_e = "contact * tau * exp(-tau)"
                sweep.design = "sobol"
                sweep.members = 8
                sweep.parameters = { contact = { min = 0.005, max = 0.1 }, gamma_e = { min = 0.5, max = 4 } }
                """
            );

        // What the reference may itself be off by is taken from the allowance.
        const double Reference = 1e-5;
        List<MemberResult> expected = Solve.All(Outbreaks(Reference));
        foreach (double tolerance in (double[])[1e-2, 1e-3, 1e-4])
        {
            Scenario scenario = Outbreaks(tolerance);
            Assert.All(Solve.All(scenario).Zip(expected), pair =>
                Assert.All(scenario.Series, name =>
                    Solve.Within(tolerance - Reference, pair.Second.Series(name), pair.First.Series(name))
                )
            );
        }
    }
}
