using HepBGpu.Core;
using HepBGpu.Scenarios;

namespace HepBGpu.Analysis.Impact;

/// <summary>Makes sure that scenarios can be compared member by member.</summary>
internal static class Comparability
{
    private const int MostMembers = 1_000_000;
    private const string SameDraws = "Give both the same [sweep], or pass one table of draws with --draws.";

    public static void RefuseUnlike(Study baseline, Study policy)
    {
        if (Times(baseline.Grid) != Times(policy.Grid) || baseline.Grid.Intervals != policy.Grid.Intervals)
        {
            throw new InputException(
                $"{policy.Source.Name} runs {Times(policy.Grid)}, and {baseline.Source.Name} "
                    + $"{Times(baseline.Grid)}. Give both the same 'start', 'years' and 'every'."
            );
        }
        (List<string> names, List<string> others) = (NamesOf(baseline), NamesOf(policy));
        if (baseline.Design.Count != policy.Design.Count || !names.ToHashSet().SetEquals(others))
        {
            throw new InputException(
                $"{policy.Source.Name} has {Members(policy)}, "
                    + $"and {baseline.Source.Name} {Members(baseline)}. {SameDraws}"
            );
        }
        if (baseline.Design.Count > MostMembers)
        {
            throw new InputException(
                $"{baseline.Source.Name}: a comparison takes at most {MostMembers} members. "
                    + "Use fewer; a few thousand give steady intervals."
            );
        }
        int[] places = [.. names.Select(name => others.IndexOf(name))];
        foreach (
            (int member, (double[] first, double[] second)) in baseline
                .Design.Rows(0)
                .Zip(policy.Design.Rows(0))
                .Index()
        )
        {
            if (
                Enumerable.Range(0, places.Length).FirstOrDefault(column => first[column] != second[places[column]], -1)
                is >= 0
                    and int column
            )
            {
                throw new InputException(
                    $"Member {member} has {names[column]} = {Numbers.Show(second[places[column]])} in "
                        + $"{policy.Source.Name}, "
                        + $"and {Numbers.Show(first[column])} in {baseline.Source.Name}. {SameDraws}"
                );
            }
        }
    }

    /// <summary>
    /// The parameters to which the two scenarios give different values, in vain, since the draws replace both.
    /// </summary>
    public static IEnumerable<string> Overridden(Study baseline, Study policy) =>
        NamesOf(policy)
            .Where(name => policy.WrittenValue(name) is object value && !value.Equals(baseline.WrittenValue(name)));

    /// <summary>
    /// Keeps only the series of the measures and the targets, and no profiles. A campaign's cost counts with the years
    /// that follow it, as its effects do.
    /// </summary>
    public static Scenario Prepare(Study study, ImpactMeasures measures) =>
        new(
            study with
            {
                Grid = study.Grid with { ProfileOutputs = [], BeforePulses = [measures.First, measures.Last] },
                Series =
                [
                    .. measures.Series.Union(measures.Targets.Series).Select(name => study.Model.FindSeries(name)!),
                ],
            }
        );

    private static List<string> NamesOf(Study study) => [.. study.Design.Names.Select(name => name.Name)];

    private static string Times(Grid grid) =>
        FormattableString.Invariant(
            $"from {grid.Start} to {grid.End} with outputs every {Numbers.Show(grid.Every)} years"
        );

    private static string Members(Study study) =>
        study.Design.Names.Count == 0
            ? "no sweep"
            : $"{study.Design.Count} members over {string.Join(", ", NamesOf(study))}";
}
