namespace HepBGpu.Tests.Scenarios.Coefficients;

/// <summary>
/// The table is a stable population in closed form: births grow as e^(rt), and with a net migration rate m(a) the
/// density is e^(rt) exp(-(r + mu) a + ∫m).
/// </summary>
public sealed class MigrationTests : IDisposable
{
    private const double Growth = 0.02;
    private const double Death = 0.04;
    private const string Model = """
        compartment P over age
        rate fertility = 0
        parameter migration = 0
        integral net = migration * P
        birth P = integral(fertility * P)
        flow P -> out at 0.04
        grow P at migration
        """;

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.02)]
    [InlineData(-0.02)]
    public void TheResidualRecoversTheMigrantsAndKeepsTheTotal(double peak)
    {
        MemberResult result = Solve.One(Load(peak, ", interpolate = \"year\""));
        double people = People(peak, 0, 60);
        double migrants = Integral(age => Rate(peak, age) * Density(peak, age), 0, 60);
        Assert.All([10, 20, 30], year =>
            Solve.Within(3e-3, people * Math.Exp(Growth * year), result.Series("P")[year])
        );
        Assert.All([22, 30], year =>
            Assert.InRange((result.Series("net")[year] / Math.Exp(Growth * year) - migrants) / people, -5e-4, 5e-4)
        );
    }

    [Fact]
    public void APopulationInStepsOfTimeIsRefused() =>
        Described.Refused(() => Load(0, ""), "scenario.toml", "interpolate = \"year\"");

    private static double Rate(double peak, double age) => peak * Math.Pow(Math.Sin(Math.PI * age / 60), 2);

    private static double Density(double peak, double age) =>
        1000 * Math.Exp(-(Growth + Death) * age + peak * (age / 2 - 15 / Math.PI * Math.Sin(Math.PI * age / 30)));

    private static double People(double peak, double from, double to) => Integral(age => Density(peak, age), from, to);

    private static double Integral(Func<double, double> function, double from, double to) =>
        MathNet.Numerics.Integrate.GaussLegendre(function, from, to, 32);

    private Scenario Load(double peak, string more)
    {
        int[] years = [0, 5, 10, 15, 20, 25, 30];
        string Row(int age) =>
            $"{age}-{age + 4},"
            + string.Join(',', years.Select(year => People(peak, age, age + 5) * Math.Exp(Growth * year)))
            + "\n";
        box.Write(
            "p.csv",
            $"age,{string.Join(',', years)}\n" + string.Concat(Enumerable.Range(0, 12).Select(band => Row(5 * band)))
        );
        return box.Model(
            Model,
            $$"""
            grid = { age_max = 60, years = 30, step = 0.5 }
            output.profiles = "none"
            initial.P = "table"
            [parameters]
            fertility = { age = ["15-44"], value = [{{1000 / People(peak, 15, 45)}}], outside = 0 }
            table = { file = "p.csv", age = "age", year = "columns", total_over = "age"{{more}} }
            migration = { residual = "table", mortality = 0.04, births = "fertility * table" }
            """
        );
    }
}
