namespace HepBGpu.Analysis.Papers;

/// <summary>
/// The signs that the SEI papers assume, along one trajectory solved with two steps. A sign is 0 unless its quantity
/// is well above the difference between the two solutions, so that numerical error cannot refute an assumption.
/// </summary>
/// <param name="fine">The trajectory.</param>
/// <param name="coarse">The same, with twice the step.</param>
/// <param name="floor">The relative error of the steady state, which both share.</param>
internal sealed class SignChecks(SeiOrbit fine, SeiOrbit coarse, double floor)
{
    private const double Margin = 3;

    /// <summary>The error changes sign within an element, so it is taken over so many ages on either side.</summary>
    private const int Neighbours = 4;

    /// <summary>
    /// Of P at the disease-free state or of H at the endemic one, between an age and the next. The papers take it to be
    /// constant.
    /// </summary>
    public int Transport(int time, int age) =>
        SignAt(age, fine.Ages.Length - 1, (orbit, at) => (orbit.Ratio(time, at) + orbit.Ratio(time, at + 1)) / 2 - 1)
        * SignAt(age, fine.Ages.Length - 1, (orbit, at) => orbit.Slope(time, at));

    /// <summary>Of G(xy) + G(1/x) - G(y), which is (x - 1)(y - 1/x). The papers take it not to be negative.</summary>
    public int Inequality(int time, int age) =>
        Sign(orbit => orbit.Balance(time) - 1, floor)
        * SignAt(age, fine.Ages.Length, (orbit, at) => orbit.Ratio(time, at) - 1 / orbit.Balance(time));

    /// <summary>Of (1 - x)(1 - y), which is enough for the inequality where it is not negative.</summary>
    public int Sufficient(int time, int age) =>
        Sign(orbit => orbit.Balance(time) - 1, floor)
        * SignAt(age, fine.Ages.Length, (orbit, at) => orbit.Ratio(time, at) - 1);

    /// <summary>Of the functional's change since the output before.</summary>
    public int Change(int time, Func<double, double> worth) =>
        Sign(
            orbit => orbit.Lyapunov(time, worth) - orbit.Lyapunov(time - 1, worth),
            floor * floor * fine.Lyapunov(0, worth)
        );

    private static int Sign(double value, double difference, double least) =>
        Math.Abs(value) > Margin * difference + least ? Math.Sign(value) : 0;

    private int Sign(Func<SeiOrbit, double> quantity, double least)
    {
        double value = quantity(fine);
        return Sign(value, Math.Abs(value - quantity(coarse)), least);
    }

    private int SignAt(int age, int ages, Func<SeiOrbit, int, double> quantity)
    {
        double difference = 0;
        for (int near = Math.Max(0, age - Neighbours); near <= Math.Min(ages - 1, age + Neighbours); near++)
        {
            difference = Math.Max(difference, Math.Abs(quantity(fine, near) - quantity(coarse, near)));
        }
        return Sign(quantity(fine, age), difference, floor);
    }
}
