using HepBGpu.Scenarios;

namespace HepBGpu.Analysis.Papers;

/// <summary>The form that the two SEI papers share, with constant rates, in which they write their formulas.</summary>
/// <param name="Mortality">Of susceptibles.</param>
/// <param name="Beta">Transmission from I.</param>
/// <param name="Passage">The rate at which E feeds I, infected births included.</param>
/// <param name="ExitE">E's net loss.</param>
/// <param name="ExitI">I's net loss.</param>
/// <param name="IntoE">The share of infections at an age that enters E.</param>
internal sealed record SeiForm(
    double Mortality,
    double Beta,
    double Passage,
    double ExitE,
    double ExitI,
    Func<double, double> IntoE
)
{
    /// <summary>What a case in I is worth in the Lyapunov functionals, where one in E is worth 1.</summary>
    public double WorthOfI => ExitE / Passage;

    public static SeiForm Of(Study study)
    {
        double P(string name) => study.Number(name);
        return study.ModelName == "sei"
            ? new(P("mu"), P("beta_i"), P("epsilon"), P("mu_e"), P("mu_i"), age => 1 - Carriage(age))
            : new(
                P("mu"),
                P("beta_i"),
                P("epsilon") + P("f1") * P("b3"),
                P("nu_e") - P("f1") * (1 - P("b2") - P("b3")),
                P("nu_i") - P("f1") * (1 - P("b1")),
                Carriage
            );
    }

    /// <summary>What an infection at this age is worth: the weight that cancels infection between S, E and I.</summary>
    public double Worth(double age) => IntoE(age) + WorthOfI * (1 - IntoE(age));

    /// <summary>The same with the two shares exchanged, as the first paper prints it.</summary>
    public double ExchangedWorth(double age) => 1 + WorthOfI - Worth(age);

    /// <summary>
    /// Equation 4 of the paper on vertical transmission, with each integral replaced by a sum over the right ends of
    /// equal steps.
    /// </summary>
    public double R0BySum(double influx, double ageMax, double step)
    {
        double Sum(Func<double, double> function) =>
            step
            * Enumerable
                .Range(1, (int)Math.Round(ageMax / step))
                .Sum(index => function(index * step) * Math.Exp(-Mortality * index * step));
        return Beta * influx / (1 - Sum(Fertility)) * Sum(Worth) / (WorthOfI * ExitI);
    }

    // Equation 1.6 of the first paper, and equation 9 of the second.
    private static double Carriage(double age) => Math.Exp(-0.645 * Math.Pow(age, 0.455));

    private static double Fertility(double age) =>
        age is >= 15 and <= 45 ? Math.PI * 1e-4 * Math.Sin(Math.PI * (age - 15) / 30) : 0;
}
