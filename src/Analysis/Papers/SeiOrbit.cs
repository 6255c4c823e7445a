using HepBGpu.Scenarios;
using HepBGpu.Solver.Steady;

namespace HepBGpu.Analysis.Papers;

/// <summary>
/// A trajectory of an SEI model beside a steady state, with the functions that the papers' proofs of stability rest on.
/// </summary>
internal sealed class SeiOrbit
{
    private readonly double[][] steadyS;

    /// <param name="scenario">The scenario that was run.</param>
    /// <param name="member">Its result.</param>
    /// <param name="steady">The state that should attract it.</param>
    /// <param name="isEndemic">Whether that state is endemic.</param>
    /// <param name="atRest">
    /// A run that starts at that state, on the same mesh. Its S is then the measure, so their common error cancels.
    /// </param>
    public SeiOrbit(
        Scenario scenario,
        MemberResult member,
        SteadyState steady,
        bool isEndemic,
        MemberResult? atRest = null
    )
    {
        Study study = scenario.Study;
        (Form, IsEndemic, Times, Ages) = (SeiForm.Of(study), isEndemic, [.. scenario.Times], [.. scenario.Ages]);
        (S, TotalS, E, I) = (member.Profiles("S"), member.Series("S"), member.Series("E"), member.Series("I"));
        SteadyTotalS = steady.Series[study.Model.SeriesIndex("S")];
        SteadyE = steady.Series[study.Model.SeriesIndex("E")];
        SteadyI = steady.Series[study.Model.SeriesIndex("I")];

        // The papers' closed form, which has no error of interpolation between ages.
        double newborn = steady.Profiles.At(study.Model.SeriesIndex("S"), 0);
        double[] exact = Array.ConvertAll(Ages, age =>
            newborn * Math.Exp(-(Form.Mortality + Form.Beta * SteadyI) * age)
        );
        steadyS = atRest?.Profiles("S") ?? Array.ConvertAll(Times, _ => exact);
    }

    public SeiForm Form { get; }
    public bool IsEndemic { get; }
    public double[] Times { get; }
    public double[] Ages { get; }

    /// <summary>By time, then age.</summary>
    public double[][] S { get; }
    public double[] TotalS { get; }
    public double[] E { get; }
    public double[] I { get; }
    public double SteadyTotalS { get; }
    public double SteadyE { get; }
    public double SteadyI { get; }

    public double Prevalence(int time) => (E[time] + I[time]) / (TotalS[time] + E[time] + I[time]);

    public double Gap(int time, int age) => S[time][age] - steadyS[time][age];

    /// <summary>The papers' y: S over its steady value.</summary>
    public double Ratio(int time, int age) => S[time][age] / steadyS[time][age];

    /// <summary>The papers' x: I/E over its endemic value.</summary>
    public double Balance(int time) => I[time] * SteadyE / (SteadyI * E[time]);

    /// <summary>In the norm of the papers' state space.</summary>
    public double Distance(int time) =>
        OverAge(age => Math.Abs(Gap(time, age))) + Math.Abs(E[time] - SteadyE) + Math.Abs(I[time] - SteadyI);

    /// <summary>
    /// V = ∫ worth S* G(S/S*) + E + κ I; at an endemic state, with E* G(E/E*) and I* G(I/I*) for E and I.
    /// </summary>
    public double Lyapunov(int time, Func<double, double> worth) =>
        OverAge(age => worth(Ages[age]) * steadyS[time][age] * G(Ratio(time, age)))
        + (
            IsEndemic
                ? SteadyE * G(E[time] / SteadyE) + Form.WorthOfI * SteadyI * G(I[time] / SteadyI)
                : E[time] + Form.WorthOfI * I[time]
        );

    /// <summary>
    /// ∂a ln y between an age and the next. It equals the papers' ∂a S / S + m + β I*, since ∂a ln S* = -(m + β I*),
    /// so their P and H have the sign of (y - 1) times this.
    /// </summary>
    public double Slope(int time, int age) =>
        Math.Log(Ratio(time, age + 1) / Ratio(time, age)) / (Ages[age + 1] - Ages[age]);

    /// <summary>G(x) = x - 1 - ln x, by its series where the terms would cancel.</summary>
    public static double G(double x) =>
        Math.Abs(x - 1) < 1e-4 ? (x - 1) * (x - 1) * (0.5 - (x - 1) / 3 + (x - 1) * (x - 1) / 4) : x - 1 - Math.Log(x);

    private double OverAge(Func<int, double> value) =>
        Enumerable
            .Range(1, Ages.Length - 1)
            .Sum(age => (value(age - 1) + value(age)) / 2 * (Ages[age] - Ages[age - 1]));
}
