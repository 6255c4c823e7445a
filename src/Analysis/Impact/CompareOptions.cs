namespace HepBGpu.Analysis.Impact;

/// <summary>What a comparison adds up over time.</summary>
internal enum Measure
{
    Infections,
    Deaths,
    Dalys,
    Cost,
    Doses,
}

/// <summary>
/// What to compare. The series' names are null where the usual one is wanted, which a model need not have.
/// </summary>
internal sealed record CompareOptions
{
    public const string UsualPrevalence = "hbsag_under5";
    public const double UsualTarget = 0.001;

    public IReadOnlyDictionary<Measure, string?> Names { get; init; } = new Dictionary<Measure, string?>();
    public string? Prevalence { get; init; }
    public double Target { get; init; } = UsualTarget;
    public double? From { get; init; }
    public double? To { get; init; }

    /// <summary>A year's discount on costs and DALYs.</summary>
    public double Discount { get; init; }

    /// <summary>What a DALY is worth, if the best policy at that price is wanted.</summary>
    public double? Willingness { get; init; }

    public static string UsualName(Measure measure) =>
        measure == Measure.Infections ? "new_chronic_infections" : Word(measure);

    public static string Word(Measure measure) => measure.ToString().ToLowerInvariant();
}
