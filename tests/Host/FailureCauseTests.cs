namespace HepBGpu.Tests.Host;

/// <summary>In these models X is 1 - t / 4 and N is exp(-t) at every age, until something fails.</summary>
public sealed class FailureCauseTests : IDisposable
{
    private const string Model = """
        compartment X, Y, Z
        compartment N, E over age
        parameter k = 0.25
        source X = -k
        initial X = 1
        initial Y = 1
        initial N = 1
        birth N = exp(-t)
        flow N -> out at 1
        output sound = X / Y

        """;

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData(
        "output share = Z / integral(E)",
        @"the output 'share' \(.*m.hepb:11:8\) is infinite or NaN at t = 0\."
    )]
    [InlineData("output odds = log(X - 0.6)", "the output 'odds' .* at t = 2\\.")]
    [InlineData("output late = log(2.5 - t)", "the output 'late' .* at t = 3\\.")]
    [InlineData("integral mean = E / (E + Z)", "the series 'mean' .* at t = 0\\.")]
    [InlineData("integral young = N * sqrt(5 - a)", "the series 'young' .* at t = 0\\.")]
    [InlineData("output twice = 2 * inner\noutput inner = Y / Z", "the output 'twice' .*, because the output 'inner' ")]
    [InlineData("flow Y -> out at 1 / Z", @"the rate of Y -> out \(.*m.hepb:11:18\) is infinite or NaN at t = 0\.")]
    [InlineData("flow Y -> out at abs(log(X - 0.6))", @"the rate of Y -> out .* by t = 1\.60")]
    [InlineData("flow N -> E at 0.001 * abs(log(N - 0.5))", "the rate of N -> E .* by t = 0\\.69")]
    [InlineData("integral force = E / integral(E)\ninfect N -> E at force", "N -> E .*, because the series 'force' ")]
    [InlineData("rate r = Z / Z\nflow Y -> out at 2 + r", "Y -> out .*, because the rate 'r' ")]
    [InlineData(
        "rate r = Z / Z\nflow Y -> out at if(Z > 0, r, 0)\nbirth E = abs(log(X - 0.6))",
        "the births into E .* by t = 1\\.60"
    )]
    [InlineData("flow N -> E at age 2 share Z / Z", "the share N -> E .* at t = 0\\.")]
    [InlineData("total cost = log(X - 0.6)", "the source of cost .* t = 1\\.[56]")]
    [InlineData("grow Y at Y", "'Y' grows without bound near t = (0\\.99|1\\.)")]
    [InlineData("grow Y at 400", "'Y' grows without bound near t = 1\\.4")]
    [InlineData("source Z = 1 / (X - 0.6)^2", "the source of Z .* grows without bound near t = 1\\.6")]
    [InlineData("vaccinate N -> E at 3 / integral(N)", "the rate of N -> E .* grows without bound")]
    [InlineData("flow Y -> E at 1 spread E", "the spread of Y -> E .* adds up to zero at t = 0,")]
    public void TheMessageNamesWhatBecameUndefined(string line, string expected)
    {
        Exit exit = Sandbox.Hepb("run", Write(line), "-o", box["out.h5"], "--device", "cpu");
        Assert.Equal(3, exit.Status);
        Assert.Matches($"first member 0: .*{expected}", exit.Error);
    }

    [Theory]
    [InlineData("run", "-o", "out.h5")]
    [InlineData("sensitivity", "--output", "odds")]
    [InlineData("compare", "s.toml", "--infections", "odds")]
    public void ItIsThatOfTheFirstMemberThatFailed(string command, params string[] more)
    {
        box.Write("k.csv", "k\n0.01\n0.02\n0.03\n0.04\n0.05\n0.06\n0.07\n0.08\n0.25\n0.15");
        string scenario = Write("output odds = log(X - 0.6)", "sweep = { design = \"table\", file = \"k.csv\" }");
        Exit exit = Sandbox.Hepb([
            command,
            scenario,
            "--device",
            "cpu",
            .. more.Select(word => Path.HasExtension(word) ? box[word] : word),
        ]);
        Assert.Matches(@"the output 'odds' .* at t = 2\.", exit.Error);
    }

    [Fact]
    public void AFitNamesItToo()
    {
        string scenario = Catalytic.Write(box, "year,age,positive,n\n2005,1,1,10", Catalytic.Prior + "particles = 16");
        File.AppendAllText(box["m.hepb"], "\nflow S -> out at integral(R) / integral(Rm)");
        Described.Refused(() => Catalytic.Fit(scenario), "the rate of S -> out", "at t = 2000");
    }

    private string Write(string line, string more = "")
    {
        box.Write("m.hepb", Model + line);
        return box.Write("s.toml", $"model = \"m.hepb\"\ngrid = {{ years = 3, age_max = 10 }}\n{more}");
    }
}
