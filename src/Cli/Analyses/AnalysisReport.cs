using System.Numerics;
using System.Text.Json.Nodes;
using HepBGpu.Analysis.States;
using HepBGpu.Cli.Terminal;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;
using HepBGpu.Scenarios;
using HepBGpu.Solver.Steady;
using static HepBGpu.Cli.Analyses.NumberFormats;

namespace HepBGpu.Cli.Analyses;

/// <summary>One member's analysis, as JSON or as a table.</summary>
internal static class AnalysisReport
{
    public static void Write(Session session, AnalyzeResult result, bool asJson)
    {
        if (asJson)
        {
            session.WriteJson(ToJson(result.Study, result.Analysis, result.Depth));
        }
        else
        {
            WriteTable(session, result.Study, result.Analysis, result.Depth);
        }
    }

    private static JsonObject ToJson(Study study, MemberAnalysis analysis, Depth depth)
    {
        var report = new JsonObject { ["r0"] = Json(analysis.R0) };
        if (depth >= Depth.Thresholds)
        {
            (report["r_control"], report["growth_rate"]) = (Json(analysis.RControl), Json(analysis.GrowthRate));
        }
        if (analysis.Free is SteadyState free)
        {
            report["endemic"] = Json(analysis.Endemic, classified => Describe(
                    study,
                    classified.State,
                    new JsonObject
                    {
                        ["stable"] = classified.IsStable,
                        ["stability_is_certain"] = classified.IsCertain,
                        ["unstable_eigenvalues"] = classified.Unstable,
                        ["eigenvalues"] = Json(classified.Leading, root => new JsonObject
                        {
                            ["real"] = root.Real,
                            ["imaginary"] = root.Imaginary,
                        }),
                    }
                ));
            report["disease_free"] = Describe(study, free, new JsonObject { ["stable"] = analysis.IsFreeStable });
            report["search"] = RemarkReport.Name(analysis.Search);
        }
        report["error_estimate"] = Json(analysis.ErrorEstimate);
        return report.WithSetting(analysis.Setting).WithRemarks(analysis.Remarks);
    }

    private static void WriteTable(Session session, Study study, MemberAnalysis analysis, Depth depth)
    {
        string doubling =
            !double.IsFinite(analysis.GrowthRate) || analysis.GrowthRate == 0
                ? ""
                : $"a year: a few cases {(analysis.GrowthRate > 0 ? "double" : "halve")} in "
                    + $"{Math.Log(2) / Math.Abs(analysis.GrowthRate):g3} years";
        string[][] thresholds =
        [
            [
                "r0",
                Show(analysis.R0),
                double.IsFinite(analysis.R0) ? "without vaccination" : "infected births alone keep the disease",
            ],
            ["r_control", Show(analysis.RControl), "with vaccination as given"],
            ["growth rate", Show(analysis.GrowthRate), doubling],
        ];
        session.WriteTable([
            .. thresholds[..(depth == Depth.R0 ? 1 : 3)],
            .. analysis.Setting.Growth == 0
                ? []
                : (string[][])
                    [
                        ["population growth", Show(analysis.Setting.Growth), "a year, without disease"],
                    ],
            ["error", $"{analysis.ErrorEstimate:0.0e+0}", "estimated, as a share of each figure"],
        ]);
        if (analysis.Free is not SteadyState free)
        {
            return;
        }
        List<ClassifiedState> endemic = analysis.Endemic;
        int eigenvalues = endemic.Select(classified => classified.Leading.Count).DefaultIfEmpty().Max();
        string none = analysis.Search == Search.Complete ? "There is no endemic state." : "No endemic state was found.";
        session.Output.WriteLine(endemic.Count == 0 ? $"\n{none}\n" : "");
        session.WriteTable([
            [
                "",
                "disease-free",
                .. endemic.Select((_, index) => endemic.Count == 1 ? "endemic" : $"endemic {index + 1}"),
            ],
            [
                "",
                analysis.Setting.HasImports ? "imports off" : Stability(analysis.IsFreeStable),
                .. endemic.Select(classified => Stability(classified.IsStable) + (classified.IsCertain ? "" : "?")),
            ],
            .. study.Model.Series.Select(
                (series, index) =>
                    (string[])
                        [
                            series.Name,
                            Show(free.Series[index]),
                            .. endemic.Select(classified => Show(classified.State.Series[index])),
                        ]
            ),
            .. endemic.Exists(classified => Math.Abs(classified.State.PopulationGrowth) > 1e-8)
                ? (string[][])
                    [
                        [
                            "population growth",
                            Show(analysis.Setting.Growth),
                            .. endemic.Select(classified => Show(classified.State.PopulationGrowth)),
                        ],
                    ]
                : [],
            .. Enumerable
                .Range(0, eigenvalues)
                .Select(rank =>
                    (string[])
                        [
                            rank == 0 ? "eigenvalues" : "",
                            "",
                            .. endemic.Select(classified =>
                                rank < classified.Leading.Count ? Eigenvalue(classified.Leading[rank]) : ""
                            ),
                        ]
                ),
        ]);
    }

    private static string Stability(bool isStable) => isStable ? "stable" : "unstable";

    private static string Eigenvalue(Complex root) =>
        root.Imaginary == 0 ? $"{root.Real:g5}" : $"{root.Real:g5} ± {root.Imaginary:g5}i";

    private static JsonObject Describe(Study study, SteadyState state, JsonObject description)
    {
        Profiles profiles = state.Profiles;
        double[] Positions(Axis axis) => MemberAnalysis.ProfilePositions(study.Grid, axis);
        var byAge = new JsonObject { ["age"] = Json(Positions(Axis.Age)) };
        if (study.Model.Compartments.Any(compartment => compartment.Axis == Axis.Tau))
        {
            byAge["tau"] = Json(Positions(Axis.Tau));
        }
        foreach (
            Compartment compartment in study.Model.Compartments.Where(compartment => compartment.Axis != Axis.None)
        )
        {
            byAge[compartment.Name] = Json(Positions(compartment.Axis).Select(profiles.Of(compartment)));
        }
        description.WithSeries(study.Model, state.Series)["profiles"] = byAge;
        description.TryAdd("population_growth", state.PopulationGrowth);
        return description;
    }
}
