using HepBGpu.Analysis.Bifurcation;
using HepBGpu.Analysis.Papers;
using HepBGpu.Cli.Pages;
using HepBGpu.Cli.Plotting;
using HepBGpu.Cli.Reports;
using HepBGpu.Scenarios;

namespace HepBGpu.Cli.Papers;

/// <summary>Pieces that the sections on several papers share.</summary>
internal static class PaperFigures
{
    private const int MostMapCells = 161;

    public static void Show(this Page page, string name, string caption, params Chart[] charts) =>
        page.Show(new Figure(charts) { Panel = charts.Length == 1 ? (600, 360) : (400, 310) }, name, caption);

    /// <summary>A surface over time and age, seen from above.</summary>
    public static Chart Surface(
        string title,
        IReadOnlyList<double> times,
        IReadOnlyList<double> ages,
        Func<int, int, double> value,
        Scale key,
        bool signed = false
    )
    {
        int[] columns = ResultCharts.Thin(times.Count, MostMapCells);
        int[] rows = ResultCharts.Thin(ages.Count, MostMapCells);
        return new Chart(title, "year", "age").HeatMap(
            Pick(times, columns),
            Pick(ages, rows),
            (column, row) => value(columns[column], rows[row]),
            key,
            signed
        );
    }

    public static Chart Signs(
        string title,
        IReadOnlyList<double> times,
        IReadOnlyList<double> ages,
        Func<int, int, int> sign
    )
    {
        int[] columns = ResultCharts.Thin(times.Count, 2 * MostMapCells);
        int[] rows = ResultCharts.Thin(ages.Count, MostMapCells);
        return new Chart(title, "year", "age").CategoryMap(
            Pick(times, columns),
            Pick(ages, rows),
            (column, row) =>
                sign(columns[column], rows[row]) switch
                {
                    > 0 => 0,
                    < 0 => 1,
                    _ => -1,
                },
            ["positive", "negative"]
        );
    }

    /// <summary>Adds a diagram's endemic branches: solid where stable and dashed where not.</summary>
    public static Chart Branches(this Chart chart, Diagram diagram, string series, string label, int colour)
    {
        int index = diagram.Study.Model.SeriesIndex(series);
        string? unused = label;
        foreach (Branch branch in diagram.Branches.Where(branch => branch.IsEndemic))
        {
            foreach ((bool isStable, List<DiagramPoint> points) in Diagram.Stretches(branch))
            {
                chart.Line(
                    points.Select(point => point.Value),
                    points.Select(point => point.Series[index]),
                    isStable ? unused : null,
                    colour,
                    dashed: !isStable
                );
                unused = isStable ? null : unused;
            }
        }
        return chart.Points(
            diagram.Folds.Select(fold => fold.Point.Value),
            diagram.Folds.Select(fold => fold.Point.Series[index]),
            colour: colour
        );
    }

    /// <summary>A paper's table of parameters, with a column for each case.</summary>
    public static void Parameters(
        this Page page,
        (string Heading, Study Study)[] cases,
        params (string Printed, string Name)[] parameters
    ) =>
        page.Table([
            ["symbol", "name here", .. cases.Select(one => one.Heading)],
            .. parameters.Select(parameter =>
                (string[])
                    [
                        parameter.Printed,
                        parameter.Name,
                        .. cases.Select(one => Readable.Number(one.Study.Number(parameter.Name), 8)),
                    ]
            ),
        ]);

    /// <summary>The model's own lines for what a paper draws as a flow chart.</summary>
    public static void Flows(this Page page, string title, Study study) =>
        page.Listing(
            title,
            string.Join(
                '\n',
                study
                    .Syntax.Source.Text.Split('\n')
                    .Where(line =>
                        line.Split(' ')[0] is "birth" or "source" or "flow" or "grow" or "infect" or "vaccinate"
                    )
            )
        );

    private static double[] Pick(IReadOnlyList<double> values, int[] indices) =>
        Array.ConvertAll(indices, index => values[index]);
}
