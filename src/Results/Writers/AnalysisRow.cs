namespace HepBGpu.Results.Writers;

/// <summary>One analysed member. What was not worked out stays NaN.</summary>
internal sealed record AnalysisRow(double[] Swept, MemberStatus Status)
{
    public double ErrorEstimate { get; init; } = double.NaN;
    public double R0 { get; init; } = double.NaN;
    public double RControl { get; init; } = double.NaN;
    public double GrowthRate { get; init; } = double.NaN;
    public double PopulationGrowth { get; init; } = double.NaN;

    /// <summary>How sure it is that every endemic state was found; zero if it is.</summary>
    public double Search { get; init; } = double.NaN;

    /// <summary>By rising infection; null for a member that failed.</summary>
    public IReadOnlyList<State>? Endemic { get; init; }

    /// <summary>
    /// An endemic state, whose series and profiles are asked for by their numbers in the <see cref="FileSchema"/>.
    /// </summary>
    internal sealed record State(bool IsStable, bool IsCertain, Func<int, double> Series, Func<int, IEnumerable<double>> Profile);
}
