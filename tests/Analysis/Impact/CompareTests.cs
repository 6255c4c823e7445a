using System.Text.Json;
using System.Xml.Linq;

namespace HepBGpu.Tests.Analysis.Impact;

/// <summary>A burden x e^(-kt), which a policy makes fall faster, so every total has a closed form.</summary>
public sealed class CompareTests : IDisposable
{
    private const string Model = """
        compartment X
        compartment Y
        rate k = 0.1
        parameter x = 1
        rate price = 0
        rate blow = 0
        flow X -> out at k
        source Y = blow * (x > 2.5) * (1 + Y^2)
        initial X = x
        output deaths = 100 * X
        output dalys = 2000 * X + Y
        output hbsag_under5 = 0.01 * X + 0.002 * (t >= 2002 and t < 2003) - 0.01 * X * (t < 2001)
        output cost = 0 * X
        output total_cost = price * (t > 2005.01)
        """;

    private const string Sweep = "sweep = { design = \"grid\", parameters.x = [1, 2, 3] }\n";

    private readonly Sandbox box = new();

    public CompareTests()
    {
        box.Write("m.hepb", Model);
        Write("base", Sweep);
        Write("policy", Sweep + "parameters = { k = 0.3, price = 5000 }");
    }

    public void Dispose() => box.Dispose();

    [Fact]
    public void DifferencesAreTakenMemberByMember()
    {
        JsonElement result = Compare("--json").Json;
        JsonElement policy = result.GetProperty("policies")[0];
        JsonElement deaths = policy.GetProperty("deaths").GetProperty("averted");
        double averted = Total(0.1, 0, 20) - Total(0.3, 0, 20);
        Solve.Within(
            1e-3,
            [100 * averted, 200 * averted, 300 * averted],
            [deaths.Number("low"), deaths.Number("mean"), deaths.Number("high")]
        );
        JsonElement ratio = policy.GetProperty("cost_per_daly");
        Solve.Within(
            1e-3,
            [2.5 / 3 / averted, 2.5 / 2 / averted, 2.5 / averted],
            [ratio.Number("low"), ratio.Number("value"), ratio.Number("high")]
        );
        Assert.Contains("new_chronic_infections", result.GetProperty("skipped")[0].GetString());

        // 0.01 x e^(-kt) passes 0.001 at ln(10 x) / k; the early spell below it does not last.
        JsonElement years = policy.GetProperty("below_target");
        Assert.Equal(
            2000 + Math.Ceiling(10 * Math.Log(20) / 0.3) / 10,
            years.GetProperty("policy").Number("median"),
            1e-9
        );
        Assert.Equal(JsonValueKind.Null, years.GetProperty("baseline").GetProperty("median").ValueKind);
    }

    [Theory]
    [InlineData(0, 10, 0, 1)]
    [InlineData(3, 10, 3, 1)]
    [InlineData(4, 10, 3, 0)]
    [InlineData(0, 3, 3, 0)]
    [InlineData(0, 10, 10, 0)]
    [InlineData(2, 4, 3, 1)]
    public void ACampaignIsPaidForInTheYearsThatFollowIt(int from, int to, int date, int counted)
    {
        box.Write(
            "people.hepb",
            """
            grid age_max = 20, years = 10
            compartment S, V over age
            birth S = 100
            initial S = 100
            vaccinate S -> V at age 1 share 0
            output cost = 2 * integral(doses(S) * (S + V))
            total total_cost = cost
            """
        );
        string without = box.Write("without.toml", "model = \"people.hepb\"");
        string with = box.Write(
            "with.toml",
            $"base = \"without.toml\"\nvaccination.pulses = [{{ time = {date}, coverage = 0.5 }}]"
        );
        JsonElement result = Sandbox
            .Hepb("compare", without, with, "--from", $"{from}", "--to", $"{to}", "--json")
            .Json;
        JsonElement added = result.GetProperty("policies")[0].GetProperty("cost").GetProperty("added");
        Assert.Equal(counted * 2 * 0.5 * 2000, added.Number("mean"), 1e-6);
    }

    [Fact]
    public void CostsAndDalysAreDiscountedOverTheChosenYears()
    {
        JsonElement policy = Compare("--json", "--from", "2002", "--to", "2012", "--discount", "0.03")
            .Json.GetProperty("policies")[0];
        double Mean(string measure, string part) => policy.GetProperty(measure).GetProperty(part).Number("mean");
        Solve.Within(1e-4, 200 * Total(0.1, 2, 12), Mean("deaths", "baseline"));
        Solve.Within(1e-4, 4000 * 1.03 * 1.03 * Total(0.1 + Math.Log(1.03), 2, 12), Mean("dalys", "baseline"));
        Solve.Within(1e-9, 5000 / Math.Pow(1.03, 3.05), Mean("cost", "added"));
    }

    [Fact]
    public void SharedDrawsReplaceTheSweepsAndTheResultIsWordedAndDrawn()
    {
        Write("policy", "parameters = { k = 0.3, x = 7 }");
        Exit exit = Compare("--draws", box.Write("d.csv", "x,fit.log_likelihood\n1,0\n2,0"), "--plot", box["c.svg"]);
        Assert.All(["2 members", "not by 2020", "Skipped infections"], part => Assert.Contains(part, exit.Output));
        Assert.Contains("gives 'x' a value of its own", exit.Error);
        Assert.Contains("deaths averted", XDocument.Load(box["c.svg"]).Root!.Value);
    }

    [Fact]
    public void AMemberThatFailsIsDroppedFromBoth()
    {
        Write("policy", Sweep + "parameters = { k = 0.3, blow = 1 }");
        Exit exit = Compare("--json");
        JsonElement policy = JsonDocument.Parse(exit.Output).RootElement.GetProperty("policies")[0];
        Assert.Equal((3, 2, 1), (exit.Status, policy.Number("pairs"), policy.Number("dropped")));
        Solve.Within(
            1e-4,
            150 * Total(0.1, 0, 20),
            policy.GetProperty("deaths").GetProperty("baseline").Number("mean")
        );
    }

    [Fact]
    public void APolicyThatAvertsNothingHasNoPrice()
    {
        Write("policy", Sweep + "parameters = { k = 0.05, price = 10 }");
        Assert.Matches("cost per DALY averted +none averted", Compare().Output);
    }

    [Theory]
    [InlineData("", "no sweep")]
    [InlineData("sweep = { design = \"grid\", parameters.x = [1, 2, 4] }", "Member 2 has x = 4")]
    [InlineData(Sweep + "output.every = 1", "same 'start', 'years' and 'every'")]
    [InlineData(Sweep, "Did you mean 'deaths'?", "--infections", "death")]
    [InlineData(Sweep, "not an output time", "--from", "1990")]
    [InlineData(Sweep, "3% is 0.03", "--discount", "3")]
    public void WhatCannotBeComparedIsRefused(string policy, string cause, params string[] more)
    {
        Write("policy", policy);
        Exit exit = Compare(more);
        Assert.Equal(2, exit.Status);
        Assert.Contains(cause, exit.Error);
    }

    private static double Total(double rate, double from, double to) =>
        (Math.Exp(-rate * from) - Math.Exp(-rate * to)) / rate;

    private void Write(string name, string rest) =>
        box.Write(
            $"{name}.toml",
            "model = \"m.hepb\"\ngrid = { start = 2000, years = 20 }\n"
                + $"{(rest.Contains("every", StringComparison.Ordinal) ? "" : "output.every = 0.1\n")}{rest}"
        );

    private Exit Compare(params string[] more) =>
        Sandbox.Hepb(["compare", box["base.toml"], box["policy.toml"], "--device", "cpu", .. more]);
}
