using System.Text.Json.Nodes;
using HepBGpu.Analysis.Vaccination;
using HepBGpu.Cli.Terminal;
using static HepBGpu.Cli.Analyses.NumberFormats;

namespace HepBGpu.Cli.Analyses;

/// <summary>What `vaccinate` found, as JSON or as a table.</summary>
internal static class ScheduleReport
{
    public static void Write(Session session, VaccinateResult result, bool asJson)
    {
        DoseModel model = result.Optimum.Model;
        if (asJson)
        {
            session.WriteJson(ToJson(result).WithSetting(model.Setting).WithRemarks(model.Remarks));
        }
        else
        {
            WriteTable(session, result.Optimum, result.RControlAsGiven);
        }
    }

    private static JsonObject ToJson(VaccinateResult result) =>
        new()
        {
            ["r0"] = result.R0,
            ["r_control"] = result.RControl,
            ["cost"] = result.Cost,
            ["ages"] = Json(result.Ages),
            ["cohort_shares"] = Json(result.CohortShares),
            ["coverage"] = Json(result.Coverage),
            ["target_reached"] = result.IsTargetReached,
            ["linear_form_is_exact"] = result.IsLinearFormExact,
            ["r_control_as_given"] = Json(result.RControlAsGiven),
            ["k"] = new JsonObject
            {
                ["age"] = Json(result.CandidateAges),
                ["fall"] = Json(result.Falls),
                ["cost"] = Json(result.Optimum.Falls.Select(candidate => candidate.Cost)),
            },
        };

    private static void WriteTable(Session session, Optimum optimum, double asGiven)
    {
        Schedule best = optimum.Best;
        session.WriteTable(
            ["r0", Show(optimum.R0), "without vaccination"],
            ["r_control", Show(asGiven), "with the scenario's own vaccination"],
            [
                "r_control",
                Show(best.Radius),
                "with this schedule in its place"
                    + (optimum.IsLinear ? "" : ", refined since doses do not simply add in this model"),
            ],
            ["cost", Show(best.Cost), "for each birth"]
        );
        if (best.Doses.Length == 0)
        {
            session.Output.WriteLine("\nNobody is vaccinated.");
            return;
        }
        session.Output.WriteLine();
        session.WriteTable([
            ["age", "share of the cohort", "coverage of the susceptible", "cost of a dose"],
            .. best.Doses.Zip(optimum.Model.Coverage(best.Doses), (dose, coverage) =>
                (string[])
                    [$"{dose.Age:0.###}", $"{dose.Share:g5}", $"{coverage:g5}", $"{optimum.Model.Cost(dose.Age):g5}"]
            ),
        ]);
        session.Output.WriteLine(
            "\nTo simulate it, set the model's own vaccination to zero, and write under [vaccination]:\n"
                + $"{optimum.Pulses}"
        );
    }
}
