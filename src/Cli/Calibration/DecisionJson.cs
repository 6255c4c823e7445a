using System.Text.Json.Nodes;
using HepBGpu.Analysis.Impact;

namespace HepBGpu.Cli.Calibration;

/// <summary>The frontier, the acceptability curves and WHO's targets, as JSON.</summary>
internal sealed class DecisionJson(WhoTargets targets, Decision decision)
{
    public JsonObject Json() =>
        new()
        {
            ["scenarios"] = Names(Enumerable.Range(0, decision.Names.Length)),
            ["members"] = decision.Members,
            ["dropped"] = decision.Dropped,
            ["frontier"] = decision.Acceptability is Acceptability known ? Json(known.Frontier) : null,
            ["acceptability"] = decision.Acceptability is null ? null : Estimates.List(decision.Curves.Select(Json)),
            ["at_willingness"] = decision.Chosen is null ? null : Json(decision.Chosen),
            ["who_targets"] = Estimates.List(targets.Targets.Select(Json)),
            ["skipped"] = Estimates.List(targets.Skipped.Select(note => (JsonNode)note)),
        };

    private static JsonArray Numbers(double[] values) => Estimates.List(values.Select(Estimates.Json));

    private JsonArray Names(IEnumerable<int> options) =>
        Estimates.List(options.Select(option => (JsonNode)decision.Names[option]));

    private JsonArray Json(Frontier frontier) =>
        Estimates.List(
            frontier.Placings.Select(
                (placing, option) =>
                    new JsonObject
                    {
                        ["scenario"] = decision.Names[option],
                        ["cost"] = frontier.Options[option].Cost,
                        ["dalys"] = frontier.Options[option].Dalys,
                        ["standing"] = placing.Standing switch
                        {
                            Standing.OnFrontier => "frontier",
                            Standing.Tied => "tied",
                            Standing.Dominated => "dominated",
                            _ => "extendedly_dominated",
                        },
                        ["against"] = Names(placing.Against),
                        ["cost_per_daly"] = Estimates.Json(placing.CostPerDaly),
                    }
            )
        );

    private JsonObject Json(Choice choice) =>
        new()
        {
            ["willingness"] = Estimates.Json(choice.Willingness),
            ["best"] = decision.Names[choice.Best],
            ["net_benefit"] = Numbers(choice.NetBenefits),
            ["share_best"] = decision.Acceptability!.HasUncertainty ? Numbers(choice.Shares) : null,
        };

    private JsonObject Json(WhoTarget target, int index) =>
        new()
        {
            ["target"] = target.Key,
            ["title"] = target.Title,
            ["series"] = target.Series,
            ["years"] = Estimates.List(
                decision
                    .Targets.Select(option => option[index])
                    .Select(met => new JsonObject
                    {
                        ["median"] = Estimates.Json(met.Years.Median),
                        ["low"] = Estimates.Json(met.Years.Low),
                        ["high"] = Estimates.Json(met.Years.High),
                        ["share_reached"] = Estimates.Json(met.ShareReached),
                        ["share_by_2030"] = Estimates.Json(met.ShareOnTime),
                    })
            ),
        };
}
