using HepBGpu.Kernels.Simd;

namespace HepBGpu.Tests.Models;

public sealed class SharedKernelTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void ScenariosThatDifferInNumbersAndMatricesShareOneAndKeepTheirOwnResults()
    {
        Scenario With(int power, int contacts) =>
            box.Model(
                $"""
                grid age_max = 2, years = 1
                compartment N over age
                matrix contacts = 1
                initial N = 1
                birth N = 1
                output felt = integral(N * mix(contacts, N, N)) + {power} * integral(N)
                """,
                $"parameters.contacts = {{ matrix = [[{contacts}, 2], [3, 4]], bands = [0, 1], rows = "
                    + $"\"participant\" }}"
            );
        Scenario[] scenarios = [With(5, 7), With(5, 11), With(6, 7)];
        Type[] cells = Array.ConvertAll(scenarios, scenario =>
            scenario.Problem.Cell(new SimdTarget(single: false).Numbers)
        );
        Assert.Same(cells[0], cells[1]);
        Assert.NotSame(cells[0], cells[2]);
        Solve.Within(
            1e-12,
            [26, 30, 28],
            Array.ConvertAll(scenarios, scenario => Solve.One(scenario).Series("felt")[0])
        );
    }

    [Fact]
    public void CompartmentsThatNobodyEntersAreNotSolvedAndChangeNothing()
    {
        // A swept rate is not known to be zero.
        const string Text = "model = \"country\"\ngrid = { years = 10, tolerance = 1e-3 }\noutput.profiles = [10]\n";
        Scenario without = Scenario.Parse(Text);
        Scenario with = Scenario.Parse(Text + "sweep = { design = \"grid\", parameters.testing = [0] }");
        Assert.Equal((21, 29), (without.Problem.Program.Compartments.Count, with.Problem.Program.Compartments.Count));
        (MemberResult brief, MemberResult whole) = (Solve.One(without), Solve.One(with));
        Assert.All(with.Series, name =>
            Assert.Equal(whole.Series(name), brief.Series(name), (x, y) => Math.Abs(x - y) <= 1e-6 * Math.Abs(x))
        );
        Assert.Equal(new double[101], brief.Profiles("M_male")[0]);
        Solve.Within(1e-6, whole.Profiles("R_male")[0], brief.Profiles("R_male")[0]);
        Assert.Equal(
            25,
            Scenario.Parse(Text + "initial = { S = 9, IT = 1, M = 1 }").Problem.Program.Compartments.Count
        );
    }

    [Theory]
    [InlineData(Precision.F64)]
    [InlineData(Precision.F32)]
    public void ALoneMemberInNarrowVectorsIsTheSameToTheBit(Precision precision)
    {
        double[] Deaths(string values) =>
            Sweep
                .Simulate(
                    Scenario.Parse(
                        "model = \"country\"\ngrid = { years = 20, tolerance = 1e-3 }\noutput.profiles = \"none\"\n"
                            + $"sweep = {{ design = \"grid\", parameters.mtct_scale = {values} }}"
                    ),
                    new RunOptions { Device = "cpu", Precision = precision }
                )
                .First()
                .Series("deaths");
        Assert.Equal(Deaths("[1.5, 2, 3]"), Deaths("[1.5]"));
    }
}
