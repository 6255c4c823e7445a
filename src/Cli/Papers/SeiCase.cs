using HepBGpu.Analysis.Papers;
using HepBGpu.Analysis.States;
using HepBGpu.Cli.Pages;
using HepBGpu.Cli.Plotting;
using HepBGpu.Scenarios;
using HepBGpu.Solver.Steady;
using static HepBGpu.Cli.Pages.Readable;

namespace HepBGpu.Cli.Papers;

/// <summary>
/// One table's case of either SEI paper: its trajectory beside the state that should attract it, in charts and checks.
/// </summary>
internal sealed class SeiCase
{
    /// <summary>
    /// Steady states are solved to 1e-7; the disease-free one, which is linear, comes out far better.
    /// </summary>
    private const double EndemicError = 1e-6,
        FreeError = 1e-10;

    public SeiCase(PaperScenarios papers, string name)
    {
        Study = papers.Load(name);
        Analysis = Study.Analyse(Depth.States);
        SteadyState steady = Analysis.Endemic is [ClassifiedState endemic] ? endemic.State : Analysis.Free!;
        Orbit = Follow();
        Signs = new SignChecks(
            Orbit,
            Follow($"step={2 * Study.Grid.Every / Study.Grid.FixedStepsPerOutput}"),
            Orbit.IsEndemic ? EndemicError : FreeError
        );

        SeiOrbit Follow(params string[] settings)
        {
            (Scenario scenario, MemberResult member) = papers.Run(papers.Load(name, settings));
            if (Analysis.Endemic.Count > 0)
            {
                return new SeiOrbit(scenario, member, steady, isEndemic: true);
            }

            // An outbreak that fizzles moves S by less than the error in age.
            double newborn = steady.Profiles.At(Study.Model.SeriesIndex("S"), 0);
            string[] free = [$"initial.S={newborn:R} * exp(-mu * a)", "initial.E=0", "initial.I=0"];
            MemberResult atRest = papers.Run(papers.Load(name, [.. settings, .. free])).Member;
            return new SeiOrbit(scenario, member, steady, isEndemic: false, atRest);
        }
    }

    public Study Study { get; }
    public MemberAnalysis Analysis { get; }
    public SeiOrbit Orbit { get; }
    public SignChecks Signs { get; }

    private string Steady => Orbit.IsEndemic ? "endemic" : "disease-free";

    private string Transport => Orbit.IsEndemic ? "H" : "P";

    public Chart Surface() =>
        PaperFigures.Surface(
            "S(a, t)",
            Orbit.Times,
            Orbit.Ages,
            (time, age) => Orbit.S[time][age],
            "people per year of age"
        );

    public Chart Susceptibles() => Course("Susceptibles, ∫ S da", Orbit.TotalS, Orbit.SteadyTotalS);

    public Chart E(bool log = false) => Course("E(t)", Orbit.E, Orbit.SteadyE, log);

    public Chart I(bool log = false) => Course("I(t)", Orbit.I, Orbit.SteadyI, log);

    public Chart Prevalence(bool log = false) =>
        Over("Prevalence, (E + I) / population", new Scale("%", log), time => 100 * Orbit.Prevalence(time));

    public Chart Gap(double years = double.PositiveInfinity) =>
        PaperFigures.Surface(
            $"S(a, t) less its {Steady} value",
            Array.FindAll(Orbit.Times, time => time <= years),
            Orbit.Ages,
            Orbit.Gap,
            "people per year of age",
            signed: true
        );

    public Chart RatioGap() =>
        Over("E/I less its endemic value", "", time => Orbit.E[time] / Orbit.I[time] - Orbit.SteadyE / Orbit.SteadyI)
            .Level(0);

    public Chart Ratio() => Over("E/I", "", time => Orbit.E[time] / Orbit.I[time]);

    /// <summary>The functional, the distance, and where the assumptions hold.</summary>
    /// <param name="page">Where to write.</param>
    /// <param name="name">The figure's name.</param>
    /// <param name="assumptions">The paper's numbers for the constant sign and for the inequality.</param>
    /// <param name="isExchanged">Whether the paper prints the weight with p and q exchanged.</param>
    public void ShowProof(
        Page page,
        string name,
        (string Sign, string Inequality) assumptions,
        bool isExchanged = false
    )
    {
        Chart functional = Over(
            "Lyapunov functional V(t)",
            new Scale("V", Log: true),
            time => Orbit.Lyapunov(time, Orbit.Form.Worth),
            isExchanged ? "weight from the equations" : null
        );
        List<string[]> rows =
        [
            ["check", "found", "verdict"],
            Falls(isExchanged ? "V falls, with the weight from the equations" : "V falls", Orbit.Form.Worth),
        ];
        if (isExchanged)
        {
            functional.Line(
                Orbit.Times,
                Orbit.Times.Select((_, time) => Orbit.Lyapunov(time, Orbit.Form.ExchangedWorth)),
                "as printed",
                dashed: true
            );
            rows.Add(Falls("V falls, with the printed weight", Orbit.Form.ExchangedWorth));
        }
        double[] middles = [.. Orbit.Ages.Zip(Orbit.Ages[1..], (younger, older) => (younger + older) / 2)];
        List<Chart> charts =
        [
            functional,
            Over($"Distance from the {Steady} state", new Scale("people", Log: true), Orbit.Distance),
            PaperFigures.Signs(
                $"Sign of {Transport} (Assumption {assumptions.Sign})",
                Orbit.Times,
                middles,
                Signs.Transport
            ),
        ];
        rows.Add(
            CountSigns(
                $"Assumption {assumptions.Sign}: {Transport} has one sign",
                Signs.Transport,
                middles.Length,
                mayBeNegative: true
            )
        );
        if (Orbit.IsEndemic)
        {
            charts.Add(PaperFigures.Signs("Sign of G(xy) + G(1/x) − G(y)", Orbit.Times, Orbit.Ages, Signs.Inequality));
            charts.Add(PaperFigures.Signs("Sign of (1 − x)(1 − y)", Orbit.Times, Orbit.Ages, Signs.Sufficient));
            rows.Add(
                CountSigns(
                    $"Assumption {assumptions.Inequality}: G(xy) + G(1/x) − G(y) ≥ 0",
                    Signs.Inequality,
                    Orbit.Ages.Length
                )
            );
            rows.Add(CountSigns("Its sufficient condition: (1 − x)(1 − y) ≥ 0", Signs.Sufficient, Orbit.Ages.Length));
        }
        page.Show(
            name,
            $"The proof that the {Steady} state is stable, along this trajectory. "
                + "White is zero, or too small to judge.",
            [.. charts]
        );
        page.Table(rows);
    }

    private Chart Over(string title, Scale scale, Func<int, double> value, string? label = null) =>
        new Chart(title, "year", scale).Line(Orbit.Times, Orbit.Times.Select((_, time) => value(time)), label);

    private Chart Course(string title, double[] values, double steady, bool log = false)
    {
        Chart chart = Over(title, new Scale("people", log), time => values[time]);
        return steady > 0
            ? chart.Line(
                [Orbit.Times[0], Orbit.Times[^1]],
                [steady, steady],
                $"{Steady} state",
                colour: -1,
                dashed: true,
                width: 1.2
            )
            : chart;
    }

    private string[] Falls(string check, Func<double, double> worth)
    {
        int[] changes = [.. Enumerable.Range(1, Orbit.Times.Length - 1).Select(time => Signs.Change(time, worth))];
        int rises = changes.Count(sign => sign > 0);
        double largest = changes
            .Index()
            .Where(change => change.Item > 0)
            .Select(change => Orbit.Lyapunov(change.Index + 1, worth) / Orbit.Lyapunov(change.Index, worth) - 1)
            .DefaultIfEmpty()
            .Max();
        return
        [
            check,
            $"it falls over {changes.Count(sign => sign < 0)} of {changes.Length} intervals and rises over {rises}"
                + (
                    rises == 0
                        ? ""
                        : $", between years {Number(Orbit.Times[Array.IndexOf(changes, 1)])} and "
                            + $"{Number(Orbit.Times[Array.LastIndexOf(changes, 1) + 1])}, "
                            + $"by up to {Percent(largest, 2)}"
                ),
            rises == 0 ? "holds" : "fails",
        ];
    }

    private string[] CountSigns(string check, Func<int, int, int> sign, int ages, bool mayBeNegative = false)
    {
        int[] all = [.. Enumerable.Range(0, Orbit.Times.Length * ages).Select(cell => sign(cell / ages, cell % ages))];
        (int positive, int negative) = (all.Count(one => one > 0), all.Count(one => one < 0));
        bool holds = negative == 0 || (mayBeNegative && positive == 0);
        return
        [
            check,
            $"positive at {Percent((double)positive / all.Length, 2)} of the points and negative at "
                + $"{Percent((double)negative / all.Length, 2)}"
                + (holds ? "" : $", as late as year {Number(Orbit.Times[Array.LastIndexOf(all, -1) / ages])}"),
            holds ? "holds" : "fails",
        ];
    }
}
