using System.CommandLine;
using System.Text.Json.Nodes;
using HepBGpu.Analysis.Vaccination;
using HepBGpu.Cli.Analyses;
using HepBGpu.Cli.Terminal;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Checks;
using HepBGpu.Scenarios.Sweeps;
using static HepBGpu.Cli.Analyses.NumberFormats;

namespace HepBGpu.Cli.Commands;

internal static class VaccinateCommand
{
    public static Command Create(Session session)
    {
        var command = new Command(
            "vaccinate",
            "Find the best one or two ages to vaccinate at, for the target or budget under [vaccination]. "
                + "--set target=1 sets one."
        );
        var arguments = new AnalysisArguments(command, session);
        arguments.SetAction(
            (parsed, input) =>
            {
                arguments.NoteUnusedSweep(input.Study);
                Study study = CheckedStudy.Of(input.Study.Varying(Design.OneMember)).Study;
                var optimum = new Optimum(study, input.Year, input.Parallel);
                double asGiven = Optimum.RadiusAsGiven(study, input.Year);
                if (input.Json)
                {
                    session.WriteJson(ToJson(optimum, asGiven).WithSetting(optimum.Model.Setting).WithRemarks(optimum.Model.Remarks));
                }
                else
                {
                    WriteTable(session, optimum, asGiven);
                }
                input.Plot?.Invoke(AnalysisCharts.Falls(optimum));
                RemarkReport.Write(session, optimum.Model.Remarks);
                if (!optimum.IsReached)
                {
                    session.Error.WriteLine(
                        "warning: the target cannot be reached at the allowed ages and efficacy; "
                            + $"the best is r_control = {Show(optimum.Best.Radius)}"
                    );
                }
                return ExitStatus.Done;
            }
        );
        return command;
    }

    private static JsonObject ToJson(Optimum optimum, double asGiven) =>
        new()
        {
            ["r0"] = optimum.R0,
            ["r_control"] = optimum.Best.Radius,
            ["cost"] = optimum.Best.Cost,
            ["ages"] = Json(optimum.Best.Doses.Select(dose => dose.Age)),
            ["cohort_shares"] = Json(optimum.Best.Doses.Select(dose => dose.Share)),
            ["coverage"] = Json(optimum.Model.Coverage(optimum.Best.Doses)),
            ["target_reached"] = optimum.Goal.Target is null ? null : optimum.IsReached,
            ["linear_form_is_exact"] = optimum.IsLinear,
            ["r_control_as_given"] = Json(asGiven),
            ["k"] = new JsonObject
            {
                ["age"] = Json(optimum.Falls.Select(candidate => candidate.Age)),
                ["fall"] = Json(optimum.Falls.Select(candidate => candidate.Fall)),
                ["cost"] = Json(optimum.Falls.Select(candidate => candidate.Cost)),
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
