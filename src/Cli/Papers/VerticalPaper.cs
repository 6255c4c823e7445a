using HepBGpu.Analysis.Papers;
using HepBGpu.Analysis.States;
using HepBGpu.Cli.Pages;
using HepBGpu.Cli.Plotting;
using HepBGpu.Scenarios;
using static HepBGpu.Cli.Pages.Readable;

namespace HepBGpu.Cli.Papers;

internal static class VerticalPaper
{
    // As printed in section 3 of the paper, for cases 1 to 3: R0, and R0 without vertical transmission.
    private static readonly (double With, double Without)[] Printed =
    [
        (0.001277, 0.001269),
        (1.002492, 0.994943),
        (1.069098, 1.062043),
    ];

    public static void Write(PaperScenarios papers, Page page)
    {
        SeiCase[] cases = [.. Printed.Select((_, index) => new SeiCase(papers, $"vertical-{index + 1}"))];
        page.Heading("SEI with vertical transmission");
        page.Paragraph(
            "The paper that extends Houpa and others (2014) to infection from mother to child. The model is "
                + "sei-vertical. E is the carriers here and I the acutely infected, the reverse of sei. "
                + "Its first equation shows infection as a gain to S; it is taken as a loss."
        );
        Tabulate(papers, page, cases);

        page.Subheading("Case 1: Figures 1 and 2");
        page.Show(
            "vertical-1",
            "Figures 1 and 2. The infected vanish. While they last, "
                + "their susceptible children add to the small influx, and that cohort shows as a streak.",
            cases[0].Surface(),
            cases[0].Susceptibles(),
            cases[0].I(log: true),
            cases[0].E(log: true)
        );
        page.Paragraph(
            "The functionals and the functions P and H are those of the first paper. "
                + "The weight is q + κ p, with κ as in the table above, and it agrees with this paper's equations. "
                + "A sign counts only where two solutions with different steps agree on it. "
                + "Assumption 2.4 (3) was not legible, and is taken from its use in the proof."
        );
        cases[0].ShowProof(page, "vertical-1-proof", ("2.3 (1)", "2.4 (3)"));

        page.Subheading("Case 2: Figures 3 to 6");
        ShowBelowThreshold(papers, page, cases[1]);

        page.Subheading("Case 3: Figures 7 to 10");
        page.Show(
            "vertical-3",
            "Figures 7 and 8. The disease persists.",
            cases[2].Surface(),
            cases[2].Susceptibles(),
            cases[2].I(log: true),
            cases[2].E(log: true)
        );
        page.Show(
            "vertical-3-gaps",
            "Figures 9 and 10. The paper does not define its prevalence; this is the infected share of the population.",
            cases[2].Gap(years: 300),
            cases[2].Prevalence(log: true),
            cases[2].RatioGap()
        );
        cases[2].ShowProof(page, "vertical-3-proof", ("2.4 (1)", "2.4 (3)"));
    }

    private static void Tabulate(PaperScenarios papers, Page page, SeiCase[] cases)
    {
        page.Subheading("Tables 1 to 3");
        page.Paragraph(
            "Some exponents in these tables were not legible. "
                + "The values here are readings that come near every printed R0."
        );
        page.Parameters(
            [.. cases.Select((one, index) => ($"case {index + 1}", one.Study))],
            ("Λ", "influx"),
            ("μ", "mu"),
            ("β_I", "beta_i"),
            ("ε", "epsilon"),
            ("ν_E", "nu_e"),
            ("ν_I", "nu_i"),
            ("f1", "f1"),
            ("b1", "b1"),
            ("b2", "b2"),
            ("b3", "b3")
        );
        double[] summed = Array.ConvertAll(cases, one =>
            one.Orbit.Form.R0BySum(one.Study.Number("influx"), one.Study.Grid.AgeMax, step: 1)
        );
        string[] Row(string name, Func<int, string> cell) => [name, .. cases.Select((_, index) => cell(index))];
        page.Table(
            Row("R0", index => $"case {index + 1}"),
            Row("printed", index => Number(Printed[index].With, 7)),
            Row("computed", index => Number(cases[index].Analysis.R0, 7)),
            Row("printed over computed, less one", index =>
                Percent(Printed[index].With / cases[index].Analysis.R0 - 1, 2)
            ),
            Row("by a sum over whole years", index => Number(summed[index], 7)),
            Row("printed over that sum, less one", index => Percent(Printed[index].With / summed[index] - 1, 2)),
            Row("without vertical transmission, printed", index => Number(Printed[index].Without, 7)),
            Row("without vertical transmission, computed", index =>
                Number(papers.Load($"vertical-{index + 1}", "f1=0", "fertility=0").Analyse(Depth.R0).R0, 7)
            )
        );
        page.Paragraph(
            "Every printed R0 is slightly high. "
                + "Equation 4 with its integrals replaced by sums over the ages 1 to 60 comes much nearer, "
                + "so coarse quadrature is the likely cause; the paper does not say how it integrated. "
                + "The gap decides case 2, which the paper shows as endemic and which lies below the threshold. "
                + "The paper's finding that vertical transmission raises R0 stands in every case."
        );
        page.Table(
            Row("assumption", index => $"case {index + 1}"),
            Row("2.2: κ = (ν_E − f1 (1 − b2 − b3)) / (ε + f1 b3) is above 1", index =>
                $"{Verdict(cases[index].Orbit.Form.WorthOfI > 1)}: κ = {Number(cases[index].Orbit.Form.WorthOfI)}"
            ),
            Row("2.3 (2), 2.4 (2): S at age 0 always has its steady value", index =>
            {
                SeiOrbit orbit = cases[index].Orbit;
                double largest = Enumerable
                    .Range(1, orbit.Times.Length - 1)
                    .Max(time => Math.Abs(orbit.Ratio(time, 0) - 1));
                return $"{Verdict(largest < 1e-6)}: off by up to {Percent(largest, 2)}";
            })
        );
        page.Paragraph(
            "Births depend on the population in this model, "
                + "so the last assumption cannot be expected to hold away from a steady state."
        );
    }

    private static void ShowBelowThreshold(PaperScenarios papers, Page page, SeiCase second)
    {
        // R0 is proportional to transmission.
        double factor = Printed[1].With / second.Analysis.R0;
        Study raised = papers.Load(
            "vertical-2",
            $"beta_i={factor * second.Study.Number("beta_i")}",
            "output.profiles=[]"
        );
        MemberResult member = papers.Run(raised).Member;
        Chart Both(string name, double[] values) =>
            new Chart($"{name}(t)", "year", new Scale("people", Log: true))
                .Line(second.Orbit.Times, values, "Table 2")
                .Line(second.Orbit.Times, member.Series(name), "at the printed R0", dashed: true);
        page.Show(
            "vertical-2",
            "Figures 3 and 4. With Table 2's values the disease fades, but so slowly (its growth rate is "
                + $"{Number(second.Analysis.GrowthRate, 3)} a year) that it could pass for endemic. "
                + $"Transmission {Percent(factor - 1, 2)} higher gives the printed R0, and then it persists.",
            second.Surface(),
            second.Susceptibles(),
            Both("I", second.Orbit.I),
            Both("E", second.Orbit.E)
        );
        page.Show(
            "vertical-2-gaps",
            "Figures 5 and 6. "
                + "There is no endemic state to subtract, so S is set against the disease-free state and E/I is "
                + "shown as it is. Figure 6's caption was not legible, and it is taken to match Figure 10.",
            second.Gap(years: 150),
            second.Prevalence(log: true),
            second.Ratio()
        );
        second.ShowProof(page, "vertical-2-proof", ("2.3 (1)", "2.4 (3)"));
    }

    private static string Verdict(bool holds) => holds ? "holds" : "fails";
}
