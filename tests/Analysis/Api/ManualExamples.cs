namespace HepBGpu.Tests.Analysis.Api;

/// <summary>The examples of docs/api.md, so that they compile. <see cref="ManualTests"/> keeps the two alike.</summary>
internal static class ManualExamples
{
    public static void Sweeps()
    {
        Scenario scenario = Scenario.Load("sweep.toml", new ScenarioOptions { Settings = ["grid.years=50"] });

        RunSummary summary = Sweep.Run(scenario, "out.h5", new RunOptions { Device = "auto", Resume = true });
        Console.WriteLine($"{summary.Members} members on {summary.Device}");

        foreach (MemberResult member in Sweep.Simulate(scenario))
        {
            Console.WriteLine($"{member.Parameter("contact")} {member.Status} {member.Series("C")[^1]}");
        }
    }

    public static void SteadyStates()
    {
        Scenario slicr = Scenario.Parse("model = \"slicr\"");

        AnalyzeResult states = Hepb.Analyze(slicr);
        foreach (Equilibrium state in states.Endemic)
        {
            Console.WriteLine($"r0 {states.R0}: {state.Series("C")} carriers, stable: {state.IsStable}");
        }

        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        var options = new BifurcateOptions { Log = Console.Error.WriteLine };
        foreach (BifurcationPoint point in Hepb.Bifurcate(slicr, "beta", 0.2, 5, options, patience.Token).Bifurcations)
        {
            Console.WriteLine($"{point.Kind} at {point.State.Value}");
        }

        VaccinateResult best = Hepb.Vaccinate(Scenario.Load("best-ages.toml"));
        Console.WriteLine($"ages {string.Join(", ", best.Ages)} give {best.RControl} for {best.Cost}");
    }

    public static void Sensitivity()
    {
        var options = new SensitivityOptions { Samples = 1024, Progress = new Progress<long>(Console.WriteLine) };
        foreach (ParameterInfluence one in Hepb.Sensitivity(Scenario.Load("sweep.toml"), "C", options).Parameters)
        {
            Console.WriteLine($"{one.Name}: {one.Total.Value} ({one.Total.Low} to {one.Total.High})");
        }
    }

    public static void FittingAndComparing()
    {
        Scenario baseline = Scenario.LoadForAnalysis("baseline.toml");
        FitResult fit = Hepb.Fit(baseline, "posterior.csv", new FitOptions { Resume = true });
        Console.WriteLine($"contact {fit.Summary("contact").Median}, converged: {fit.HasConverged}");
        Console.WriteLine($"held-out rows covered: {Hepb.Predict(baseline, "posterior.csv").Scores.Coverage}");

        ComparisonResult comparison = Hepb.Compare(
            baseline,
            [Scenario.LoadForAnalysis("birth-dose.toml")],
            new ComparisonOptions { Draws = "posterior.csv", Discount = 0.03 }
        );
        PolicyOutcome policy = comparison.Outcomes[1];
        Console.WriteLine($"{policy.Deaths?.Difference.Mean} deaths averted, at {policy.CostPerDaly} a DALY");
        Console.WriteLine($"best at 500 a DALY: {comparison.Choose(500).Best.Name}");
    }

    public static void Countries()
    {
        foreach (CountryResult country in Hepb.Countries(["GMB", "Senegal"], "data", new() { Draws = 200 }))
        {
            UncertaintyInterval deaths = country.Intervals("deaths")[2030 - country.Years[0]];
            Console.WriteLine($"{country.Name}: {deaths.Low} to {deaths.High} deaths in 2030");
            foreach (PolicyOutcome step in country.Policies.Frontier)
            {
                Console.WriteLine($"  {step.Name}: {step.Icer} USD a DALY");
            }
        }
    }
}
