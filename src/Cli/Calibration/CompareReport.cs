using System.Text.Json.Nodes;
using HepBGpu.Analysis;
using HepBGpu.Analysis.Impact;
using HepBGpu.Cli.Terminal;
using HepBGpu.Core;

namespace HepBGpu.Cli.Calibration;

/// <summary>A comparison as a table or as JSON.</summary>
internal sealed class CompareReport(ComparisonResult result)
{
    private readonly ImpactMeasures measures = result.Measures;
    private readonly ScenarioTotals baseline = result.Baseline;

    public static string Title(ImpactMeasures measures, Measure measure) =>
        (measure == Measure.Dalys ? "DALYs" : CompareOptions.Word(measure))
        + (measures.IsDiscounted(measure) ? " (discounted)" : "");

    public static string Change(Measure measure) => PolicyImpact.IsAverted(measure) ? "averted" : "added";

    public void Write(Session session, bool json)
    {
        if (json)
        {
            session.WriteJson(Json());
            return;
        }
        session.Output.WriteLine(
            $"From {Numbers.Show(result.From)} to {Numbers.Show(result.To)}"
                + (
                    measures.Options.Discount > 0
                        ? $", with costs and DALYs discounted by {measures.Options.Discount:0.##%} a year"
                        : ""
                )
                + (
                    baseline.Members.Length > 1
                        ? ". Totals are means and years are medians, with the central 95% of the members."
                        : ". One member, so there are no intervals."
                )
        );
        if (result.DiscountNote is string how)
        {
            session.Output.WriteLine(Location.Printable(how));
        }
        foreach (PolicyImpact impact in result.Impacts)
        {
            session.Output.WriteLine();
            session.Output.WriteLine(
                Location.Printable(
                    $"{impact.Policy.Name} against {baseline.Name}: {Numbers.Members(impact.Pairs.Length)}"
                ) + (impact.Dropped > 0 ? $", after dropping {impact.Dropped} that failed in either" : "")
            );
            if (impact.Pairs.Length > 0)
            {
                session.WriteTable([
                    ["", "baseline", "policy", "difference"],
                    .. Rows(impact),
                ]);
            }
        }
        new DecisionReport(session, measures.Targets, result.Decision).Write();
        string[] notes = result.Skipped;
        if (notes.Length > 0)
        {
            session.Output.WriteLine();
            Array.ForEach(notes, note => session.Output.WriteLine(Location.Printable(note)));
        }
    }

    private IEnumerable<string[]> Rows(PolicyImpact impact)
    {
        string Range(double low, double high, Func<double, string> show) =>
            impact.Pairs.Length > 1 && low != high ? $" ({show(low)} to {show(high)})" : "";
        foreach (MeasuredSeries measured in measures.Measured)
        {
            ((Interval before, Interval after), Interval change) = (
                impact.Totals(measured),
                impact.Difference(measured)
            );
            yield return
            [
                Title(measures, measured.Measure),
                Estimates.Show(before.Mean),
                Estimates.Show(after.Mean),
                $"{Estimates.Show(change.Mean)}{Range(change.Low, change.High, Estimates.Show)} "
                    + $"{Change(measured.Measure)}",
            ];
        }
        if (impact.CostPerDaly() is CostPerDaly ratio)
        {
            static string Price(double value) => double.IsFinite(value) ? Estimates.Show(value) : "none averted";
            yield return
            [
                "cost per DALY averted",
                "",
                "",
                Price(ratio.Value)
                    + Range(ratio.Low, ratio.High, Price)
                    + (ratio.Value < 0 ? ", a saving" : "")
                    + (
                        ratio.WithoutBenefit > 0 && ratio.WithoutBenefit < impact.Pairs.Length
                            ? $"; none averted in {Numbers.Members(ratio.WithoutBenefit)}"
                            : ""
                    ),
            ];
        }
        if (measures.Prevalence is not null)
        {
            string Year(double time) =>
                time switch
                {
                    double.PositiveInfinity => $"not by {Numbers.Show(measures.Grid.End)}",
                    _ when time == measures.Grid.Start => "the start",
                    _ => Numbers.Show(time),
                };
            string Years(Interval years) => Year(years.Median) + Range(years.Low, years.High, Year);
            (Interval before, Interval after) = impact.Each(totals => totals.YearBelowTarget);
            yield return
            [
                $"{measures.Prevalence} below {measures.Options.Target:0.####%} from",
                Years(before),
                Years(after),
                "",
            ];
        }
    }

    private JsonObject Json() =>
        new()
        {
            ["baseline"] = baseline.Name,
            ["members"] = baseline.Members.Length,
            ["from"] = result.From,
            ["to"] = result.To,
            ["discount"] = measures.Options.Discount,
            ["skipped"] = Estimates.List(measures.Skipped.Select(note => (JsonNode)note)),
            ["policies"] = Estimates.List(result.Impacts.Select(Json)),
            ["discount_set_in_model"] = result.IsDiscountSet,
            ["decision"] = new DecisionJson(measures.Targets, result.Decision).Json(),
        };

    private JsonObject Json(PolicyImpact impact)
    {
        var json = new JsonObject
        {
            ["policy"] = impact.Policy.Name,
            ["pairs"] = impact.Pairs.Length,
            ["dropped"] = impact.Dropped,
        };
        foreach (MeasuredSeries measured in measures.Measured)
        {
            (Interval before, Interval after) = impact.Totals(measured);
            json[CompareOptions.Word(measured.Measure)] = new JsonObject
            {
                ["series"] = measured.Series,
                ["baseline"] = Estimates.Json(before),
                ["policy"] = Estimates.Json(after),
                [Change(measured.Measure)] = Estimates.Json(impact.Difference(measured)),
            };
        }
        if (impact.CostPerDaly() is CostPerDaly ratio)
        {
            json["cost_per_daly"] = new JsonObject
            {
                ["value"] = Estimates.Json(ratio.Value),
                ["low"] = Estimates.Json(ratio.Low),
                ["high"] = Estimates.Json(ratio.High),
                ["without_benefit"] = ratio.WithoutBenefit,
            };
        }
        if (measures.Prevalence is not null)
        {
            (Interval before, Interval after) = impact.Each(totals => totals.YearBelowTarget);
            (Interval reachedBefore, Interval reachedAfter) = impact.Each(totals =>
                double.IsFinite(totals.YearBelowTarget) ? 1 : 0
            );
            json["below_target"] = new JsonObject
            {
                ["series"] = measures.Prevalence,
                ["target"] = measures.Options.Target,
                ["baseline"] = Years(before, reachedBefore.Mean),
                ["policy"] = Years(after, reachedAfter.Mean),
            };
        }
        return json;

        static JsonObject Years(Interval years, double reached) =>
            new()
            {
                ["median"] = Estimates.Json(years.Median),
                ["low"] = Estimates.Json(years.Low),
                ["high"] = Estimates.Json(years.High),
                ["share_reached"] = Estimates.Json(reached),
            };
    }
}
