using System.Text.Json.Nodes;
using HepBGpu.Analysis;
using HepBGpu.Solver.Steady;

namespace HepBGpu.Cli.Analyses;

/// <summary>What an analysis assumed and doubts, in its JSON.</summary>
internal static class RemarkReport
{
    public static JsonObject WithRemarks(this JsonObject report, IEnumerable<Remark> remarks)
    {
        report["notes"] = NumberFormats.Json(remarks.Where(remark => !remark.IsWarning), remark => remark.Text);
        report["warnings"] = NumberFormats.Json(remarks.Where(remark => remark.IsWarning), remark => remark.Text);
        return report;
    }

    public static JsonObject WithSetting(this JsonObject report, Setting setting)
    {
        report["population"] = setting.Population switch
        {
            Population.Steady => "steady",
            Population.Proportions => "proportions",
            Population.Outbreak => "outbreak",
            _ => "initial_size",
        };
        report["population_growth"] = setting.Growth;
        report["imported"] = setting.HasImports;
        return report;
    }

    public static string Name(Search search) =>
        search switch
        {
            Search.Complete => "complete",
            Search.FromGuesses => "from_guesses",
            Search.Incomplete => "incomplete",
            _ => "not_made",
        };
}
