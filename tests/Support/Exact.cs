namespace HepBGpu.Tests.Support;

/// <summary>
/// A model given as text, solved and set against closed forms within the tolerance that it was given.
/// </summary>
internal sealed class Exact
{
    private readonly Scenario scenario;

    public Exact(string model, string rest = "")
    {
        using var sandbox = new Sandbox();
        scenario = sandbox.Model(model, rest);
        Members = Solve.All(scenario);
        Assert.All(Members, member => Assert.Equal(MemberStatus.Ok, member.Status));
    }

    public List<MemberResult> Members { get; }

    /// <summary>The message with which a model is refused.</summary>
    public static string Refusal(string model, string rest = "")
    {
        using var sandbox = new Sandbox();
        return Assert.Throws<InputException>(() => sandbox.Model(model, rest)).Message;
    }

    /// <summary>By Simpson's rule, for a smooth function. An empty range gives zero.</summary>
    public static double Integral(Func<double, double> function, double from, double to, int pairs = 200)
    {
        double step = Math.Max(0, to - from) / (2 * pairs);
        return step == 0
            ? 0
            : step / 3 * Enumerable.Range(0, 2 * pairs + 1).Sum(point => Weight(point) * function(from + point * step));

        double Weight(int point) => point == 0 || point == 2 * pairs ? 1 : 2 + 2 * (point % 2);
    }

    public void Is(string series, Func<double, double> ofTime, int member = 0) =>
        Solve.Within(scenario.Study.Grid.Tolerance, scenario.Times.Select(ofTime), Members[member].Series(series));

    /// <summary>Profiles without a tolerance of their own aim at ten times that of the series.</summary>
    public void EndsAs(string compartment, Func<double, double> ofPosition, bool overTau = false) =>
        Solve.Within(
            10 * scenario.Study.Grid.Tolerance,
            (overTau ? scenario.Taus : scenario.Ages).Select(ofPosition),
            Members[0].Profiles(compartment)[^1]
        );
}
