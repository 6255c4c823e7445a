namespace HepBGpu.Analysis.Countries;

/// <summary>What a view estimates.</summary>
internal enum Burden
{
    Prevalence,

    /// <summary>Deaths a year from cirrhosis and from acute infection.</summary>
    OtherDeaths,
    CancerDeaths,
    NewCancers,
}

/// <summary>A source's value for the completed ages from one up to, but not including, another.</summary>
internal readonly record struct AgeBand(int From, int To, double Value);

/// <summary>Someone else's modelled estimate for both sexes: a noisy view of a country's burden.</summary>
/// <param name="Source">As <c>--leave-out</c> names it.</param>
/// <param name="Burden">Of what.</param>
/// <param name="Year">When.</param>
/// <param name="Bands">Neighbouring bands that are taken together.</param>
internal sealed record View(string Source, Burden Burden, int Year, AgeBand[] Bands)
{
    /// <summary>The series whose tables by age <see cref="Compare"/> reads.</summary>
    public static readonly string[] Series = ["population", "hbsag_positive", "deaths", "cancer_deaths", "new_cancers"];

    public int From => Bands[0].From;
    public int To => Bands[^1].To;

    /// <summary>The source's value and the model's. Bands of prevalence are weighed by the model's people.</summary>
    /// <param name="byAge">In the view's year, for each of <see cref="Series"/>.</param>
    public (double Source, double Model) Compare(Func<int, double[]> byAge)
    {
        double Sum(int series, int from, int to) => byAge(series).Take(from..to).Sum();
        double Total(int series) => Sum(series, From, To);
        return Burden == Burden.Prevalence
            ? (Bands.Sum(band => band.Value * Sum(0, band.From, band.To)) / Total(0), Total(1) / Total(0))
            : (
                Bands.Sum(band => band.Value),
                Burden switch
                {
                    Burden.OtherDeaths => Total(2) - Total(3),
                    Burden.CancerDeaths => Total(3),
                    _ => Total(4),
                }
            );
    }
}
