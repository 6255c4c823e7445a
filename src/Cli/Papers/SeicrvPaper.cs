using HepBGpu.Analysis.Bifurcation;
using HepBGpu.Analysis.Papers;
using HepBGpu.Analysis.States;
using HepBGpu.Cli.Analyses;
using HepBGpu.Cli.Pages;
using HepBGpu.Cli.Plotting;
using HepBGpu.Scenarios;
using static HepBGpu.Cli.Pages.Readable;

namespace HepBGpu.Cli.Papers;

internal static class SeicrvPaper
{
    // What section 7 of the paper reads from its Figures 2 to 4.
    private static readonly (string Name, string Title, string Printed)[] Figures =
    [
        ("E", "Latent", "most at ages 0 to 5"),
        ("I", "Acute", "from age 4, and most important after 30"),
        ("C", "Carriers", "after age 40"),
    ];

    // Other assumptions, with stages as slow as the printed γ1.
    private static readonly string[] Slow = ["sigma = 0.1", "q = 0.5", "gamma2 = 0"];

    public static void Write(PaperScenarios papers, Page page)
    {
        Study niger = papers.Load("niger");
        page.Heading("SEICRV in Niger");
        page.Paragraph(
            "Oumarou, Bisso and Mampassi (2015), "
                + "Stability Analysis and Simulation of an Age-Structured Hepatitis B Model without Vertical "
                + "Transmission. The model is seicrv, its system 2, in proportions at each age. "
                + "The paper prints the flow from V as a loss to R; it must be a gain for the six to sum to one."
        );
        page.Flows("Figure 1, the flow chart, as the model states it", niger);

        page.Subheading("Figures 2 to 4: the age profiles");
        page.Parameters(
            [("printed", niger)],
            ("b", "b"),
            ("Ψ", "psi"),
            ("φ", "phi"),
            ("μ1", "mu1"),
            ("γ1", "gamma1"),
            ("λ, held fixed", "held")
        );
        IEnumerable<string> assumed = ((string[])["sigma", "p", "gamma2", "u"]).Select(name =>
            $"{name} = {Number(niger.Number(name))}"
        );
        page.Paragraph(
            "The paper also prints μ = 0.0116, which cancels from the proportions. "
                + "It gives no other value, so these are assumed: "
                + $"{string.Join(", ", assumed)}, "
                + "and q by age from Edmunds and others (1993)."
        );
        (Scenario scenario, MemberResult member) = papers.Run(niger);
        double[][][] profiles = Array.ConvertAll(Figures, figure => member.Profiles(figure.Name));
        page.Show(
            "niger",
            "Figures 2 to 4: each share by age at the end, when no cohort of the initial state is left, and over time.",
            [
                .. Figures.Select(
                    (figure, index) =>
                        new Chart($"{figure.Title}, {figure.Name}(a)", "age", "% of the age group").Line(
                            scenario.Ages,
                            profiles[index][^1].Select(share => 100 * share)
                        )
                ),
                .. Figures.Select(
                    (figure, index) =>
                        PaperFigures.Surface(
                            $"{figure.Name}(a, t)",
                            scenario.ProfileTimes,
                            scenario.Ages,
                            (time, age) => 100 * profiles[index][time][age],
                            "% of the age group"
                        )
                ),
            ]
        );
        MemberResult slow = papers.Run(papers.Load("niger", Slow)).Member;
        string PeakAge(double[] profile) => Number(scenario.Ages[Array.IndexOf(profile, profile.Max())]);
        page.Table([
            [
                "compartment",
                "printed",
                "age of the peak",
                "share at the peak",
                "share at 40",
                $"age of the peak with {string.Join(", ", Slow)}",
            ],
            .. Figures.Select(
                (figure, index) =>
                {
                    double[] last = profiles[index][^1];
                    return new[]
                    {
                        figure.Title,
                        figure.Printed,
                        PeakAge(last),
                        Percent(last.Max()),
                        Percent(last[scenario.Ages.ToList().IndexOf(40)]),
                        PeakAge(slow.Profiles(figure.Name)[^1]),
                    };
                }
            ),
        ]);
        page.Paragraph(
            "The order agrees: latent first, then acute, then carriers. The later two peak much younger than "
                + "the paper says. Their ages depend on the assumed values, as the last column shows, "
                + "so this neither confirms nor refutes its figures. "
                + "The paper calls this the case R0 < 1, but a force that is held fixed has no threshold."
        );
        ShowThreshold(papers, page);
    }

    private static void ShowThreshold(PaperScenarios papers, Page page)
    {
        Study study = papers.Load("seicrv");
        MemberAnalysis analysis = study.Analyse(Depth.Thresholds);
        var diagram = new Diagram(study, new ParameterRange("psi", 0, 0.6), null, papers.Parallel);
        page.Subheading("Theorem 4, and the open case R(Ψ) < 1 < R0");
        page.Paragraph(
            $"With the force set free and the model's assumed values, R0 is {Number(analysis.R0)} and Niger's "
                + $"rate of vaccination gives R(Ψ) = {Number(analysis.RControl)}. "
                + string.Concat(
                    diagram.Thresholds.Select(threshold =>
                        $"R(Ψ) reaches 1 at Ψ = {Number(threshold.Value)} a year, "
                        + $"in a {(threshold.IsBackward ? "backward" : "forward")} bifurcation. "
                    )
                )
                + "The paper asks whether an endemic state can outlast that point. "
                + (diagram.Folds.Count == 0 ? "For these values none was found." : "For these values one does.")
        );
        page.Show(
            "seicrv-threshold",
            "Steady states by the rate of vaccination. The dotted line is Niger's rate.",
            AnalysisCharts.Branches(diagram, study.Model.SeriesIndex("force")).Mark(study.Number("psi"))
        );
    }
}
