using HepBGpu.Analysis.Countries;

namespace HepBGpu.Analysis.Pooling;

/// <summary>
/// The priors of a calibration; docs/calibration.md gives the reasons. A country's parameter is a sum of effects for
/// the world, its super-region, its region and itself. The log of a view is the model's, plus effects of its source.
/// </summary>
internal static class Hierarchy
{
    /// <summary>
    /// What a view's log is off by, apart from every effect, is a Student t with this scale and freedom.
    /// </summary>
    public const double Noise = 0.25,
        Freedom = 3;

    /// <summary>The deviation of a prior that is learnt counts as so many effects.</summary>
    public const double PriorWeight = 6;

    /// <summary>
    /// All sources of prevalence draw on the same few surveys, so part of their error is common, and unseen. It widens
    /// the posterior and does not move it, which would pull views that are already pooled towards their region again.
    /// </summary>
    public const string Common = "all prevalence";

    /// <summary>The natural history is The Gambia's, so its own scales are one.</summary>
    private const string Anchor = "GMB";
    private const string Anchored = "anchored";

    /// <summary>A deviation that no number of countries can move an effect by.</summary>
    private const double Fixed = 0.002;

    /// <summary>
    /// In the order of the fitted parameters. Transmission is centred on a fit to The Gambia's 1980s. The spread of
    /// carriage is not learnt, as the views are already smoothed by region.
    /// </summary>
    private static readonly Prior[] Priors =
    [
        new(Math.Log(0.04), World: 1.5, SuperRegion: 1.5, Region: 0.5, Country: 0.6),
        new(Math.Log(0.03), World: 0.5, SuperRegion: 0.3, Region: 0.3, Country: 0.3),
        new(Math.Log(0.8), World: 0.3, SuperRegion: 0.2, Region: 0.2, Country: 0.2),
        new(Math.Log(0.003), World: 0.3, SuperRegion: 0.2, Region: 0.2, Country: 0.3),
        new(Math.Log(0.006), World: 0.3, SuperRegion: 0.4, Region: 0.4, Country: 0.5),
        new(0, World: Fixed, SuperRegion: 0.1, Region: 0.1, Country: 0.25, IsAnchored: true),
        new(0, World: Fixed, SuperRegion: 0.05, Region: 0.05, Country: 0.15, IsAnchored: true),
        new(0, World: Fixed, SuperRegion: 0.05, Region: 0.05, Country: 0.15, IsAnchored: true),
        new(0, World: 1.5, SuperRegion: 0.5, Region: 0.5, Country: 0.5, IsLearnt: true),
        new(0, World: 1.5, SuperRegion: 0.5, Region: 0.5, Country: 0.5, IsLearnt: true),
        new(0, World: 1, SuperRegion: 0.4, Region: 0.4, Country: 0.4),
        new(0, World: 1, SuperRegion: 0.4, Region: 0.4, Country: 0.4),
    ];

    // An effect that the whole world shares is in practice free, as every country bears on it. So the views that are to
    // set the level have none.
    private static readonly Bias[] Biases =
    [
        new(Common, 0.25, IsPrevalence),
        new("all prevalence, young", 0.25, IsYoung),
        new("gbd", 0.6, From(ViewSet.Gbd), IsLearnt: true),
        new("gbd, region", 0.3, From(ViewSet.Gbd), (country, _) => country.GbdRegion, IsLearnt: true),
        new("gbd, young", 0.5, view => view.Source == ViewSet.Gbd && IsYoung(view), IsLearnt: true),
        new("gbd, age", 0.15, From(ViewSet.Gbd), Part: view => view.From),
        new("gbd, year", 0.1, From(ViewSet.Gbd), Part: view => view.Year),
        // GBD has too few young children, and rises to old age although carriers lose HBsAg.
        new(
            "gbd, age, world",
            0.3,
            view => view is { Source: ViewSet.Gbd, From: 1 or 40 },
            (_, view) => $"{view.From} {view.Year}"
        ),
        new("gbd, age, region", 0.15, From(ViewSet.Gbd), (country, view) => $"{SuperRegion(country)} {view.From}"),
        new("who", 0.4, From(ViewSet.Who, ViewSet.WhoEarlier), IsLearnt: true),
        new(
            "who, young",
            0.5,
            view => view.Source is ViewSet.Who or ViewSet.WhoEarlier && IsYoung(view),
            IsLearnt: true
        ),
        new("who, year", 0.25, From(ViewSet.Who, ViewSet.WhoEarlier), Part: view => view.Year, IsLearnt: true),
        new("cda", 0.4, From(ViewSet.Cda), IsLearnt: true),
        new("cda, young", 0.5, view => view.Source == ViewSet.Cda && IsYoung(view), IsLearnt: true),
        new("deaths", 0.2, From(ViewSet.Deaths)),
        new("deaths, cause", 0.15, From(ViewSet.Deaths), Part: view => (int)view.Burden),
        // Deaths have changed with care and with alcohol, of which the model knows nothing.
        new("deaths, earlier", 0.3, IsEarlierDeaths),
        new("deaths, earlier, region", 0.3, IsEarlierDeaths, (country, view) =>
            $"{SuperRegion(country)} {view.Burden}"
        ),
        // Cancer deaths exceed new cancers in most countries, so the two cannot both be right.
        new("cancers", 0.5, From(ViewSet.Cancers)),
        new("cancers, age", 0.3, From(ViewSet.Cancers), Part: view => view.From),
        new("cancers, world", 0.5, From(ViewSet.Cancers), (_, view) => $"{view.From}"),
    ];

    /// <summary>Of each kind of effect, before any is learnt.</summary>
    public static Dictionary<string, double> Deviations() =>
        new(
            Priors
                .SelectMany(
                    (prior, index) =>
                        new (string Kind, double Deviation)[]
                        {
                            (KindOf(index, "world"), prior.World),
                            (KindOf(index, "super-region"), prior.SuperRegion),
                            (KindOf(index, "region"), prior.Region),
                            (KindOf(index, "country"), prior.Country),
                        }
                )
                .Append((Kind: Anchored, Deviation: 0.02))
                .Concat(Biases.Select(bias => (bias.Kind, bias.Deviation)))
                .Select(each => KeyValuePair.Create(each.Kind, each.Deviation))
        );

    /// <summary>The kinds whose deviations are taken from the views.</summary>
    public static IEnumerable<string> Learnt =>
        Priors
            .Index()
            .Where(prior => prior.Item.IsLearnt)
            .SelectMany(prior => new[] { KindOf(prior.Index, "region"), KindOf(prior.Index, "country") })
            .Concat(Biases.Where(bias => bias.IsLearnt).Select(bias => bias.Kind));

    /// <summary>A size of each parameter's step over which the model is about linear.</summary>
    public static double StepOf(int parameter) =>
        FittedParameter.All[parameter].IsLog ? 1 : 2 * Priors[parameter].World;

    /// <summary>The parameters with no effect. Mother-to-child risk is 70 to 90% in Asia (Keane et al. 2016).</summary>
    public static double[] CentreOf(Country country) =>
        [
            .. Priors.Select(
                (prior, index) =>
                    FittedParameter.All[index].Name != "mtct_scale" || SuperRegion(country) == "Sub-Saharan Africa"
                        ? prior.Centre
                    : country.GbdRegion is "East Asia" or "Southeast Asia" or "Oceania" or "High-income Asia Pacific"
                        ? Math.Log(2.5)
                    : Math.Log(1.5)
            ),
        ];

    public static IEnumerable<Effect> EffectsOn(int parameter, Country country) =>
        Priors[parameter].IsAnchored && country.Iso3 == Anchor
            ? [new(Anchored)]
            :
            [
                new(KindOf(parameter, "world"), ""),
                new(KindOf(parameter, "super-region"), SuperRegion(country)),
                new(KindOf(parameter, "region"), country.GbdRegion),
                new(KindOf(parameter, "country")),
            ];

    /// <summary>Each effect on a country's views, with a one for each view that has it.</summary>
    public static IEnumerable<(Effect Effect, double[] Column)> EffectsOn(IReadOnlyList<View> views, Country country) =>
        Biases.SelectMany(bias =>
            views
                .Where(bias.Applies)
                .GroupBy(view => (Level: bias.Level?.Invoke(country, view), Part: bias.Part?.Invoke(view)))
                .Select(group =>
                    (
                        new Effect(bias.Kind, group.Key.Level),
                        views.Select(view => group.Contains(view) ? 1.0 : 0).ToArray()
                    )
                )
        );

    private static string KindOf(int parameter, string level) => $"{FittedParameter.All[parameter].Name}, {level}";

    private static bool IsPrevalence(View view) => view.Burden == Burden.Prevalence;

    private static bool IsYoung(View view) => IsPrevalence(view) && view.To <= 6;

    private static bool IsEarlierDeaths(View view) => view is { Source: ViewSet.Deaths, Year: < 2019 };

    private static Func<View, bool> From(params string[] sources) => view => sources.Contains(view.Source);

    /// <summary>GBD's seven.</summary>
    private static string SuperRegion(Country country) =>
        country.GbdRegion switch
        {
            "Australasia" or "Western Europe" or "Southern Latin America" => "High-income",
            "Central Asia" or "Central Europe" or "Eastern Europe" => "Central Europe, Eastern Europe and Central Asia",
            "East Asia" or "Southeast Asia" or "Oceania" => "Southeast Asia, East Asia and Oceania",
            "Caribbean" => "Latin America",
            string region => Array.Find(["High-income", "Latin America", "Sub-Saharan Africa"], name =>
                region.Contains(name, StringComparison.Ordinal)
            ) ?? region,
        };

    private sealed record Prior(
        double Centre,
        double World,
        double SuperRegion,
        double Region,
        double Country,
        bool IsLearnt = false,
        bool IsAnchored = false
    );

    /// <param name="Kind">Its name.</param>
    /// <param name="Deviation">On the log scale.</param>
    /// <param name="Applies">To which views.</param>
    /// <param name="Level">With whom it is shared; by default each country has its own.</param>
    /// <param name="Part">Which of a country's views have one effect; by default all.</param>
    /// <param name="IsLearnt">Whether the deviation is taken from the views.</param>
    private sealed record Bias(
        string Kind,
        double Deviation,
        Func<View, bool> Applies,
        Func<Country, View, string>? Level = null,
        Func<View, int>? Part = null,
        bool IsLearnt = false
    );
}
