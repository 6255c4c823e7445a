using HepBGpu.Analysis.Bifurcation;
using HepBGpu.Analysis.States;
using HepBGpu.Analysis.Vaccination;
using HepBGpu.Cli.Plotting;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;
using HepBGpu.Scenarios;
using HepBGpu.Solver.Steady;

namespace HepBGpu.Cli.Analyses;

/// <summary>The figures of `analyze`, `bifurcate` and `vaccinate`.</summary>
internal static class AnalysisCharts
{
    /// <summary>A chart for each structured compartment, with a line for each steady state.</summary>
    public static List<Chart> Profiles(Study study, MemberAnalysis analysis)
    {
        double[] Along(Axis axis) => [.. Enumerable.Range(0, 401).Select(index => study.Grid.Length(axis) * Math.Pow(index / 400.0, 2))];
        (Profiles Profiles, string Name, bool IsStable)[] states =
        [
            (analysis.Free!.Profiles, "disease-free", analysis.IsFreeStable),
            .. analysis.Endemic.Select(
                (classified, index) =>
                    (
                        classified.State.Profiles,
                        analysis.Endemic.Count == 1 ? "endemic" : $"endemic {index + 1}",
                        classified.IsStable
                    )
            ),
        ];
        return
        [
            .. study
                .Model.Compartments.Where(compartment => compartment.Axis != Axis.None)
                .Select(compartment =>
                    states.Aggregate(
                        new Chart(
                            compartment.Label.Description,
                            compartment.Axis == Axis.Age ? "age (years)" : "time since infection (years)",
                            Scale.Of(compartment.Name, compartment.Label)
                        ),
                        (chart, state) =>
                            chart.Line(
                                Along(compartment.Axis),
                                Along(compartment.Axis).Select(state.Profiles.Of(compartment)),
                                state.Name + (state.IsStable ? "" : ", unstable"),
                                dashed: !state.IsStable
                            )
                    )
                ),
        ];
    }

    public static Chart Branches(Diagram diagram, int shown, string title = "Steady states")
    {
        Series series = diagram.Study.Model.Series[shown];
        var chart = new Chart(title, ScaleOf(diagram.Range), Scale.Of(series.Name, series.Label));
        HashSet<bool> named = [];
        foreach ((bool isStable, List<DiagramPoint> points) in diagram.Branches.SelectMany(Diagram.Stretches))
        {
            string label = isStable ? "stable" : "unstable";
            chart.Line(
                points.Select(point => point.Value),
                points.Select(point => point.Series[shown]),
                named.Add(isStable) ? label : null,
                isStable ? 0 : 1,
                dashed: !isStable
            );
        }
        Mark(
            "threshold",
            6,
            diagram
                .Branches[0]
                .Points.FindAll(point => diagram.Thresholds.Exists(threshold => threshold.Value == point.Value))
        );
        Mark("fold", 2, diagram.Folds.ConvertAll(fold => fold.Point));
        Mark("Hopf", 3, [.. diagram.Changes.Where(change => change.Frequency > 0).Select(change => change.Point)]);
        return chart;

        void Mark(string name, int colour, List<DiagramPoint> points) =>
            chart.Points(
                points.Select(point => point.Value),
                points.Select(point => point.Series[shown]),
                points.Count > 0 ? name : null,
                colour,
                radius: 4
            );
    }

    public static Chart GCurve(DiagramReport report) =>
        new Chart(
            $"G(force) at {report.Diagram.Range.Name} = {report.At:g4}",
            new Scale("force of infection", Log: true),
            new Scale("G", Min: 0)
        )
            .Line(report.GCurve.Select(point => point.Force), report.GCurve.Select(point => point.G))
            .Level(1, "steady");

    public static Chart Regions(RegionMap map, string title = "Endemic states")
    {
        string[] names = ["none", "one", "two", "three", "more"];
        return new Chart(title, ScaleOf(map.Across), ScaleOf(map.Up)).CategoryMap(
            map.Values(map.Across),
            map.Values(map.Up),
            (column, row) => Math.Min(map.States[row][column], names.Length - 1),
            names[..Math.Clamp(map.States.Max(row => row.Max()) + 1, 1, names.Length)]
        );
    }

    public static List<Chart> Falls(Optimum optimum)
    {
        return
        [
            Of("K: the fall in r0 from vaccinating all at one age", "K", candidate => candidate.Fall),
            Of("Cost of a dose", "cost", candidate => candidate.Cost),
        ];

        Chart Of(string title, string name, Func<CandidateAge, double> value) =>
            optimum.Best.Doses.Aggregate(
                new Chart(title, "age (years)", new Scale(name, Min: 0)).Line(
                    optimum.Falls.Select(candidate => candidate.Age),
                    optimum.Falls.Select(value)
                ),
                (chart, dose) =>
                    chart.Points(
                        [dose.Age],
                        [value(Chosen(dose.Age))],
                        $"{dose.Share:0.#%} of the cohort at {dose.Age:0.##}",
                        radius: 5
                    )
            );

        CandidateAge Chosen(double age) =>
            new(age, optimum.Model.Cost(age), optimum.R0 - optimum.Model.Radius(new Dose(age, 1)));
    }

    private static Scale ScaleOf(ParameterRange range) => new(range.Name, range.IsLogarithmic);
}
