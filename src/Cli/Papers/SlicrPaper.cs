using HepBGpu.Analysis.Bifurcation;
using HepBGpu.Analysis.Papers;
using HepBGpu.Analysis.States;
using HepBGpu.Cli.Pages;
using HepBGpu.Cli.Plotting;
using HepBGpu.Scenarios;
using static HepBGpu.Cli.Pages.Readable;

namespace HepBGpu.Cli.Papers;

internal sealed class SlicrPaper(PaperScenarios papers, Page page)
{
    private const string Given = "the scenario";
    private const int MapRows = 24;
    private const int MapColumns = 200;

    private static readonly ParameterRange Transmission = new("beta", 0.1, 5.5);

    private readonly OrderedDictionary<string, (Study Study, Diagram Diagram)> variants = [];

    public static void Write(PaperScenarios papers, Page page) => new SlicrPaper(papers, page).Write();

    private void Write()
    {
        page.Heading("Multiple endemic states");
        page.Paragraph(
            "The paper on multiple endemicity in an age-structured model, whose equations 1.8 and 1.11 are "
                + "the model slicr. Endemic states solve G(force) = 1, and G(0) is the reproduction number. "
                + "The paper prints no numbers, so its claims are tried on assumed ones, "
                + "with a chance of carriage q that rises with the force from 0.05 to 0.9. "
                + "In the diagrams, solid lines are stable states, dashed lines unstable ones, and dots are folds."
        );
        page.Flows("Figures 1 and 2, the flow charts, as the model states them", papers.Load("slicr"));

        page.Subheading("Theorem 2 and Remark 3.1: two states need a q that depends on the force");
        page.Show(
            "slicr-carriage",
            "With a constant q, G only falls, and the diagram has no fold. "
                + "With a rising q, G can cross 1 twice from G(0) < 1, and the start decides the outcome.",
            [.. Compare("q = 0.05", Given, "q = 0.3"), Basins()]
        );

        page.Subheading("Remark 3.2: infectious carriers and unvaccinated births favour two states");
        page.Show(
            "slicr-alpha",
            "More infectious carriers (alpha) raise the hump of G above G(0), "
                + "so the range with two states starts at a lower transmission and spans a larger factor.",
            [.. Compare("alpha = 0.05", Given, "alpha = 0.4"), Map(new ParameterRange("alpha", 0.01, 0.5))]
        );
        page.Show(
            "slicr-omega",
            "The unvaccinated share (omega) scales all of G. "
                + "Raising it can take a population from no endemic state to two, as the paper says, "
                + "and then to one; it moves the range with two states without changing the ratio of its ends.",
            [.. Compare("omega = 0.5", Given), Map(new ParameterRange("omega", 0.1, 1))]
        );

        page.Subheading("Remark 3.3: vertical transmission, which the paper leaves open");
        page.Show(
            "slicr-vertical",
            "Two states remain with v > 0. Infected births matter most where carriage is likely, "
                + "so they lower the fold more than the threshold.",
            [.. Compare(Given, "v = 0.8"), Map(new ParameterRange("v", 0, 1))]
        );

        page.Table([
            [
                "variant",
                "G(0)",
                "endemic states: force",
                "fold: beta",
                "threshold: beta",
                "threshold / fold",
                "second fold: beta",
            ],
            .. variants.Select(variant => Row(variant.Key, variant.Value.Study, variant.Value.Diagram)),
        ]);
        page.Paragraph(
            $"G(0) and the states are at the scenario's beta = {Number(variants[Given].Study.Number("beta"))}. "
                + "Two endemic states exist between the fold and the threshold. "
                + "The assumed q starts flat, so G dips a little before it rises, "
                + "and is not unimodal as Theorem 2 supposes. That adds a second fold just past the threshold, "
                + "and between the two there are three endemic states."
        );
    }

    private Chart[] Compare(params string[] settings)
    {
        var curves = new Chart(
            "G(force)",
            new Scale("force of infection (1/year)", Log: true, Min: 1e-4, Max: 1),
            new Scale("G", Min: 0)
        );
        var diagrams = new Chart(
            "Endemic states",
            new Scale("transmission, beta", Min: 0, Max: Transmission.To),
            new Scale("force of infection (1/year)", Log: true, Min: 1e-4, Max: 2)
        );
        string parameter = settings.First(setting => setting != Given).Split(' ')[0];
        foreach ((int colour, string setting) in settings.Index())
        {
            if (!variants.TryGetValue(setting, out (Study, Diagram) variant))
            {
                Study loaded = setting == Given ? papers.Load("slicr") : papers.Load("slicr", setting);
                variants[setting] = variant = (loaded, new Diagram(loaded, Transmission, null, papers.Parallel));
            }
            (Study study, Diagram diagram) = variant;
            string label = (setting, parameter) switch
            {
                (not Given, _) => setting,
                (_, "q") => "q rises",
                _ => $"{parameter} = {Number(study.Number(parameter))}",
            };
            List<(double Force, double G)> curve = ForceCurve.Of(study);
            curves.Line(curve.Select(point => point.Force), curve.Select(point => point.G), label, colour);
            diagrams.Branches(diagram, "force", label, colour);
        }
        return [curves.Level(1), diagrams];
    }

    private Chart Basins()
    {
        var chart = new Chart(
            "Trajectories with a rising q",
            "year",
            new Scale("force of infection (1/year)", Log: true, Min: 1e-4)
        );
        foreach (double carriers in (double[])[0.01, 0.03, 0.1])
        {
            (Scenario scenario, MemberResult member) = papers.Run(papers.Load("slicr", $"carriers={carriers}"));
            chart.Line(scenario.Times, member.Series("force"), $"{Percent(carriers)} carriers");
        }
        Study study = variants[Given].Study;
        study
            .Analyse(Depth.States)
            .Endemic.ForEach(state =>
                chart.Level(
                    state.State.Series[study.Model.SeriesIndex("force")],
                    state.IsStable ? "stable" : "unstable"
                )
            );
        return chart;
    }

    private Chart Map(ParameterRange up)
    {
        static double[] Values(ParameterRange range, int count) =>
            [.. Enumerable.Range(0, count).Select(index => range.At(index / (count - 1.0)))];
        (Study study, double[] betas) = (variants[Given].Study, Values(Transmission, MapColumns));
        int[][] states = TransmissionMap.Of(
            study,
            Array.ConvertAll(betas, beta => beta / study.Number("beta")),
            up,
            MapRows,
            papers.Parallel
        );
        return new Chart("Number of endemic states", "transmission, beta", up.Name).CategoryMap(
            betas,
            Values(up, MapRows),
            (column, row) => states[row][column],
            ["none", "one", "two", "three"]
        );
    }

    private static string[] Row(string name, Study study, Diagram diagram)
    {
        MemberAnalysis analysis = study.Analyse(Depth.States);
        double fold = diagram.Folds.FirstOrDefault()?.Point.Value ?? double.NaN;
        Threshold? threshold = diagram.Thresholds.FirstOrDefault();
        return
        [
            name,
            Number(analysis.RControl),
            analysis.Endemic.Count == 0
                ? "none"
                : string.Join(
                    ", ",
                    analysis.Endemic.Select(state =>
                        $"{Number(state.State.Series[study.Model.SeriesIndex("force")])} "
                        + $"({(state.IsStable ? "stable" : "unstable")})"
                    )
                ),
            Number(fold),
            Number(threshold?.Value ?? double.NaN),
            Number(threshold?.Value / fold ?? double.NaN),
            Number(diagram.Folds.ElementAtOrDefault(1)?.Point.Value ?? double.NaN),
        ];
    }
}
