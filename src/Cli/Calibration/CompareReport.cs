using System.Text.Json.Nodes;
using HepBGpu.Analysis;
using HepBGpu.Analysis.Impact;
using HepBGpu.Cli.Terminal;
using HepBGpu.Core;

namespace HepBGpu.Cli.Calibration;

/// <summary>A comparison as a table or as JSON.</summary>
internal sealed class CompareReport(Ledger ledger, Arm baseline, Contrast[] contrasts)
{
    private readonly double from = ledger.Grid.TimeOf(ledger.First), to = ledger.Grid.TimeOf(ledger.Last);

    public static string Title(Ledger ledger, Measure measure) => (measure == Measure.Dalys ? "DALYs" : CompareOptions.Word(measure)) + (ledger.IsDiscounted(measure) ? " (discounted)" : "");

    public static string Change(Measure measure) => Contrast.IsAverted(measure) ? "averted" : "added";

    public void Write(Session session, bool json)
    {
        if (json)
        {
            session.WriteJson(Json());
            return;
        }
        session.Output.WriteLine($"From {Numbers.Show(from)} to {Numbers.Show(to)}"
            + (ledger.Options.Discount > 0 ? $", with costs and DALYs discounted by {ledger.Options.Discount:0.##%} a year" : "")
            + (baseline.Members.Length > 1 ? ". Totals are means and years are medians, with the central 95% of the members." : ". One member, so there are no intervals."));
        foreach (Contrast contrast in contrasts)
        {
            session.Output.WriteLine();
            session.Output.WriteLine(Location.Printable($"{contrast.Policy.Name} against {baseline.Name}: {Amounts.Members(contrast.Pairs.Length)}")
                + (contrast.Dropped > 0 ? $", after dropping {contrast.Dropped} that failed in either" : ""));
            if (contrast.Pairs.Length > 0)
            {
                session.WriteTable([["", "baseline", "policy", "difference"], .. Rows(contrast)]);
            }
        }
        ledger.Skipped.ForEach(note => session.Output.WriteLine(Location.Printable(note)));
    }

    private IEnumerable<string[]> Rows(Contrast contrast)
    {
        string Range(double low, double high, Func<double, string> show) => contrast.Pairs.Length > 1 && low != high ? $" ({show(low)} to {show(high)})" : "";
        foreach (Account account in ledger.Accounts)
        {
            ((Interval before, Interval after), Interval change) = (contrast.Totals(account), contrast.Difference(account));
            yield return
            [
                Title(ledger, account.Measure), Estimates.Show(before.Mean), Estimates.Show(after.Mean),
                $"{Estimates.Show(change.Mean)}{Range(change.Low, change.High, Estimates.Show)} {Change(account.Measure)}",
            ];
        }
        if (contrast.CostPerDaly() is CostPerDaly ratio)
        {
            static string Price(double value) => double.IsFinite(value) ? Estimates.Show(value) : "none averted";
            yield return
            [
                "cost per DALY averted", "", "",
                Price(ratio.Value) + Range(ratio.Low, ratio.High, Price) + (ratio.Value < 0 ? ", a saving" : "")
                    + (ratio.WithoutBenefit > 0 && ratio.WithoutBenefit < contrast.Pairs.Length ? $"; none averted in {Amounts.Members(ratio.WithoutBenefit)}" : ""),
            ];
        }
        if (ledger.Prevalence is not null)
        {
            string Year(double time) => double.IsInfinity(time) ? $"not by {Numbers.Show(ledger.Grid.End)}" : time == ledger.Grid.Start ? "the start" : Numbers.Show(time);
            string Years(Interval years) => Year(years.Median) + Range(years.Low, years.High, Year);
            (Interval before, Interval after) = contrast.Each(tally => tally.YearBelowTarget);
            yield return [$"{ledger.Prevalence} below {ledger.Options.Target:0.####%} from", Years(before), Years(after), ""];
        }
    }

    private JsonObject Json() => new()
    {
        ["baseline"] = baseline.Name,
        ["members"] = baseline.Members.Length,
        ["from"] = from,
        ["to"] = to,
        ["discount"] = ledger.Options.Discount,
        ["skipped"] = Estimates.List(ledger.Skipped.Select(note => (JsonNode)note)),
        ["policies"] = Estimates.List(contrasts.Select(Json)),
    };

    private JsonObject Json(Contrast contrast)
    {
        var json = new JsonObject { ["policy"] = contrast.Policy.Name, ["pairs"] = contrast.Pairs.Length, ["dropped"] = contrast.Dropped };
        foreach (Account account in ledger.Accounts)
        {
            (Interval before, Interval after) = contrast.Totals(account);
            json[CompareOptions.Word(account.Measure)] = new JsonObject
            {
                ["series"] = account.Series,
                ["baseline"] = Estimates.Json(before),
                ["policy"] = Estimates.Json(after),
                [Change(account.Measure)] = Estimates.Json(contrast.Difference(account)),
            };
        }
        if (contrast.CostPerDaly() is CostPerDaly ratio)
        {
            json["cost_per_daly"] = new JsonObject
            {
                ["value"] = Estimates.Json(ratio.Value),
                ["low"] = Estimates.Json(ratio.Low),
                ["high"] = Estimates.Json(ratio.High),
                ["without_benefit"] = ratio.WithoutBenefit,
            };
        }
        if (ledger.Prevalence is not null)
        {
            (Interval before, Interval after) = contrast.Each(tally => tally.YearBelowTarget);
            (Interval reachedBefore, Interval reachedAfter) = contrast.Each(tally => double.IsFinite(tally.YearBelowTarget) ? 1 : 0);
            json["below_target"] = new JsonObject
            {
                ["series"] = ledger.Prevalence,
                ["target"] = ledger.Options.Target,
                ["baseline"] = Years(before, reachedBefore.Mean),
                ["policy"] = Years(after, reachedAfter.Mean),
            };
        }
        return json;

        static JsonObject Years(Interval years, double reached) =>
            new() { ["median"] = Estimates.Json(years.Median), ["low"] = Estimates.Json(years.Low), ["high"] = Estimates.Json(years.High), ["share_reached"] = Estimates.Json(reached) };
    }
}
