namespace HepBGpu.Tests.Scenarios;

/// <summary>Awkward tables all the way through a run, which integrates them over ages 0 to 20.</summary>
public sealed class TableRunTests : IDisposable
{
    private const string ByAge = "age = \"age\", value = \"rate\"";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("A life table, 2000\n\n Year  Age  Rate  Other\n 2000    0  0.05  0.1\n 2000    1  0.01  0.02\n 2000    5  0.002 0.004", ByAge, 0.12)]
    [InlineData("age,rate\n0-9,1\n10-19,2", ByAge, 30)]
    [InlineData("age,rate\n0-6 days,2\n7-27 days,2\n28-364 days,2\n1-4 years,3\n5-9 years,4\n10+ years,5", ByAge, 84)]
    [InlineData("age,rate\n0,1\n5,<NA>\n10,3", ByAge + ", missing = \"previous\"", 40)]
    [InlineData("name,0-4,5-9,10-14,15 years and over\nA,1,2,3,10", "age = \"columns\"", 80)]
    [InlineData("name,2000,2001,2002*,2003\nA,1,1,5,1", "year = \"columns\", interpolate = \"year\"", 100)]
    public void TheIntegralIsThatOfEveryRow(string table, string keys, double integral) =>
        Solve.Within(1e-6, integral, Solve.One(Scenario.Load(Write(table, keys))).Series("whole")[0]);

    [Theory]
    [InlineData("rate,age\n1,0\n#DIV/0!,5\n3,10", ByAge, 2, "table.csv:3")]
    [InlineData("name,2000\nGambia,1", "where = { name = \"Gambai\" }, year = \"columns\", absent = 0", 0, "Gambai")]
    public void WhatIsNotReadIsNamedOnTheTerminal(string table, string keys, int status, string named)
    {
        Exit exit = Sandbox.Hepb("run", Write(table, keys), "-o", sandbox["out.h5"]);
        Assert.Equal(status, exit.Status);
        Assert.Contains(named, exit.Error, StringComparison.Ordinal);
    }

    private string Write(string table, string keys)
    {
        sandbox.Write("table.csv", table);
        return sandbox.Scenario(
            "grid age_max = 20, years = 1\ncompartment N over age\nparameter x = 0\nbirth N = 1\ninitial N = 1\n"
                + "output whole = integral(x * N)",
            $"grid.start = 2002\nparameters.x = {{ file = \"table.csv\", {keys} }}"
        );
    }
}
