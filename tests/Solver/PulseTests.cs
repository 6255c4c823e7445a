namespace HepBGpu.Tests.Solver;

/// <summary>Pulses against closed forms. S is born at 1 and leaves at 0.3 a year; V keeps whom it gets.</summary>
public sealed class PulseTests : IDisposable
{
    private const string Model = """
        grid age_max = 8, years = 10
        compartment S, V over age
        parameter first = 2
        birth S = 1
        flow S -> out at 0.3
        initial S = exp(-0.3 * a)

        """;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData(2, 0.6)]
    [InlineData(2.3456, 1)]
    [InlineData(0.1, 0.9)]
    [InlineData(0, 0.7)]
    public void APulseAtAnAgeTakesItsShare(double age, double share)
    {
        MemberResult run = Solve.One(
            sandbox.Model(
                Model
                    + $"vaccinate S -> V at age first share {share} as dosed\noutput doses = integral(dosed)\n"
                    + "total given = doses",
                $"parameters.first = {age}\noutput.age_every = 1"
            )
        );
        double flux = share * Math.Exp(-0.3 * age);
        Solve.Within(1e-4, Years(time => flux * Math.Min(time, 8 - age)), run.Series("V"));
        Solve.Within(1e-4, Years(_ => flux), run.Series("doses"));
        Solve.Within(1e-4, Years(time => flux * time), run.Series("given"));
        Solve.Within(1e-4, Enumerable.Range(0, 9).Select(at => at >= age ? flux : 0), run.Profiles("V")[10]);
    }

    [Fact]
    public void AProgrammeThatStartsLaterIsWithinTheToleranceAtAnyAge()
    {
        var random = new Random(4);
        for (int round = 0; round < 6; round++)
        {
            double age = 0.2 + 5 * random.NextDouble();
            double share = random.NextDouble();
            int start = random.Next(4);
            MemberResult run = Solve.One(
                sandbox.Model(
                    Model + $"vaccinate S -> V at age {age} share if(t >= {start}, {share}, 0)",
                    "output.profiles = \"none\""
                )
            );
            Solve.Within(
                1e-4,
                Years(time => share * Math.Exp(-0.3 * age) * Math.Clamp(time - start, 0, 8 - age)),
                run.Series("V")
            );
        }
    }

    [Fact]
    public void DosesWeeksApartCompound()
    {
        MemberResult run = Solve.One(
            sandbox.Model(
                Model + "vaccinate S -> V at 0",
                "vaccination = { efficacy = 0.5, pulses = [{ weeks = 6, coverage = 0.8 }, { weeks = 10, "
                    + "coverage = 0.8 }, { weeks = 14, coverage = 0.8 }] }"
            )
        );
        double Stock(int dose, double time) =>
            0.4
            * Math.Pow(0.6, dose)
            * Math.Exp(-0.3 * (6 + 4 * dose) / 52)
            * Math.Min(time, 8 - (6 + 4.0 * dose) / 52);
        double Passed(int dose, double time) =>
            dose == 0
                ? 0
                : Enumerable
                    .Range(1, dose)
                    .Sum(earlier =>
                        4.0
                        / 52
                        * 0.4
                        * (Math.Pow(0.6, dose - earlier) - Math.Pow(0.6, dose))
                        * Math.Exp(-0.3 * (6 + 4 * dose) / 52)
                        * (time is > 0 and < 8 ? 1 : 0)
                    );

        // Those who start between two doses have missed the earlier ones.
        Solve.Within(
            1e-4,
            Years(time => Enumerable.Range(0, 3).Sum(dose => Stock(dose, time) + Passed(dose, time))),
            run.Series("V")
        );
    }

    [Fact]
    public void TheAgeOfAPulseCanBeSwept()
    {
        double[] ages = [0, 0.5, 1.2345, 7, 9];
        List<MemberResult> members = Solve.All(
            sandbox.Model(
                Model + "vaccinate S -> V at age first share 0.8",
                $"sweep = {{ design = \"grid\", parameters.first = [{string.Join(", ", ages)}] }}"
            )
        );
        Assert.All(members.Zip(ages), member =>
            Solve.Within(
                1e-4,
                Years(time => 0.8 * Math.Exp(-0.3 * member.Second) * Math.Clamp(8 - member.Second, 0, time)),
                member.First.Series("V")
            )
        );
    }

    [Theory]
    [InlineData(2, 1)]
    [InlineData(1.37, 0.7)]
    [InlineData(0, 0.5)]
    public void ACampaignReachesItsAges(double date, double share)
    {
        MemberResult run = Solve.One(
            sandbox.Model(
                Model + $"vaccinate S -> V at time {date} share if(a >= 1 and a < 3, {share}, 0)",
                "grid = { years = 4, tolerance = 1e-3 }"
            )
        );
        Solve.Within(
            1e-3,
            Years(time => time >= date && time > 0 ? share * (Math.Exp(-0.3) - Math.Exp(-0.9)) / 0.3 : 0).Take(5),
            run.Series("V")
        );
    }

    [Fact]
    public void APulseOnUnstructuredCompartmentsKeepsAnOutbreakRight()
    {
        MemberResult run = Solve.One(
            sandbox.Model(
                "grid years = 10\ncompartment S, I\ninfect S -> I at I\nflow I -> S at time 4 share 0.9\n"
                    + "initial S = 0.99\ninitial I = 0.01"
            )
        );
        static double Logistic(double start, double time) => 1 / (1 + (1 / start - 1) * Math.Exp(-time));
        Solve.Within(
            1e-4,
            Years(time => time < 4 ? Logistic(0.01, time) : Logistic(0.1 * Logistic(0.01, 4), time - 4)),
            run.Series("I")
        );
    }

    [Theory]
    [InlineData("vaccinate S -> V at age 2 share 1.2", "", "outside [0, 1]")]
    [InlineData("vaccinate S -> V at age 2 share 0.7\nflow S -> out at age 2 share 0.7", "", "the sum of the shares")]
    [InlineData("vaccinate S -> V at age -1 share 0.7", "", "is negative")]
    [InlineData("vaccinate S -> V at age t share 0.7", "", "a fixed moment")]
    [InlineData("vaccinate S -> V at 0", "vaccination.pulses = [{ coverage = 0.5 }]", "needs one of")]
    public void ABadPulseIsRefused(string model, string scenario, string expected) =>
        Assert.Contains(
            expected,
            Assert.Throws<InputException>(() => sandbox.Model(Model + model, scenario)).Message,
            StringComparison.Ordinal
        );

    private static IEnumerable<double> Years(Func<double, double> value) =>
        Enumerable.Range(0, 11).Select(year => value(year));
}
