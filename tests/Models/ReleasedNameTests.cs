namespace HepBGpu.Tests.Models;

/// <summary>A word that the language has gained is still free as a name.</summary>
public sealed class ReleasedNameTests
{
    public static TheoryData<string> Names =>
        ["mod", "floor", "tanh", "per", "day", "week", "month", "year", "a2", "tau_max", "share", "doses"];

    [Theory]
    [MemberData(nameof(Names))]
    public void ItKeepsItsMeaning(string name)
    {
        const string Decay = "grid age_max = 5, years = 2\ncompartment N over age\ninitial N = 1\nbirth N = 1\n";
        new Exact($"{Decay}rate {name} = 0.5\noutput X = integral({name} * N) + {name}").Is("X", _ => 3);
        new Exact($"{Decay}let {name} = a\noutput X = integral(N * {name}, 0, 2)").Is("X", _ => 2);
        new Exact($"{Decay}output X = integral({name} * N)", $"parameters.{name} = 2").Is("X", _ => 10);
        new Exact($"{Decay}compartment {name}\ninitial {name} = 1\nflow {name} -> out at 1").Is(name, t =>
            Math.Exp(-t)
        );
    }

    [Fact]
    public void ANameAndTheWordCanMeetInOneLine() =>
        new Exact(
            """
            grid years = 2
            parameter mod = 7
            parameter floor = 2.5
            parameter per = 3
            parameter day = 2
            total X = mod(mod, floor(floor)) * per / day per day
            """
        ).Is("X", t => 1.5 * 365.25 * t);

    [Fact]
    public void ARateMayStillStartWithTau() =>
        new Exact(
            """
            grid age_max = 2, years = 2
            compartment C over tau
            birth C = 1
            flow C -> out at tau
            flow C -> out at tau as gone
            flow C -> out at tau - tau / 2 + 1
            """
        ).Is("C", t => Exact.Integral(tau => Math.Exp(-1.25 * tau * tau - tau), 0, t));

    [Fact]
    public void ABareTauMaxOnTheCommandLineIsStillAParameter()
    {
        using var sandbox = new Sandbox();
        sandbox.Write("model.hepb", "grid years = 1\ntotal X = tau_max");
        string path = sandbox.Write("s.toml", "model = \"model.hepb\"");
        MemberResult run = Solve.One(Scenario.Load(path, new ScenarioOptions { Settings = ["tau_max=3"] }));
        Solve.Within(1e-12, [0, 3], run.Series("X"));
    }
}
