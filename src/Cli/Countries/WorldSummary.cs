using System.Text.Json.Nodes;
using HepBGpu.Analysis.Countries;
using HepBGpu.Analysis.Impact;
using HepBGpu.Analysis.Projections;
using HepBGpu.Cli.Calibration;
using HepBGpu.Cli.Pages;
using HepBGpu.Cli.Reports;
using HepBGpu.Cli.Terminal;

namespace HepBGpu.Cli.Countries;

/// <summary>One country's line of the summary.</summary>
/// <param name="Result">Without its draws.</param>
/// <param name="FirstStep">The first policy on the frontier that averts any DALYs, if there is one.</param>
/// <param name="CostPerDaly">Of that step; NaN where it saves money.</param>
/// <param name="TargetYear">When the present programme brings HBsAg under five to 0.1%.</param>
/// <param name="FailedDraws">How many are left out.</param>
internal sealed record CountryLine(
    CountryFindings Result,
    string FirstStep,
    double CostPerDaly,
    double TargetYear,
    int FailedDraws
)
{
    public double this[string series] => Result.Outlook.Central[0].In(OutlookSections.Now, series);

    public string[] Cells =>
        [
            Result.Country.Iso3,
            Result.Country.Name,
            Readable.Percent(this["hbsag_prevalence"], 2),
            Readable.Percent(this["hbsag_under5"], 2),
            OutlookSections.Count(this["deaths"]),
            DecisionReport.Describe(new(TargetYear, TargetYear, TargetYear, TargetYear), Outlook.Targets),
            FirstStep,
            FirstStep == "" ? ""
            : double.IsNaN(CostPerDaly) ? "saves"
            : OutlookSections.Count(CostPerDaly),
        ];
}

/// <summary>The countries of one run, added up as they come.</summary>
internal sealed class WorldSummary
{
    public static readonly string[] Headings =
    [
        "code",
        "country",
        $"HBsAg, {OutlookSections.Now}",
        "under five",
        "deaths a year",
        "under five at 0.1%",
        "first on the frontier",
        "USD a DALY (assumed)",
    ];

    public List<CountryLine> Lines { get; } = [];

    /// <summary>Null until a country is added.</summary>
    public Outlook? Total { get; private set; }

    public void Add(CountryFindings result)
    {
        Outlook outlook = result.Outlook;
        Total = Total?.Plus(outlook) ?? outlook;
        Frontier frontier = outlook.Choices().Frontier;
        int step = frontier.Path.FirstOrDefault(option => frontier.Options[option].Dalys < frontier.Options[0].Dalys);
        Lines.Add(
            new CountryLine(
                result with
                {
                    Outlook = outlook with { Draws = [] },
                },
                step == 0 ? "" : Outlook.Titles[step],
                step == 0 ? double.NaN : frontier.Placings[step].CostPerDaly,
                outlook.TargetYears()[0][0].Years.Median,
                outlook.Draws.Length - outlook.Sound.Length
            )
        );
    }

    public void WriteCsv(TextWriter writer)
    {
        var csv = new CsvWriter(writer);
        csv.Header([
            "iso3",
            "name",
            "who_region",
            "year",
            .. Outlook.Yearly,
            "under5_target_year",
            "first_policy",
            "cost_per_daly",
            "fitted_to",
            "contacts_from",
            "error_estimate",
        ]);
        foreach (CountryLine line in Lines)
        {
            Country country = line.Result.Country;
            Array.ForEach([country.Iso3, country.Name, country.WhoRegion], csv.Text);
            Array.ForEach(
                [OutlookSections.Now, .. Outlook.Yearly.Select(series => line[series]), line.TargetYear],
                csv.Rounded
            );
            csv.Text(line.FirstStep);
            csv.Rounded(line.CostPerDaly);
            csv.Text(string.Join("; ", line.Result.Fit.Sources));
            csv.Text(CountryList.ContactsFrom(country).Iso3);
            csv.Rounded(line.Result.ErrorEstimate);
            csv.EndRow();
        }
    }

    public void Write(Session session, bool asJson)
    {
        if (!asJson)
        {
            session.WriteTable([Headings, .. Lines.Select(line => line.Cells)]);
            return;
        }
        session.WriteJson(
            new JsonObject { ["year"] = OutlookSections.Now, ["countries"] = Estimates.List(Lines.Select(Json)) }
        );
    }

    private static JsonObject Json(CountryLine line)
    {
        var node = new JsonObject { ["iso3"] = line.Result.Country.Iso3, ["name"] = line.Result.Country.Name };
        Array.ForEach(Outlook.Yearly, series => node[series] = line[series]);
        node["under5_target_year"] = Estimates.Json(line.TargetYear);
        node["first_policy"] = line.FirstStep == "" ? null : line.FirstStep;
        node["cost_per_daly"] = Estimates.Json(line.CostPerDaly);
        node["fitted_to"] = Estimates.List(line.Result.Fit.Sources.Select(source => (JsonNode)source));
        node["contacts_from"] = CountryList.ContactsFrom(line.Result.Country).Iso3;
        node["error_estimate"] = line.Result.ErrorEstimate;
        node["failed_draws"] = line.FailedDraws;
        return node;
    }
}
