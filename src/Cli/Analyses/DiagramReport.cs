using System.Text.Json.Nodes;
using HepBGpu.Analysis.Bifurcation;
using HepBGpu.Cli.Terminal;
using HepBGpu.Models.Binding;
using static HepBGpu.Cli.Analyses.NumberFormats;

namespace HepBGpu.Cli.Analyses;

/// <summary>What `bifurcate` found.</summary>
internal sealed class DiagramReport(BifurcateResult result)
{
    public Diagram Diagram => result.Diagram;
    public double At => result.At;
    public List<(double Force, double G)> GCurve => result.Curve;
    public RegionMap? Map => result.Regions;

    private Model Model => Diagram.Study.Model;

    /// <summary>
    /// The series that best shows how much infection there is: the last that is zero without disease, a named force
    /// before any other.
    /// </summary>
    public int Shown
    {
        get
        {
            double[] free = Diagram.Branches[0].Points[0].Series;
            int[] vanishing =
            [
                .. Enumerable
                    .Range(0, free.Length)
                    .Where(index =>
                        free[index] == 0
                        && (
                            Diagram.Branches.Count == 1
                            || Diagram.Branches.Exists(branch => branch.Points.Exists(point => point.Series[index] > 0))
                        )
                    ),
            ];
            return vanishing.Where(index => index >= Model.Compartments.Count).Concat(vanishing).FirstOrDefault();
        }
    }

    public void Write(Session session, bool asJson)
    {
        if (asJson)
        {
            session.WriteJson(ToJson());
        }
        else
        {
            WriteTable(session);
        }
    }

    private JsonObject ToJson() =>
        new JsonObject
        {
            ["parameter"] = Diagram.Range.Name,
            ["folds"] = Json(Diagram.Folds, fold => Point(fold.Point)),
            ["folds_above_threshold"] = Json(Diagram.Folds.Where(fold => !fold.IsBelowThreshold), fold =>
                Point(fold.Point)
            ),
            ["thresholds"] = Json(Diagram.Thresholds, threshold => new JsonObject
            {
                ["value"] = threshold.Value,
                ["direction"] = Direction(threshold),
            }),
            ["stability_changes"] = Json(Diagram.Changes, Change),
            ["branch_points"] = Json(Diagram.Junctions, Point),
            ["branches"] = Json(Diagram.Branches, branch => new JsonObject
            {
                ["kind"] = branch.IsEndemic ? "endemic" : "disease_free",
                ["points"] = Json(branch.Points, Point),
            }),
            ["g_curve"] = new JsonObject
            {
                ["value"] = At,
                ["force"] = Json(GCurve.Select(point => point.Force)),
                ["g"] = Json(GCurve.Select(point => point.G)),
            },
            ["map"] = Map is null
                ? null
                : new JsonObject
                {
                    ["second"] = Map.Up.Name,
                    ["values"] = Json(Map.Values(Map.Across)),
                    ["second_values"] = Json(Map.Values(Map.Up)),
                    ["endemic_states"] = Json(Map.States, row => Json(row, count => count < 0 ? null : count)),
                    ["r_control"] = Json(Map.RControl, row => Json(row)),
                },
        }.WithRemarks(result.Remarks);

    private void WriteTable(Session session)
    {
        int shown = Shown;
        List<(double Value, string[] Row)> rows =
        [
            .. Diagram.Thresholds.Select(threshold =>
                (
                    threshold.Value,
                    (string[])["threshold", Show(threshold.Value), "0", $"r_control = 1; {Direction(threshold)}"]
                )
            ),
            .. Diagram.Folds.Select(fold =>
                (
                    fold.Point.Value,
                    Row(
                        "fold",
                        fold.Point,
                        $"two endemic states meet, with r_control {(fold.IsBelowThreshold ? "below" : "above")} 1"
                    )
                )
            ),
            .. Diagram
                .Junctions.Except(Diagram.Changes.Select(change => change.Point))
                .Select(point => (point.Value, Row("branch point", point, "two unstable branches meet"))),
            .. Diagram
                .Changes.Where(change => change.Kind != "fold")
                .Select(change =>
                    (
                        change.Point.Value,
                        change.Frequency > 0
                            ? Row("Hopf", change.Point, $"stability changes, with cycles of {change.Period:g4} years")
                            : Row("branch point", change.Point, "stability changes")
                    )
                ),
        ];
        session.WriteTable(
            rows.Count == 0
                ?
                [
                    ["There is no threshold, fold or change of stability in this range."],
                ]
                :
                [
                    ["point", Diagram.Range.Name, Model.Series[shown].Name, ""],
                    .. rows.OrderBy(row => row.Value).Select(row => row.Row),
                ]
        );
        session.Output.WriteLine();
        session.WriteTable([
            ["branch", "", $"{Diagram.Range.Name} from", "to", $"{Model.Series[shown].Name} from", "to"],
            .. Diagram.Branches.SelectMany(Stretches),
        ]);
        if (Map is not null)
        {
            session.Output.WriteLine(
                $"\nEndemic states, with {Map.Across.Name} from {Show(Map.Across.From)} to "
                    + $"{Show(Map.Across.To)} across ('-': no steady population)"
            );
            session.WriteTable([
                [Map.Up.Name, ""],
                .. Map.Values(Map.Up)
                    .Zip(Map.States, (value, row) =>
                        (string[])[$"{value:g4}", string.Join(' ', row.Select(count => count < 0 ? "-" : $"{count}"))]
                    )
                    .Reverse(),
            ]);
        }

        string[] Row(string kind, DiagramPoint point, string meaning) =>
            [kind, Show(point.Value), Show(point.Series[shown]), meaning];

        IEnumerable<string[]> Stretches(Branch branch) =>
            Diagram
                .Stretches(branch)
                .Select(stretch =>
                    (string[])
                        [
                            branch.IsEndemic ? "endemic" : "disease-free",
                            stretch.IsStable ? "stable" : "unstable",
                            $"{stretch.Points[0].Value:g4}",
                            $"{stretch.Points[^1].Value:g4}",
                            $"{stretch.Points[0].Series[shown]:g4}",
                            $"{stretch.Points[^1].Series[shown]:g4}",
                        ]
                );
    }

    private static string Direction(Threshold threshold) => threshold.IsBackward ? "backward" : "forward";

    private JsonObject Change(StabilityChange change) =>
        new JsonObject
        {
            ["kind"] = change.Kind,
            ["value"] = change.Point.Value,
            ["frequency"] = change.Frequency,
            ["period"] = Json(change.Period),
        }.WithSeries(Model, change.Point.Series);

    private JsonObject Point(DiagramPoint point) =>
        new JsonObject { ["value"] = point.Value, ["stable"] = point.IsStable }.WithSeries(Model, point.Series);
}
