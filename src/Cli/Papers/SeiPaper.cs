using HepBGpu.Analysis.Papers;
using HepBGpu.Analysis.States;
using HepBGpu.Cli.Pages;
using HepBGpu.Scenarios;
using static HepBGpu.Cli.Pages.Readable;

namespace HepBGpu.Cli.Papers;

internal static class SeiPaper
{
    // As printed in section 2.2 of the paper.
    private const double FreeR0 = 1e-5,
        EndemicR0 = 2.20,
        EndemicE = 12.63,
        EndemicI = 405.83;

    private const string Exchange = "q=1 - exp(-0.645 * a^0.455)";

    public static void Write(PaperScenarios papers, Page page)
    {
        SeiCase free = new(papers, "sei-free");
        SeiCase endemic = new(papers, "sei-endemic");
        page.Heading("SEI with susceptibility by age");
        page.Paragraph(
            "Houpa, Miamdjo and Kouakep (2014), A General Model for Hepatitis B Disease with Age-Dependent "
                + "Susceptibility and Transmission Probabilities, Applied Mathematics 5, 707-722. "
                + "The model is sei. Its text gives the figures in groups, so their order within a group is a "
                + "guess. Of infections at age a, a share q enters I and p = 1 − q enters E."
        );
        page.Subheading("Tables 1 and 2");
        page.Parameters(
            [("Table 1", free.Study), ("Table 2", endemic.Study)],
            ("Λ", "influx"),
            ("m", "mu"),
            ("β_I", "beta_i"),
            ("ε", "epsilon"),
            ("μ_E", "mu_e"),
            ("μ_I", "mu_i")
        );
        page.Table(
            ["case", "R0", "endemic E", "endemic I", "E/I"],
            ["Table 1, printed", Number(FreeR0), Missing, Missing, Missing],
            Row("Table 1, computed", free.Study),
            [
                "Table 2, printed",
                $"{EndemicR0:0.00}",
                Number(EndemicE, 6),
                Number(EndemicI, 6),
                Number(EndemicE / EndemicI, 3),
            ],
            Row("Table 2, computed", endemic.Study),
            Row("Table 2, ages to 100", papers.Load("sei-endemic", "age_max=100")),
            Row("Table 2, ages to 600", papers.Load("sei-endemic", "age_max=600")),
            Row("Table 2, p and q exchanged", papers.Load("sei-endemic", Exchange))
        );
        page.Paragraph(
            "Table 1's R0 agrees once it is rounded to five decimals. Table 2's printed figures do not follow "
                + "from its parameters, and its caption says R0 < 1 for a case that is endemic. "
                + "A longer life raises R0, and exchanging p and q brings E/I near the printed ratio, "
                + "but none of these variants gives the printed figures."
        );

        page.Subheading("Figures 1 to 3: the disease dies out");
        page.Show(
            "sei-free",
            "Table 1. The infected vanish, and the susceptibles hardly notice them.",
            free.Surface(),
            free.E(log: true),
            free.I(log: true)
        );
        page.Paragraph(
            "The proof takes V = ∫ w S_F G(S/S_F) da + E + (μ_E/ε) I, with G(x) = x − 1 − ln x, "
                + "and assumes that P = (S/S_F − 1)(∂S/∂a / S + m) has one sign. "
                + "It prints the weight w as q + (μ_E/ε) p; equations 1.1 and 1.7 call for p + (μ_E/ε) q. "
                + "Both are checked. "
                + "Each trajectory is solved with two steps, "
                + "and a sign counts only where its quantity is more than three times the difference between them, "
                + "at that age and those near it."
        );
        free.ShowProof(page, "sei-free-proof", ("3", ""), isExchanged: true);

        page.Subheading("Figures 4 to 10: the disease persists");
        page.Show(
            "sei-endemic",
            "Table 2, Figures 4 to 8. The outbreak settles at the computed endemic state.",
            endemic.Surface(),
            endemic.Susceptibles(),
            endemic.E(),
            endemic.I(),
            endemic.Prevalence()
        );
        page.Show(
            "sei-endemic-gaps",
            "Figures 9 and 10, against the computed endemic state. "
                + "The sufficient condition asks that these two have opposite signs.",
            endemic.Gap(),
            endemic.RatioGap()
        );
        page.Paragraph(
            "Here V has E_e G(E/E_e) and I_e G(I/I_e) in place of E and I. Table 2 has μ_E = ε, so both weights are 1. "
                + "The assumptions concern H = S_e (y − 1)(∂S/∂a / S + m + β_I I_e), "
                + "with y = S/S_e and x = (I/I_e) / (E/E_e). "
                + "They are sufficient for the proof and not necessary: where one fails, "
                + "the theorem does not cover the trajectory, which may converge all the same. "
                + "The paper asks the inequality only on the attractor, which a trajectory approaches and does not "
                + "reach. It reports that its own run met it, but measured against the printed endemic state."
        );
        endemic.ShowProof(page, "sei-endemic-proof", ("2.1", "2.2"));

        page.Subheading("The form by time since infection");
        page.Paragraph(
            "Equations 1.15 to 1.17 are the model sei-infection-age, for which the paper gives no numbers. "
                + "Its closing formula for R0 exchanges p and q against those equations. "
                + "With the model's assumed values, that matters:"
        );
        page.Table(
            ["form", "R0"],
            ["from the equations", Number(papers.Load("infection-age").Analyse(Depth.R0).R0, 6)],
            ["with p and q exchanged", Number(papers.Load("infection-age", Exchange).Analyse(Depth.R0).R0, 6)]
        );
    }

    private static string[] Row(string name, Study study)
    {
        MemberAnalysis analysis = study.Analyse(Depth.States);
        double Endemic(string series) =>
            analysis.Endemic is [ClassifiedState only]
                ? only.State.Series[study.Model.SeriesIndex(series)]
                : double.NaN;
        return
        [
            name,
            Number(analysis.R0, 6),
            Number(Endemic("E"), 6),
            Number(Endemic("I"), 6),
            Number(Endemic("E") / Endemic("I"), 3),
        ];
    }
}
