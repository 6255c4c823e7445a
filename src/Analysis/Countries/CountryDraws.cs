using HepBGpu.Analysis.Fitting;

namespace HepBGpu.Analysis.Countries;

/// <summary>
/// Draws of the natural history, and of each country's fitted values given it. One number has the same natural history
/// in every country, so sums over countries keep that uncertainty.
/// </summary>
internal sealed class CountryDraws
{
    public const int Most = 10_000;

    private readonly double[][] scores;
    private readonly NaturalHistory history;
    private readonly ulong seed;

    public CountryDraws(FitSet fits, CountryData data, int count, ulong seed)
    {
        (history, this.seed) = (fits.NaturalHistory, seed);
        UsesRows = count > 0 && data.Has(NaturalHistory.File);
        double[][] rows = UsesRows
            ?
            [
                .. NaturalHistory
                    .ReadRows(data)
                    .Index()
                    .OrderBy(row => new RandomStream(seed, 0, row.Index).Uniform())
                    .Select(row => row.Item),
            ]
            : [];
        scores =
        [
            .. Enumerable
                .Range(0, count)
                .Select(draw =>
                    UsesRows
                        ? history.ScoresOf(rows[draw % rows.Length])
                        : history.Draw(Normals(0, draw, NaturalHistory.Names.Length))
                ),
        ];
    }

    /// <summary>The parameters of a draw.</summary>
    public static string[] Names { get; } =
    [.. FittedParameter.All.Select(parameter => parameter.Name), .. NaturalHistory.Names];

    /// <summary>Whether the natural history is whole rows of the posterior, and not draws from its summary.</summary>
    public bool UsesRows { get; }

    public int Count => scores.Length;

    public double[][] Of(Country country, CountryFit fit) =>
        [
            .. scores.Select(
                (score, draw) =>
                    (double[])
                        [.. fit.Draw(score, Normals(country.UnCode, draw, fit.Mean.Length)), .. history.ValuesAt(score)]
            ),
        ];

    private double[] Normals(int round, int draw, int count)
    {
        var random = new RandomStream(seed, round, draw);
        return [.. Enumerable.Range(0, count).Select(_ => random.Normal())];
    }
}
