using HepBGpu.Analysis.Impact;
using HepBGpu.Core;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Reading;

namespace HepBGpu;

/// <summary>The work of <see cref="Hepb.Compare"/>.</summary>
internal static class CompareCall
{
    public static ComparisonResult Run(
        Scenario baseline,
        IEnumerable<Scenario> policies,
        ComparisonOptions options,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(baseline);
        ArgumentNullException.ThrowIfNull(policies);
        var transcript = new Transcript(options);
        Study[] studies = Alike([baseline, .. policies], options.Draws, transcript);
        var measures = new ImpactMeasures(studies, Choices(options));
        ModelDiscount discounted = ModelDiscount.Apply(studies, options.Discount);
        if (discounted.Warning is string doubt)
        {
            transcript.Warn(Location.Printable(doubt));
        }
        Scenario[] scenarios = Array.ConvertAll(discounted.Studies, study =>
        {
            cancellation.ThrowIfCancellationRequested();
            return Comparability.Prepare(study, measures);
        });
        options.Watcher?.Reading(studies.SelectMany(study => study.InputPaths));
        options.Watcher?.Counting(scenarios.Sum(scenario => scenario.Members));

        long done = 0;
        RunOptions where = transcript.Runs(options);
        ScenarioTotals[] runs = Array.ConvertAll(scenarios, scenario =>
            ScenarioTotals.Solve(scenario, measures, where, () => transcript.Report(++done), cancellation)
        );
        foreach (ScenarioTotals run in runs.Where(run => run.Failures.Count > 0))
        {
            transcript.Warn(
                $"{Numbers.Members(run.Members.Count(member => member is null))} of {run.Name} "
                    + $"failed: {string.Join(" Or ", run.Failures.Values)}"
            );
        }
        return new ComparisonResult(measures, runs, discounted, transcript);
    }

    /// <summary>The scenarios with their members, which must be the same in all.</summary>
    private static Study[] Alike(Scenario[] scenarios, string? draws, Transcript transcript)
    {
        if (scenarios.Length < 2)
        {
            throw new InputException("A comparison needs a policy beside its baseline. Give at least one.");
        }
        Study[] studies =
        [
            .. scenarios
                .Select(transcript.StudyOf)
                .Select(study => draws is null ? study : ExternalDraws.FromTable(study, "--draws", draws)),
        ];
        foreach (Study policy in studies[1..])
        {
            Comparability.RefuseUnlike(studies[0], policy);
            foreach (string name in Comparability.Overridden(studies[0], policy))
            {
                transcript.Warn($"{policy.Source.Name} gives '{name}' a value of its own, which the draws replace.");
            }
        }
        return studies;
    }

    private static CompareOptions Choices(ComparisonOptions options) =>
        new()
        {
            Names = new Dictionary<Measure, string?>
            {
                [Measure.Infections] = options.Infections,
                [Measure.Deaths] = options.Deaths,
                [Measure.Dalys] = options.Dalys,
                [Measure.Cost] = options.Cost,
                [Measure.Doses] = options.Doses,
            },
            Prevalence = options.Prevalence,
            Target = options.Target,
            From = options.From,
            To = options.To,
            Discount = options.Discount ?? 0,
            Willingness = options.Willingness,
        };
}
