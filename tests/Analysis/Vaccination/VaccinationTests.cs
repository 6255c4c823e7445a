using System.Text.Json;
using static HepBGpu.Tests.Support.Analyse;

namespace HepBGpu.Tests.Analysis.Vaccination;

public sealed class VaccinationTests : IDisposable
{
    // Nobody dies before 10 and all ages mix alike, so r0 = 4 and K(a) = 0.4 (10 - a).
    private const string Plain =
        "grid age_max = 10\ncompartment S over age\ncompartment I\nbirth S = 1\ninfect S -> I at 0.4 * I\n"
        + "flow I -> out at 1";

    // r0 = 4, and r_control is that times the susceptible share.
    private const string PerHead =
        "grid age_max = 10\ncompartment S, R over age\ncompartment I\nbirth S = 1\n"
        + "infect S -> I at 4 * I / integral(S + R)\nflow I -> out at 1";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("vaccinate-one-age")]
    [InlineData("vaccinate-two-ages")]
    public void TheReferenceOptimumIsFoundAndItsCostBuysItBack(string name)
    {
        JsonElement want = Repository.Answers(name).GetProperty("optimum");
        foreach (
            JsonElement got in (JsonElement[])
                [
                    Json("vaccinate", Repository.Case(name)),
                    Json("vaccinate", Repository.Case(name), "--set", $"budget={want.Number("cost")}"),
                ]
        )
        {
            Assert.True(got.GetProperty("linear_form_is_exact").GetBoolean());
            Assert.All((string[])["r0", "r_control", "cost"], key =>
                Solve.Within(1e-4, want.Number(key), got.Number(key))
            );
            Assert.All((string[])["ages", "cohort_shares"], key =>
                Solve.Within(2e-3, want.GetProperty(key).Numbers(), got.GetProperty(key).Numbers())
            );
        }
    }

    [Theory]
    [InlineData("target = 1", 1, 0.75, new[] { 0.0 }, new[] { 0.75 })]
    [InlineData("target = 1\nyoungest = 2\nefficacy = 0.95", 1, 3 / 3.04, new[] { 2.0 }, new[] { 3 / 3.04 })]
    [InlineData("budget = 0.5", 2, 0.5, new[] { 0.0 }, new[] { 0.5 })]
    [InlineData("budget = 9", 0, 1, new[] { 0.0 }, new[] { 1.0 })]
    [InlineData("target = 5", 4, 0, new double[0], new double[0])]
    [InlineData("target = 1\ncost = \"if(a < 5, 10, 1)\"", 1, 5.5, new[] { 0.0, 5 }, new[] { 0.5, 1 })]
    [InlineData("target = 1\ncost = \"1 + (10 - a)^2\"", 1, 57.25, new[] { 2.5 }, new[] { 1.0 })]
    public void APlainModelHasTheOptimumWorkedByHand(
        string goal,
        double radius,
        double cost,
        double[] ages,
        double[] coverage
    )
    {
        JsonElement got = Json("vaccinate", sandbox.Scenario(Plain, $"[vaccination]\n{goal}"));
        double[] found =
        [
            got.Number("r_control"),
            got.Number("cost"),
            .. got.GetProperty("ages").Numbers(),
            .. got.GetProperty("coverage").Numbers(),
        ];
        Assert.Equal([radius, cost, .. ages, .. coverage], found, (x, y) => Math.Abs(x - y) < 1e-4);
    }

    [Theory]
    [InlineData("slicr-vertical", 0.3)]
    [InlineData("vertical-3", 1)]
    public void AModelWhoseVaccinatedAreOutOfSightIsSolved(string name, double target)
    {
        JsonElement got = Json("vaccinate", Repository.Case(name), "--set", $"target={target}");
        Assert.Equal([0], got.GetProperty("ages").Numbers());
        Solve.Within(1e-5, target, got.Number("r_control"));
        Solve.Within(5e-3, 1 - target / got.Number("r0"), got.Number("cost"));
    }

    [Fact]
    public void AnUnreachableTargetGetsTheBestThereIs()
    {
        Exit exit = Sandbox.Hepb(
            "vaccinate",
            sandbox.Scenario(Plain, "[vaccination]\ntarget = 0.5\nefficacy = 0.8\nyoungest = 1"),
            "--json"
        );
        Assert.False(exit.Json.GetProperty("target_reached").GetBoolean());
        Solve.Within(1e-7, 4 - 0.8 * 3.6, exit.Json.Number("r_control"));
        Assert.Contains("cannot be reached", exit.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void WithWaningTheTrueNumberMeetsTheTargetAndNoNeighbourIsCheaper()
    {
        string[] model =
        [
            "--set",
            "psi=0",
            "--set",
            "b=0.005",
            "--set",
            "phi=0.05",
            "--set",
            "u=1",
            "--set",
            "cost=1+2*exp(-a)",
        ];
        JsonElement got = Json("vaccinate", Repository.Case("seicrv"), [.. model, "--set", "target=2.2"]);
        Assert.False(got.GetProperty("linear_form_is_exact").GetBoolean());
        double[] ages = got.GetProperty("ages").Numbers();
        double[] shares = got.GetProperty("cohort_shares").Numbers();
        Solve.Within(1e-5, 2.2, got.Number("r_control"));
        Solve.Within(1e-5, 2.2, SameMoney(ages, shares));
        Assert.All((double[])[0.8, 1.25], factor =>
        {
            Assert.True(SameMoney([ages[0] * factor, ages[1]], shares) > 2.2);
            Assert.True(SameMoney([ages[0], ages[1] * factor], shares) > 2.2);
            Assert.True(SameMoney(ages, [shares[0], shares[1] * factor]) > 2.2);
        });

        double SameMoney(double[] at, double[] mix)
        {
            double scale = got.Number("cost") / at.Zip(mix, (age, share) => share * (1 + 2 * Math.Exp(-age))).Sum();
            double first = scale * mix[0];
            string pulses =
                $"vaccination.pulses=[{{ age = {at[0]}, coverage = {first} }}, {{ age = {at[1]}, "
                + $"coverage = {scale * mix[1] / (1 - first)} }}]";
            return Json("analyze", Repository.Case("seicrv"), [.. model, "--only", "thresholds", "--set", pulses])
                .Number("r_control");
        }
    }

    [Theory]
    [InlineData("vaccinate", "target = 1")]
    [InlineData("analyze", "pulses = [{ age = 0, coverage = 0.75 }]")]
    public void WhereARateCountsHeadsTheVaccinatedNeedAPlace(string command, string plan)
    {
        Assert.Contains(
            "where the vaccinated go",
            Sandbox.Hepb(command, sandbox.Scenario(PerHead, $"[vaccination]\n{plan}")).Error
        );
        Assert.Equal(
            1,
            Json(command, sandbox.Scenario(PerHead, $"[vaccination]\n{plan}\nto = \"R\"")).Number("r_control"),
            1e-5
        );
    }

    [Theory]
    [InlineData("", "either 'target' or 'budget'")]
    [InlineData("target = 1\nbudget = 1", "either 'target' or 'budget'")]
    [InlineData("target = 1\ncost = \"5 - a\"", "the cost of a dose is negative")]
    [InlineData("target = 1\nefficacy = 95", "outside [0, 1]")]
    [InlineData("target = 1\nyoungest = 5\noldest = 2", "out of range")]
    [InlineData("targt = 1", "Did you mean 'target'")]
    public void ABadProblemIsRefused(string goal, string expected)
    {
        Exit exit = Sandbox.Hepb("vaccinate", sandbox.Scenario(Plain, $"[vaccination]\n{goal}"));
        Assert.Equal(2, exit.Status);
        Assert.Contains(expected, exit.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void ADoseThatOnlyARangeSwitchesOnNeedsAPlaceToo()
    {
        string path = sandbox.Scenario(
            PerHead,
            "parameters.share = 0\nvaccination.pulses = [{ age = 1, coverage = \"share\" }]"
        );
        Assert.Equal(4, Json("analyze", path).Number("r_control"), 1e-5);
        Assert.Contains(
            "where the vaccinated go",
            Sandbox.Hepb("bifurcate", path, "--parameter", "share", "--from", "0", "--to", "0.9").Error
        );
    }
}
