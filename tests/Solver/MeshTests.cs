using HepBGpu.Solver.Discretisation;

namespace HepBGpu.Tests.Solver;

/// <summary>What the first level must see, or a member goes on to one that costs ten times as much.</summary>
public sealed class MeshTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void ABumpThatASweptFactorMakesHasTheEdgesThatItHasUnswept()
    {
        const string Model = """
            grid age_max = 100, years = 10
            compartment S over age
            factor fading = 3
            birth S = 1
            flow S -> out at a^3 / (a^3 + 30^3) * exp(-a / fading)
            """;
        double[] Edges(string rest)
        {
            Scenario scenario = box.Model(Model, rest);
            double[] parameters = scenario.Study.NewParameters();
            parameters[0] = 3;
            return scenario.Problem.OnLevel(0).MeshOf(parameters)!.Positions(0);
        }
        double[] unswept = Edges("");
        Assert.Equal(unswept, Edges("sweep = { design = \"grid\", parameters.fading = [3, 4] }"));
        Assert.True(unswept.Length > Edges("parameters.fading = 300").Length);
    }

    [Fact]
    public void TheInfantsOfTheFirstStateKeepAnEdgeWhereTablesHaveLongPeriods()
    {
        Scenario scenario = box.Model(
            "grid age_max = 100, years = 20\ncompartment S over age\nrate mu = 0\nbirth S = 1\nflow S -> out at mu",
            """
            grid.tolerance = 1e-3
            [parameters.mu]
            age = [0, 1, 5, 50]
            year = [0, 5, 10]
            value = [[0.1, 0.01, 0.002, 0.1], [0.08, 0.01, 0.002, 0.09], [0.06, 0.01, 0.002, 0.08]]
            """
        );
        MemberMesh mesh = scenario.Problem.OnLevel(0).MeshOf(scenario.Study.NewParameters())!;
        Assert.Equal(
            [0, 1],
            mesh.Schedule.Releases[0].Where(front => front.Time == 0).Select(front => front.Position).Distinct().Order()
        );
    }
}
