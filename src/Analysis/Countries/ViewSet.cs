using HepBGpu.Tables.Files;

namespace HepBGpu.Analysis.Countries;

/// <summary>
/// The views in whichever files of estimates the data folder has. A source's neighbouring years and ages are not
/// independent, so it gives a few years, in wide bands.
/// </summary>
internal sealed class ViewSet
{
    public const string Gbd = "gbd",
        Who = "who",
        WhoEarlier = "who-2015",
        Cda = "cda",
        Deaths = "deaths",
        Cancers = "cancers";

    public static readonly OrderedDictionary<string, (string Title, string File)> Sources = new()
    {
        [Gbd] = ("GBD", "targets/burnet/hbsag_prevalence.csv"),
        [Who] = ("WHO", "targets/burnet/who_prev.csv"),
        [WhoEarlier] = ("WHO 2015", "targets/imperial/hbsag_prevalence.csv"),
        [Cda] = ("CDA Foundation", "targets/imperial/hbsag_prevalence.csv"),
        [Deaths] = ("deaths by cause", "targets/burnet/deaths.csv"),
        [Cancers] = ("new cancers", "targets/burnet/cancer_incidence.csv"),
    };

    private const int Oldest = 100;

    private static readonly int[] Ages = [0, 1, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, Oldest];
    private static readonly int[] GbdAges = [1, 5, 10, 20, 40, 60];
    private static readonly int[] YoungAndOld = [0, 5, Oldest];
    private static readonly int[] AroundFifty = [0, 50, Oldest];

    private readonly Dictionary<string, List<View>> views = [];
    private readonly CountryData data;

    public ViewSet(CountryData data)
    {
        this.data = data;
        Missing = [.. Sources.Values.Select(source => source.File).Distinct().Where(file => !data.Has(file))];

        // Before vaccination, GBD's young children are far below the surveys: 1.4% in The Gambia, against 10 to 20%.
        ReadLong(
            Gbd,
            [1990, 2005, 2019],
            year => year == 1990 ? GbdAges[1..] : GbdAges,
            (Burden.Prevalence, ["prevalence"])
        );
        ReadWho();
        ReadImperial();
        ReadLong(
            Deaths,
            [2000, 2019],
            _ => AroundFifty,
            (Burden.OtherDeaths, ["deaths_acute", "deaths_cirrhosis"]),
            (Burden.CancerDeaths, ["deaths_cancer"])
        );
        ReadLong(Cancers, [2019], _ => AroundFifty, (Burden.NewCancers, ["new_cancers"]));
    }

    /// <summary>The files that the folder does not have.</summary>
    public string[] Missing { get; }

    /// <summary>Of the files that were read.</summary>
    public List<string> Hashes { get; } = [];

    /// <summary>The views that are left out, as a value in them is missing or they are zero.</summary>
    public List<(string Iso3, View View)> Unusable { get; } = [];

    public IReadOnlyList<View> Of(Country country) => views.GetValueOrDefault(country.Iso3, []);

    private DataTable? Open(string source, params string[] columns)
    {
        DataTable? table = data.Has(Sources[source].File) ? data.Open(Sources[source].File, columns) : null;
        Hashes.Add(table?.Hash ?? "");
        return table;
    }

    private void ReadLong(
        string source,
        int[] years,
        Func<int, int[]> edges,
        params (Burden Burden, string[] Columns)[] burdens
    )
    {
        if (
            Open(source, ["iso3", "year", "age_min", "age_max", .. burdens.SelectMany(one => one.Columns)])
            is not { } table
        )
        {
            return;
        }
        foreach (
            IGrouping<(string Iso3, int Year), TableRow> rows in table
                .Rows()
                .GroupBy(row => (Iso3: table.Text(row, "iso3"), Year: (int)table.Number(row, "year")))
                .Where(rows => years.Contains(rows.Key.Year))
        )
        {
            foreach ((Burden burden, string[] columns) in burdens)
            {
                IEnumerable<AgeBand> bands = rows.GroupBy(
                    row => ((int)table.Number(row, "age_min"), (int)table.Number(row, "age_max")),
                    row => columns.Sum(column => table.Value(row, column) ?? double.NaN),
                    (ages, sexes) =>
                        new AgeBand(ages.Item1, ages.Item2, burden == Burden.Prevalence ? sexes.Average() : sexes.Sum())
                );
                Add(
                    rows.Key.Iso3,
                    new View(source, burden, rows.Key.Year, [.. bands.OrderBy(band => band.From)]),
                    edges(rows.Key.Year)
                );
            }
        }
    }

    /// <summary>
    /// Its ages are GBD's, times one factor under five and one above, so it holds two numbers a year.
    /// </summary>
    private void ReadWho()
    {
        if (Open(Who, "country_code", "year") is not { } table)
        {
            return;
        }
        foreach (TableRow row in table.Rows())
        {
            AgeBand Band(int from, int to)
            {
                string ages = to == Oldest ? $"{from}+" : $"{from}-{to - 1}";
                return new(from, to, (table.Value(row, ages + "M") + table.Value(row, ages + "F")) / 2 ?? double.NaN);
            }
            Add(
                table.Text(row, "country_code"),
                new View(Who, Burden.Prevalence, (int)table.Number(row, "year"), [.. Ages.Zip(Ages[1..], Band)]),
                YoungAndOld
            );
        }
    }

    /// <summary>WHO's values from before vaccination have no year, and repeat what its 1990 says.</summary>
    private void ReadImperial()
    {
        if (Open(Cda, "iso3", "source", "year", "group", "prevalence") is not { } table)
        {
            return;
        }
        foreach (TableRow row in table.Rows().Where(row => table.Text(row, "year") != "pre-vaccination"))
        {
            (string source, int from, int to) = (table.Text(row, "source"), table.Text(row, "group")) switch
            {
                ("CDA", "young") => (Cda, 5, 6),
                ("CDA", "old") => (Cda, 0, Oldest),
                ("WHO", "young") => (WhoEarlier, 0, 5),
                ("WHO", "old") => (WhoEarlier, 5, Oldest),
                _ => throw table.Error(
                    row,
                    "source",
                    "this source and group are not known",
                    "The sources are CDA and WHO, and the groups young and old."
                ),
            };
            AgeBand band = new(from, to, table.Value(row, "prevalence") ?? double.NaN);
            Add(
                table.Text(row, "iso3"),
                new View(source, Burden.Prevalence, (int)table.Number(row, "year"), [band]),
                [from, to]
            );
        }
    }

    private void Add(string iso3, View whole, int[] edges)
    {
        foreach ((int from, int to) in edges.Zip(edges[1..]))
        {
            View view = whole with { Bands = [.. whole.Bands.Where(band => band.From >= from && band.To <= to)] };
            bool isUsable =
                view.Bands.Sum(band => band.To - band.From) == to - from
                && view.Bands.Sum(band => band.Value) > 0
                && view.Bands.All(band => band.Value >= 0 && (band.Value <= 1 || view.Burden != Burden.Prevalence))
                && view.Year is >= CountryScenario.Start and <= CountryScenario.End;
            if (isUsable)
            {
                (views.GetValueOrDefault(iso3) ?? (views[iso3] = [])).Add(view);
            }
            else
            {
                Unusable.Add((iso3, view));
            }
        }
    }
}
