using HepBGpu.Analysis.Papers;
using HepBGpu.Analysis.States;
using HepBGpu.Analysis.Vaccination;
using HepBGpu.Cli.Pages;
using HepBGpu.Cli.Plotting;
using static HepBGpu.Cli.Pages.Readable;

namespace HepBGpu.Cli.Papers;

internal sealed class VaccinationPaper(PaperScenarios papers, Page page)
{
    private const string Name = "vaccination";
    private const double Target = 0.8;
    private const double OldestShown = 30;

    // As printed in section 5 of the paper.
    private static readonly double[] NigerWeeks = [6, 10, 14];

    public static void Write(PaperScenarios papers, Page page) => new VaccinationPaper(papers, page).Write();

    private void Write()
    {
        page.Heading("Optimal vaccination");
        page.Paragraph(
            "Oumarou and Bisso (2015), Optimality Conditions in Age-Structured Hepatitis B Model without "
                + "Vertical Transmission. Its model and Figure 1 are those of seicrv. "
                + "K(a) is the fall in the reproduction number when all susceptibles are vaccinated at age a. "
                + "Problem I asks for the cheapest schedule that reaches a target, "
                + "and problem II for the best within a budget. "
                + "The paper prints no numbers, so all are assumed, "
                + "among them a dose that is cheaper at birth and cheapest at school."
        );
        Optimum mild = Solve("target=2.8");
        Optimum strict = Solve($"target={Target}");
        Optimum diluted = Solve("target=1.2", "b=0.0461", "phi=0.0016");
        CandidateAge[] candidates = Array.FindAll(mild.Falls, candidate => candidate.Age <= OldestShown);
        CandidateAge[] dilutedCandidates = Array.FindAll(diluted.Falls, candidate => candidate.Age <= OldestShown);
        page.Subheading("Theorem 1: one age or two");
        page.Show(
            "vaccination-k",
            "One age is best while the age with the least cost for its effect can reach the target alone. "
                + "Beyond that, part of each cohort is vaccinated earlier.",
            new Chart("K(a)", "age", "fall in the reproduction number")
                .Line(
                    candidates.Select(candidate => candidate.Age),
                    candidates.Select(candidate => candidate.Fall),
                    "b = φ = 0"
                )
                .Line(
                    dilutedCandidates.Select(candidate => candidate.Age),
                    dilutedCandidates.Select(candidate => candidate.Fall),
                    "Niger's b and φ"
                ),
            new Chart("Cost of a dose", "age", new Scale("cost", Min: 0)).Line(
                candidates.Select(candidate => candidate.Age),
                candidates.Select(candidate => candidate.Cost)
            ),
            new Chart("Cost over K(a), for b = φ = 0", "age", new Scale("cost for a fall of 1", Log: true)).Line(
                candidates.Select(candidate => candidate.Age),
                candidates.Select(candidate => candidate.Cost / candidate.Fall)
            )
        );
        page.Table(
            ["problem", "R0", "ages", "shares of the cohort", "cost a birth", "R", "R before refining"],
            Row("I, target 2.8", mild),
            Row($"I, target {Target}", strict),
            Row("II, budget 1.5", Solve("budget=1.5")),
            Row("I, target 1.2, with Niger's b and φ", diluted)
        );
        page.Paragraph(
            "Proposition 2 takes K to fall with age, from K(0) = exp(−θ) R0. "
                + $"For b = φ = 0, K {Shape(mild)}, and K(0)/R0 = {Number(mild.Falls[0].Fall / mild.R0)}. "
                + $"With Niger's b and φ, K {Shape(diluted)}, and K(0)/R0 = "
                + $"{Number(diluted.Falls[0].Fall / diluted.R0)}: b adds susceptibles at every age, "
                + "whom no earlier dose reaches. "
                + "The linear form is then an approximation, "
                + "and the schedule is refined on the true reproduction number."
        );
        CompareWithNiger(strict);
    }

    private void CompareWithNiger(Optimum optimum)
    {
        static IEnumerable<string> Visits(double coverage) =>
            NigerWeeks.Select(weeks => $"{{ weeks = {weeks}, coverage = {coverage} }}");
        static string Pulses(double coverage) => $"vaccination.pulses=[{string.Join(", ", Visits(coverage))}]";
        double Radius(double coverage) => papers.Load(Name, Pulses(coverage)).Analyse(Depth.Thresholds).RControl;
        double coverage = StudyValues.CoverageFor(Target, 0.9, share => papers.Load(Name, Pulses(share)));
        Dose[] doses =
        [
            .. NigerWeeks.Select((weeks, visit) => new Dose(weeks / 52, coverage * Math.Pow(1 - coverage, visit))),
        ];
        Optimum flat = Solve($"target={Target}", "vaccination.cost=1");

        page.Subheading($"Beside Niger's {string.Join(", ", NigerWeeks)} weeks");
        page.Paragraph(
            "In the model one dose protects, so Niger's three visits are taken as three chances to reach "
                + $"those still susceptible. Each must reach {Percent(coverage)} of them to bring R to {Target}. "
                + "The real schedule gives every child three doses to complete one course, "
                + "which the model does not describe."
        );
        string[] Compared(string name, Dose[] schedule, double radius) =>
            [
                name,
                Ages(schedule),
                Shares(schedule),
                Number(schedule.Sum(dose => dose.Share)),
                Number(optimum.Model.Cost(schedule)),
                Number(radius),
            ];
        page.Table(
            ["schedule", "ages", "shares of the cohort", "doses a birth", "cost a birth", "R"],
            Compared("least cost", optimum.Best.Doses, optimum.Best.Radius),
            Compared("fewest doses", flat.Best.Doses, flat.Best.Radius),
            Compared("Niger's ages", doses, Radius(coverage))
        );

        var chart = new Chart("Carriers under each schedule", "year", new Scale("mean share over ages (%)", Log: true));
        foreach (
            (string label, string[] settings) in ((string, string[])[])
                [
                    ("no vaccination", []),
                    ("least cost", [$"vaccination.{optimum.Pulses}"]),
                    ("Niger's ages", [Pulses(coverage)]),
                ]
        )
        {
            (Scenario scenario, MemberResult member) = papers.Run(papers.Load(Name, settings));
            chart.Line(
                scenario.Times,
                member.Series("C").Select(total => 100 * total / scenario.Study.Grid.AgeMax),
                label,
                dashed: label == "Niger's ages"
            );
        }
        page.Show(
            "vaccination-schedules",
            $"Both schedules bring R to {Target}. Those already past the ages of vaccination stay susceptible, "
                + "so an outbreak comes before the decline.",
            chart
        );
    }

    private Optimum Solve(params string[] settings) => new(papers.Load(Name, settings), null, papers.Parallel);

    private static string Shape(Optimum optimum) =>
        optimum.Falls.Zip(optimum.Falls[1..]).All(pair => pair.Second.Fall <= pair.First.Fall + 1e-9)
            ? "falls throughout"
            : $"peaks at age {Number(optimum.Falls.MaxBy(candidate => candidate.Fall).Age, 2)}";

    private static string Ages(Dose[] doses) => string.Join(", ", doses.Select(dose => $"{dose.Age:0.##}"));

    private static string Shares(Dose[] doses) => string.Join(", ", doses.Select(dose => Percent(dose.Share)));

    private static string[] Row(string problem, Optimum optimum) =>
        [
            problem,
            Number(optimum.R0),
            Ages(optimum.Best.Doses),
            Shares(optimum.Best.Doses),
            Number(optimum.Best.Cost),
            Number(optimum.Best.Radius),
            optimum.IsLinear ? Missing : Number(optimum.Model.PreciseRadius(optimum.Linear.Doses)),
        ];
}
