using HepBGpu.Analysis;
using HepBGpu.Analysis.Countries;
using HepBGpu.Analysis.Impact;
using HepBGpu.Analysis.Projections;
using HepBGpu.Cli.Calibration;
using HepBGpu.Cli.Reports;

namespace HepBGpu.Cli.Countries;

/// <summary>A country's CSV files; docs/countries.md has their columns.</summary>
internal static class CountryTables
{
    private static readonly string[] Events = ["deaths", "new_cancers", "yll", "dalys"];

    public static void ByAge(TextWriter writer, Projection central)
    {
        var csv = new CsvWriter(writer);
        csv.Header(["year", "age", "cohort", .. Projection.Columns.Keys]);
        foreach (int year in Projection.Years)
        {
            double[][] columns = [.. Projection.Columns.Keys.Select(column => central[column, year])];
            for (int age = 0; age < central.Ages; age++)
            {
                csv.Number(year);
                csv.Number(age);
                csv.Number(year - age);
                foreach (double[] column in columns)
                {
                    csv.Rounded(column[age]);
                }
                csv.EndRow();
            }
        }
    }

    public static void ByCohort(TextWriter writer, Projection central)
    {
        var csv = new CsvWriter(writer);
        csv.Header(["cohort", "last_age", "infants", .. Events]);
        foreach (int born in Projection.Years)
        {
            csv.Number(born);
            csv.Number(Math.Min(central.Ages - 1, CountryScenario.End - born));
            csv.Rounded(central["people", born][0]);
            Array.ForEach(Events, column => csv.Rounded(central.OfCohort(column, born)));
            csv.EndRow();
        }
    }

    public static void Policies(TextWriter writer, Outlook outlook)
    {
        var csv = new CsvWriter(writer);
        csv.Header([
            "policy",
            "infections_averted",
            "deaths_averted",
            "dalys_averted",
            "cost_added",
            "standing",
            "cost_per_daly",
            .. Outlook.Targets.Targets.Select(target => $"{target.Key}_year"),
        ]);
        (Frontier frontier, TargetYears[][] years) = (outlook.Choices().Frontier, outlook.TargetYears());
        foreach ((int option, Placing placing) in frontier.Placings.Index())
        {
            csv.Text(Outlook.Names[option]);
            foreach (Measure measure in (Measure[])[Measure.Infections, Measure.Deaths, Measure.Dalys])
            {
                csv.Rounded(outlook.Excess(0, option, measure).Mean);
            }
            csv.Rounded(outlook.Excess(option, 0, Measure.Cost).Mean);
            csv.Text(DecisionReport.Word(placing.Standing));
            csv.Rounded(placing.CostPerDaly);
            Array.ForEach(years[option], met => csv.Number(met.Years.Median));
            csv.EndRow();
        }
    }

    public static void Intervals(TextWriter writer, Outlook outlook)
    {
        var csv = new CsvWriter(writer);
        csv.Header(["series", "year", "central", "median", "low", "high"]);
        foreach (string series in Outlook.Yearly)
        {
            foreach (
                (int year, double central, Interval spread) in Projection.Years.Zip(
                    outlook.Central[0].Series(series),
                    outlook.Spread(series)
                )
            )
            {
                csv.Text(series);
                csv.Number(year);
                Array.ForEach([central, spread.Median, spread.Low, spread.High], csv.Rounded);
                csv.EndRow();
            }
        }
    }

    /// <summary>Without the runs' numbers, it is a table of members for <c>--draws</c> or a sweep.</summary>
    public static void Draws(TextWriter writer, double[][] draws, bool withRunId)
    {
        var csv = new CsvWriter(writer);
        csv.Header(withRunId ? ["run_id", .. CountryDraws.Names] : CountryDraws.Names);
        foreach ((int index, double[] draw) in draws.Index())
        {
            Array.ForEach(withRunId ? [index + 1, .. draw] : draw, csv.Number);
            csv.EndRow();
        }
    }
}
