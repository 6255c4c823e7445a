using System.Globalization;
using HepBGpu.Tests.Cli.Countries;

namespace HepBGpu.Tests.Analysis.Api;

public sealed class CountryApiTests : IDisposable
{
    private readonly Sandbox box = new();
    private readonly string data;

    public CountryApiTests() => data = MadeUpData.Write(box["data"]);

    public void Dispose() => box.Dispose();

    [Fact]
    public void ACountryFollowsItsPopulationAndRanksItsPoliciesInAnyCulture()
    {
        // The command fixes its culture, but a program need not. This one lasts for this test alone.
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (commas.NumberFormat.NumberDecimalSeparator, commas.NumberFormat.NumberGroupSeparator) = (",", ".");
        (List<string> said, long done) = ([], 0);
        var options = new CountryOptions
        {
            Draws = 2,
            Settings = ["treatment_cost=40.5"],
            Log = said.Add,
            Progress = new Immediate(count => done = count),
        };
        CultureInfo usual = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = commas;
        CountryResult haiti;
        try
        {
            haiti = Assert.Single(Hepb.Countries(["haiti", "HTI"], data, options));
        }
        finally
        {
            CultureInfo.CurrentCulture = usual;
        }

        Assert.Equal(("HTI", "DOM", 0, 1), (haiti.Iso3, haiti.ContactsFrom, haiti.FailedDraws, done));
        Assert.Contains(said, line => line.Contains("borrow a neighbour's", StringComparison.Ordinal));
        Assert.Contains(haiti.Notes, note => note.Contains("borrows", StringComparison.Ordinal));
        Assert.Contains("treatment_cost = 40.5", haiti.ScenarioText);
        Assert.Equal(haiti.Years.Count, Scenario.Parse(haiti.ScenarioText).Times.Count);

        const int Year = 2020 - 1950;
        double people = 2 * MadeUpData.People(haiti.Years[Year], 0, 100);
        Solve.Within(2e-3, people, haiti.ByAge("people")[Year].Sum());
        Solve.Within(2e-3, people, haiti.Series("population")[Year]);
        UncertaintyInterval deaths = haiti.Intervals("deaths")[Year];
        Assert.True(0 < deaths.Low && deaths.Low < deaths.High);
        Assert.Throws<ArgumentException>(() => haiti.ByAge("persons"));

        ComparisonResult policies = haiti.Policies;
        Assert.Equal((2026, 2100, 2), (policies.From, policies.To, policies.Members));
        (PolicyOutcome present, PolicyOutcome everything) = (policies.Outcomes[0], policies.Outcomes[^1]);
        Assert.Equal(("present", "everything"), (present.Name, everything.Name));
        Assert.All(policies.Outcomes.Skip(1), policy => Assert.True(policy.Infections!.Difference.Low > 0));
        Assert.True(everything.Doses!.Difference.Low > 0);
        Assert.Same(everything, policies.Choose(1e12).Best);
        Assert.True(everything.YearBelowTarget!.Median < present.YearBelowTarget!.Median);
        Assert.Equal(everything.YearBelowTarget.Median, everything.WhoTargets["prevalence"].Median);
    }

    [Fact]
    public void BadInputIsRefusedAtOnceAndCancellationInTheLoop()
    {
        string Refusal(string[] names, string folder, CountryOptions? options = null) =>
            Assert.Throws<InputException>(() => Hepb.Countries(names, folder, options)).Message;
        Assert.Contains("Did you mean Senegal", Refusal(["Senegall"], data));
        Assert.Contains("Name some", Refusal([], data));
        Assert.Contains("no such folder", Refusal(["GMB"], box["none"]));
        Assert.Contains("is not there", Refusal([.. Hepb.CountryCodes], data));
        Assert.Contains("--draws", Refusal(["GMB"], data, new() { Draws = -1 }));
        Assert.Contains("the policies set this", Refusal(["GMB"], data, new() { Settings = ["discount=0"] }));

        using var stop = new CancellationTokenSource();
        IEnumerable<CountryResult> results = Hepb.Countries(["GMB", "SEN"], data, null, stop.Token);
        stop.Cancel();
        Assert.ThrowsAny<OperationCanceledException>(() => results.First());
    }
}
