using System.Text.Json.Nodes;
using HepBGpu.Analysis.Countries;
using HepBGpu.Analysis.Pooling;
using HepBGpu.Cli.Reports;
using HepBGpu.Cli.Terminal;

namespace HepBGpu.Cli.Countries;

/// <summary>How a calibration meets the estimates, fitted and not.</summary>
internal sealed class CalibrationReport(CalibratedCountry[] countries, CalibrationState state)
{
    private string[] Unsettled => [.. countries.Where(one => !one.IsSettled).Select(one => one.Country.Iso3)];

    private string[] WithoutViews =>
        [.. countries.Where(one => one.Fit.Sources.Length == 0).Select(one => one.Country.Iso3)];

    /// <summary>Says what the folder lacks, and what is left out of its files.</summary>
    public static void Warn(ViewSet views, Country[] countries, CountryData data, Action<string> log)
    {
        foreach (string file in views.Missing)
        {
            log($"warning: {data.Folder} has no {file}, so its estimates are not fitted.");
        }
        if (!data.Has(NaturalHistory.File))
        {
            log($"{data.Folder} has no {NaturalHistory.File}, so the program's summary of it stands in.");
        }
        foreach (
            IGrouping<string, string> source in views
                .Unusable.Where(each => countries.Any(country => country.Iso3 == each.Iso3))
                .GroupBy(each => each.View.Source, each => each.Iso3)
        )
        {
            log(
                $"warning: {source.Count()} estimates of '{source.Key}' are left out, as they are zero, out of "
                    + "range or "
                    + $"lack an age: {string.Join(", ", source.Distinct())}."
            );
        }
    }

    public void WriteViews(Stream stream)
    {
        using var text = new StreamWriter(stream, leaveOpen: true);
        var csv = new CsvWriter(text);
        csv.Header(["iso3", "source", "quantity", "year", "age_min", "age_max", "fitted", "estimate", "model"]);
        foreach (CalibratedCountry country in countries)
        {
            foreach ((View view, bool isFitted, double source, double model) in country.Views)
            {
                Array.ForEach([country.Country.Iso3, view.Source, QuantityOf(view)], csv.Text);
                Array.ForEach([view.Year, view.From, view.To, isFitted ? 1 : 0, source, model], csv.Number);
                csv.EndRow();
            }
        }
    }

    public void Write(Session session, bool asJson)
    {
        (string Source, bool IsFitted, int Count, double Factor, double Ratio)[] rows =
        [
            .. countries
                .SelectMany(country => country.Views)
                .GroupBy(
                    result => (result.View.Source, result.IsFitted),
                    result => Math.Log(result.Model / result.Source)
                )
                .OrderBy(group => ViewSet.Sources.IndexOf(group.Key.Source))
                .Select(logs =>
                    (
                        logs.Key.Source,
                        logs.Key.IsFitted,
                        logs.Count(),
                        Math.Exp(logs.Average(Math.Abs)),
                        Math.Exp(logs.Average())
                    )
                ),
        ];
        if (Unsettled.Length > 0)
        {
            session.Error.WriteLine(
                $"warning: after {state.Round} rounds these were still moving, so their fits are rough: "
                    + $"{string.Join(", ", Unsettled)}."
            );
        }
        if (asJson)
        {
            static JsonArray List(IEnumerable<string> names) => [.. names.Select(name => (JsonNode)name)];
            session.WriteJson(
                new JsonObject
                {
                    ["countries"] = countries.Length,
                    ["rounds"] = state.Round,
                    ["unsettled"] = List(Unsettled),
                    ["without_estimates"] = List(WithoutViews),
                    ["sources"] = new JsonArray([
                        .. rows.Select(row => new JsonObject
                        {
                            ["source"] = row.Source,
                            ["fitted"] = row.IsFitted,
                            ["estimates"] = row.Count,
                            ["typical_factor"] = row.Factor,
                            ["model_over_source"] = row.Ratio,
                        }),
                    ]),
                    ["deviations"] = new JsonObject(
                        state.Deviations.Select(each => KeyValuePair.Create(each.Key, (JsonNode?)each.Value))
                    ),
                }
            );
            return;
        }
        session.WriteTable([
            ["source", "", "estimates", "typical factor apart", "model over source"],
            .. rows.Select(row =>
                (string[])
                    [
                        row.Source,
                        row.IsFitted ? "fitted" : "left out",
                        $"{row.Count}",
                        $"{row.Factor:0.00}",
                        $"{row.Ratio:0.00}",
                    ]
            ),
        ]);
        session.Output.WriteLine($"{countries.Length} countries in {state.Round} rounds.");
        if (WithoutViews.Length > 0)
        {
            session.Output.WriteLine(
                $"With no estimate of their own, these have their regions' values: {string.Join(", ", WithoutViews)}."
            );
        }
    }

    private static string QuantityOf(View view) =>
        view.Burden switch
        {
            Burden.Prevalence => "hbsag_prevalence",
            Burden.OtherDeaths => "cirrhosis_and_acute_deaths",
            Burden.CancerDeaths => "cancer_deaths",
            _ => "new_cancers",
        };
}
