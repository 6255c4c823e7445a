using static HepBGpu.Tests.Support.Catalytic;

namespace HepBGpu.Tests.Analysis.Fitting;

/// <summary>Surveys of a compartment over both age and tau.</summary>
public sealed class TwoAxesFitTests : IDisposable
{
    private const string Table = "year,age,positive,n\n2005,2,1813,10000\n2010,8,5507,10000\n";

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void ItsPeopleOfEachAgeAreCounted()
    {
        Exit exit = Sandbox.Hepb("fit", Scenario(Women), "-o", box["p.csv"], "--device", "cpu", "--json");
        Assert.Equal(0.1, exit.Json.GetProperty("parameters").GetProperty("k").Number("mean"), 0.002);
    }

    [Fact]
    public void AWeightByTauIsRefusedByAge()
    {
        string scenario = Scenario("numerator = \"exp(-tau) * R\"\ndenominator = \"S + R\"\n");
        Exit exit = Sandbox.Hepb("fit", scenario, "-o", box["p.csv"], "--device", "cpu");
        Assert.Equal(2, exit.Status);
        Assert.Contains("weighed by tau", exit.Error, StringComparison.Ordinal);
    }

    private string Scenario(string counted)
    {
        string scenario = Write(box, Table, Prior + "particles = 64", Counts + counted);
        box.Write(
            "m.hepb",
            "compartment S over age\ncompartment R over age, tau\nrate k = 0.1\nbirth S = 1\n"
                + "infect S -> R at k\ninitial S = 1"
        );
        return scenario;
    }
}
