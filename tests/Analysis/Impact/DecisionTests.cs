using System.Text.Json;
using System.Xml.Linq;

namespace HepBGpu.Tests.Analysis.Impact;

/// <summary>Over 20 years a policy costs 20 × price and averts 20 × gain × x DALYs.</summary>
public sealed class DecisionTests : IDisposable
{
    private const string Model = """
        compartment Y
        parameter x = 2
        parameter price = 0
        parameter gain = 0
        parameter blow = 0
        source Y = blow * (x > 2.5) * (1 + Y^2)
        output cost = 1000 + price
        output dalys = 100 - gain * x + Y
        output population = 1e6
        output deaths = 100 * exp(-gain * x * max(0, t - 2015) / 50)
        output hbsag_under5 = 0.0005

        """;

    private const string Lives = """
        compartment Y
        parameter discount = 0
        let r = log(1 + discount)
        output dalys = 10 * if(discount > 0, (1 - exp(-30 * r)) / max(r, 1e-12), 30)
        """;

    private const string Sweep = "sweep = { design = \"grid\", parameters.x = [1, 2, 3] }\n";

    private readonly Sandbox box = new();

    public DecisionTests() => box.Write("m.hepb", Model);

    public void Dispose() => box.Dispose();

    [Fact]
    public void TheFrontierTheCurvesAndTheTargetsAreInTheJson()
    {
        JsonElement decision = Compare(Policies(Sweep), "--willingness", "90", "--json").Json.GetProperty("decision");
        JsonElement[] frontier = [.. decision.GetProperty("frontier").EnumerateArray()];
        Assert.Equal(
            ["frontier", "extendedly_dominated", "frontier", "dominated"],
            frontier.Select(option => option.GetProperty("standing").GetString())
        );
        Assert.Equal(60, frontier[2].Number("cost_per_daly"), 1e-9);

        // The price of a DALY is 120 / x, so two members in three pay less than 90.
        JsonElement chosen = decision.GetProperty("at_willingness");
        Assert.Equal(box["s2.toml"], chosen.GetProperty("best").GetString());
        Solve.Within(1e-12, [1 / 3.0, 0, 2 / 3.0, 0], Numbers(chosen, "share_best"));
        Assert.Equal(20 * (90 * 10 - 600), Numbers(chosen, "net_benefit")[2], 1e-6);

        JsonElement deaths = decision.GetProperty("who_targets")[1].GetProperty("years");
        Assert.Equal(JsonValueKind.Null, deaths[0].GetProperty("median").ValueKind);
        Assert.Equal(
            [.. ((double[])[0.3, 0.2, 0.1]).Select(rate => Math.Ceiling(2015 + Math.Log(2.5) / rate))],
            (double[])[deaths[2].Number("low"), deaths[2].Number("median"), deaths[2].Number("high")]
        );
        Assert.Contains("new_chronic_infections", decision.GetProperty("skipped")[0].GetString());
    }

    [Fact]
    public void TheyAreWordedAndDrawn()
    {
        Exit exit = Compare(Policies(Sweep), "--willingness", "90", "--plot", box["c.svg"]);
        Assert.All(
            [
                "s1 +8,000 +40 +extendedly dominated by a mix of s0 and s2",
                "60 per DALY against s0",
                "s3 .* dominated by s2",
                "\n100 +33% +0% +67% +0% +s2",
                "At 90 per DALY the best is s2, with a net benefit of 6,000 over s0. It is best in 67%",
                "0.1% +s0 +already met +100%",
                @"s2 +2020 \(2019 to 2025\) +100%",
                "s0 +not by 2030 +0%",
                "Skipped WHO's 'infections",
            ],
            pattern => Assert.Matches(pattern, exit.Output)
        );
        string drawn = XDocument.Load(box["c.svg"]).Root!.Value;
        Assert.All(["s2 (60 per DALY)", "acceptability", "deaths 65% below"], part => Assert.Contains(part, drawn));
    }

    [Fact]
    public void OneMemberIsNotShownAsCertainty()
    {
        string text = Compare(Policies(""), "--willingness", "90").Output;
        Assert.Contains("One member carries no uncertainty", text);
        Assert.Contains("the best is s2", text);
        Assert.DoesNotContain("100%", text);
        JsonElement curves = Compare(Policies(""), "--json").Json.GetProperty("decision").GetProperty("acceptability");
        Assert.Equal(JsonValueKind.Null, curves[0].GetProperty("share_best").ValueKind);
    }

    [Fact]
    public void AMemberThatFailsInOneScenarioIsDroppedFromAll()
    {
        Exit exit = Compare([Sweep, Sweep + "parameters.gain = 1", Sweep + "parameters.blow = 1"], "--json");
        JsonElement decision = JsonDocument.Parse(exit.Output).RootElement.GetProperty("decision");
        Assert.Equal((3, 2, 1), (exit.Status, decision.Number("members"), decision.Number("dropped")));
        Assert.Equal(20 * 98.5, decision.GetProperty("frontier")[1].Number("dalys"), 1e-9);

        exit = Compare(["", "parameters = { blow = 1, x = 3 }"], "--willingness", "1", "--plot", box["c.svg"]);
        Assert.Equal(3, exit.Status);
        Assert.Contains("No member succeeded in every scenario", exit.Output);
    }

    [Theory]
    [InlineData(Model, "-1", "what a DALY is worth")]
    [InlineData(Model, "NaN", "what a DALY is worth")]
    [InlineData(Lives, "500", "needs a cost and DALYs")]
    public void AWillingnessThatCannotBeUsedIsRefused(string model, string willingness, string cause)
    {
        box.Write("m.hepb", model);
        Exit exit = Compare(["", ""], "--willingness", willingness);
        Assert.Equal(2, exit.Status);
        Assert.Contains(cause, exit.Error);
    }

    /// <summary>Ten deaths a year each lose 30 years, discounted to the death and then to the start.</summary>
    [Theory]
    [InlineData("", 0.03)]
    [InlineData("parameters.discount = 0", 0.03)]
    [InlineData("parameters.discount = 0.03", 0.03)]
    [InlineData("parameters.discount = 0.05", 0.05)]
    [InlineData("sweep = { design = \"grid\", parameters.discount = [0.05] }", 0.05)]
    [InlineData("", 0, "--set", "discount=0")]
    public void YearsLostAreDiscountedAtTheFlagsRateUnlessAllScenariosChooseAnother(
        string scenario,
        double used,
        params string[] more
    )
    {
        static double Worth(double rate, double years) =>
            rate == 0 ? years : (1 - Math.Pow(1 + rate, -years)) / Math.Log(1 + rate);
        box.Write("m.hepb", Lives);
        Exit exit = Compare([scenario, scenario], ["--discount", "0.03", "--json", .. more]);
        JsonElement dalys = exit.Json.GetProperty("policies")[0].GetProperty("dalys");
        Assert.All(["baseline", "policy"], part =>
            Solve.Within(1e-4, 10 * Worth(used, 30) * Worth(0.03, 20), dalys.GetProperty(part).Number("mean"))
        );
        Assert.Equal(used == 0.03, exit.Json.GetProperty("discount_set_in_model").GetBoolean());
        Assert.Equal(used != 0.03, exit.Error.Contains("warning: 'discount' is", StringComparison.Ordinal));
    }

    [Fact]
    public void TheOutputSaysHowYearsLostAreDiscounted()
    {
        Assert.Contains("discounted only to the death", Compare(["", ""], "--discount", "0.03").Output);
        box.Write("m.hepb", Lives);
        Assert.Contains("'discount' is set to 0.03", Compare(["", ""], "--discount", "0.03").Output);
        Assert.Contains("Give --discount", Compare(["", ""], "--set", "discount=0.03").Error);

        Exit exit = Compare(["", "parameters.discount = 0.05"], "--discount", "0.03");
        Assert.Equal(2, exit.Status);
        Assert.Matches(@"s1.toml:3:\d+: 'discount' is 0.05 in .*s1.toml and 0.03 in", exit.Error);
    }

    private static double[] Numbers(JsonElement parent, string key) =>
        [.. parent.GetProperty(key).EnumerateArray().Select(item => item.GetDouble())];

    private static string[] Policies(string sweep) =>
        [
            sweep,
            sweep + "parameters = { price = 400, gain = 1 }",
            sweep + "parameters = { price = 600, gain = 5 }",
            sweep + "parameters = { price = 700, gain = 4 }",
        ];

    private Exit Compare(string[] scenarios, params string[] more) =>
        Sandbox.Hepb([
            "compare",
            .. scenarios.Select(
                (rest, index) =>
                    box.Write($"s{index}.toml", $"model = \"m.hepb\"\ngrid = {{ start = 2010, years = 20 }}\n{rest}")
            ),
            "--device",
            "cpu",
            .. more,
        ]);
}
