namespace HepBGpu.Tests.Models;

/// <summary>Everyone dies at one rate, so the people of each age are 100 e^(-a/10) whatever their status.</summary>
public sealed class DoseCountTests
{
    private const string Model = """
        grid age_max = 20, years = 6
        compartment S, I, V over age
        birth S = 100
        initial S = 100 * exp(-a / 10)
        infect S -> I at 0.3
        flow S, I, V -> out at 0.1
        vaccinate S -> V at age 1 share 0.5
        output given = integral(doses(S) * (S + I + V))
        total total_given = given

        """;

    private const string Pulses = "[vaccination]\nefficacy = 0.6\npulses = ";

    [Fact]
    public void WithoutDosesNothingIsCountedOrAddedToTheModel()
    {
        using var box = new Sandbox();
        const string Off = "probability c = 0\nvaccinate S -> V at time 3 share c doses 3 * c";
        Assert.True(box.Model(Model + Off).Study.Model.FindSeries("given")!.Value.Is(0));
    }

    [Theory]
    [InlineData("age = 5", 5)]
    [InlineData("weeks = 26", 0.5)]
    [InlineData("age = 1", 1)]
    [InlineData("age = 0", 0)]
    [InlineData("age = 25", double.PositiveInfinity)]
    public void APulseAtAnAgeUsesItsCoverageOfEveryone(string moment, double age)
    {
        var run = new Exact(Model, $"{Pulses}[{{ {moment}, coverage = 0.8 }}, {{ age = 2, coverage = 0.1 }}]");
        double yearly = 0.8 * People(age) + 0.1 * People(2);
        run.Is("given", _ => yearly);
        run.Is("total_given", t => yearly * t);
    }

    [Fact]
    public void TheAgeMayBeSwept()
    {
        double[] ages = [0, 1, 3.3];
        var run = new Exact(
            Model,
            "sweep = { design = \"grid\", parameters.x = [0, 1, 3.3] }\n"
                + $"{Pulses}[{{ age = \"x\", coverage = 0.4 }}]"
        );
        Assert.All(ages.Index(), age => run.Is("given", _ => 0.4 * People(age.Item), age.Index));
    }

    [Fact]
    public void CampaignsOfTheModelAndTheScenarioShowInTheTotal()
    {
        var run = new Exact(
            Model + "let c = if(a < 5, 0.7, 0)\nvaccinate S -> V at time 1.5 share 0.9 * c doses 3 * c as caught",
            $"{Pulses}[{{ time = 4, coverage = \"if(a >= 5 and a < 15, 0.8, 0)\" }}]"
        );
        run.Is("given", _ => 0);
        run.Is("total_given", t => (t > 1.5 ? 2.1 * Between(0, 5) : 0) + (t >= 4 ? 0.8 * Between(5, 15) : 0));
    }

    [Fact]
    public void FrozenRatesKeepOnlyThePulsesAtAges() =>
        new Exact(
            Model,
            $"grid.freeze = 2\n{Pulses}[{{ time = 4, coverage = 0.5 }}, {{ age = 5, coverage = \"t / 10\" }}]"
        ).Is("total_given", t => 0.2 * People(5) * t);

    [Fact]
    public void AVaccinationAtARateUsesDosesAtARate() =>
        new Exact(Model + "vaccinate S -> V at 0.1 doses 0.4").Is("given", _ => 0.4 * Between(0, 20));

    [Fact]
    public void APulseFromSeveralCompartmentsIsCountedOnceInEachStratum() =>
        new Exact(
            """
            grid age_max = 20, years = 3
            strata sex = female, male
            compartment S, R, V over age by sex
            birth S = if(male, 100, 200)
            initial R = if(male, 100, 200)
            output doses = integral(sum(doses(S) * (S + R + V)))
            """,
            $"{Pulses}[{{ age = 5, coverage = \"if(male, 0.1, 0.7)\" }}]\nfrom = [\"S\", \"R\"]\nto = \"V\""
        ).Is("doses", _ => 150);

    [Fact]
    public void ABoosterIsCountedByTheTimeSinceTheLastDose() =>
        new Exact(
            """
            grid age_max = 10, years = 6
            compartment S, W over age
            compartment V over age, tau
            birth S = 100
            vaccinate S -> V at birth share 0.9
            vaccinate V -> W at tau 2.5 share 0.25 doses 0.5
            total given = integral(doses(V) * V)
            """
        ).Is("given", t => 45 * Math.Max(0, t - 2.5));

    [Fact]
    public void PulsesThatTheModelDoesNotCountAreNamed()
    {
        using var box = new Sandbox();
        box.Write("m.hepb", Model);
        string Warnings(string from)
        {
            string text = $"model = \"m.hepb\"\n{Pulses}[{{ age = 5, coverage = 1 }}]\nto = \"V\"\nfrom = {from}";
            Scenario.Load(box.Write("s.toml", text), new ScenarioOptions { Log = box.Warnings.Add });
            return string.Concat(box.Warnings);
        }
        Assert.Empty(Warnings("[\"I\", \"S\"]"));
        Assert.Contains("s.toml:6:8: the doses of the pulses from I are not counted", Warnings("\"I\""));
    }

    [Fact]
    public void CountingDosesChangesNoAnalysis()
    {
        using var box = new Sandbox();
        string endemic = Model.Replace("at 0.3", "at 0.002 * integral(I)", StringComparison.Ordinal);
        string path = box.Write(
            "s.toml",
            $"model = \"m.hepb\"\n{Pulses}[{{ age = 5, coverage = 0.8 }}, {{ time = 2, coverage = 0.5 }}]\nbudget = 0.5"
        );
        (double, string) Results(string model)
        {
            box.Write("m.hepb", model);
            return (
                Sandbox.Hepb("analyze", path, "--freeze", "1", "--json").Json.Number("r_control"),
                Sandbox.Hepb("vaccinate", path, "--freeze", "1", "--json").Json.ToString()
            );
        }
        Assert.Equal(Results(endemic[..endemic.IndexOf("output", StringComparison.Ordinal)]), Results(endemic));
    }

    [Fact]
    public void AKernelMayStillBeNamedDoses() =>
        new Exact(Model + "let doses = a * a2\noutput X = integral(integral(doses(a, a2)))").Is("X", _ => 200 * 200);

    [Theory]
    [InlineData("flow S -> V at 1 doses 1", "only a vaccination uses doses")]
    [InlineData("vaccinate S -> V at birth share 0.5 doses 1", "Count them from the births")]
    [InlineData("vaccinate S -> V at age 3 share 0.5 doses -1", "the number of doses of S -> V")]
    [InlineData("vaccinate S -> V at age 3 share 0.5 doses many", "unknown name 'many'")]
    [InlineData("vaccinate S -> V at age a share 0.5 doses 1", "a pulse comes at a fixed moment")]
    [InlineData("vaccinate S -> V at 1 doses doses(S)", "passes the limit")]
    [InlineData("output x = integral(doses(S + I))", "The people go outside it")]
    [InlineData("output x = integral(doses(given))", "unknown compartment 'given'")]
    public void MistakesAreRefused(string line, string cause) => Assert.Contains(cause, Exact.Refusal(Model + line));

    private static double People(double age) => 100 * Math.Exp(-age / 10);

    private static double Between(double from, double to) => 10 * (People(from) - People(to));
}
