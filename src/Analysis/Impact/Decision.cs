namespace HepBGpu.Analysis.Impact;

/// <summary>All the scenarios side by side, the baseline first, on the members that succeeded in every one.</summary>
internal sealed class Decision
{
    public Decision(ImpactMeasures measures, IReadOnlyList<ScenarioTotals> runs)
    {
        int[] shared =
        [
            .. Enumerable
                .Range(0, runs[0].Members.Length)
                .Where(member => runs.All(run => run.Members[member] is not null)),
        ];
        (Members, Dropped) = (shared.Length, runs[0].Members.Length - shared.Length);
        Names = [.. runs.Select(run => run.Name)];
        Targets =
        [
            .. runs.Select(run =>
                measures.Targets.Summarise(Array.ConvertAll(shared, member => run.Members[member]!.TargetYears))
            ),
        ];
        (int cost, int dalys) = (measures.IndexOf(Measure.Cost), measures.IndexOf(Measure.Dalys));
        if (measures.HasCostAndDalys && Members > 0)
        {
            Acceptability = new Acceptability(
                Array.ConvertAll(shared, member =>
                    runs.Select(run => run.Members[member]!.Totals)
                        .Select(totals => (totals[cost], totals[dalys]))
                        .ToArray()
                )
            );
            Curves = Acceptability.Curves();
            Chosen = measures.Options.Willingness is double willingness ? Acceptability.At(willingness) : null;
        }
    }

    public string[] Names { get; }
    public int Members { get; }
    public int Dropped { get; }

    /// <summary>By scenario, then by target.</summary>
    public TargetYears[][] Targets { get; }

    /// <summary>Null without a cost, DALYs and a member.</summary>
    public Acceptability? Acceptability { get; }
    public Choice[] Curves { get; } = [];

    /// <summary>At the willingness to pay that was asked for.</summary>
    public Choice? Chosen { get; }
}
