namespace HepBGpu.Solver.Steady;

/// <summary>
/// One member's reproduction numbers and growth rate, each on meshes that are halved until it settles.
/// </summary>
/// <param name="problem">The equations.</param>
/// <param name="parameters">The member's numbers.</param>
/// <param name="tolerance">The largest change on the last halving, as a share of the figure.</param>
internal sealed class Thresholds(SteadyProblem problem, double[] parameters, double tolerance = Thresholds.Precise)
{
    public const double Precise = 1e-7;

    private double? r0;
    private double? rControl;

    /// <summary>
    /// The spectral radius of the next-generation operator without vaccination; infinite if infected births alone keep
    /// the disease.
    /// </summary>
    public double R0 =>
        r0 ??= Converge(level => Invasion.Radius(DiseaseFree.Solve(problem, parameters, level, vaccinated: false)), 0);

    public double RControl => rControl ??= Converge(RControlOn, 0);

    /// <summary>The largest change of any figure asked for so far, on its last halving.</summary>
    public double ErrorEstimate { get; private set; }

    /// <summary>The finest mesh that any figure needed.</summary>
    public int Level { get; private set; }

    /// <summary>
    /// The real root of the characteristic equation, per year, with vaccination as given. -∞ if nobody is ever
    /// infected.
    /// </summary>
    public double GrowthRate() =>
        Converge(
            level => Invasion.GrowthRate(DiseaseFree.Solve(problem, parameters, level), problem.Infectious),
            1 / problem.LongestDelay
        );

    /// <summary><see cref="RControl"/> on one mesh, so that values which are compared share their error.</summary>
    public double RControlOn(int level) => Invasion.Radius(DiseaseFree.Solve(problem, parameters, level));

    private double Converge(Func<int, double> onLevel, double floor)
    {
        double value = onLevel(0);
        double change = 0;
        for (int level = 1; level <= AgeMeshes.FinestLevel && problem.Axes.Length > 0; level++)
        {
            double finer = onLevel(level);
            change = finer == value ? 0 : Math.Abs(finer - value) / Math.Max(floor, Math.Abs(finer));
            (value, Level) = (finer, Math.Max(Level, level));
            if (change <= tolerance)
            {
                break;
            }
        }
        ErrorEstimate = Math.Max(ErrorEstimate, change);
        return value;
    }
}
