namespace HepBGpu.Solver.Steady;

/// <summary>A solved state with every compartment and series. It owns its integrator.</summary>
internal sealed class SteadyState
{
    /// <summary>States that are nearer than this, in every series, are one.</summary>
    private const double Same = 1e-5;

    private readonly AgeIntegrator integrator;

    /// <summary>Completes a solution with what does not feed back on it.</summary>
    /// <param name="solved">The solution.</param>
    /// <param name="face">Its face; null for the disease-free state.</param>
    public SteadyState(AgeIntegrator solved, Face? face)
    {
        SteadyProblem problem = solved.Problem;
        (integrator, Face) = (solved.CopyOn(solved.Level), face);
        Array.ForEach(problem.Totals, total => integrator.Values[total] = double.NaN);
        int[] passive = [.. problem.Whole.Globals.Except(problem.Coupled.Globals).Where(problem.IsIntegral)];
        for (int pass = 0; pass <= passive.Length && integrator.Run(problem.Whole); pass++)
        {
            // An integral of an integral is right one pass after it.
            Array.ForEach(passive, variable => integrator.Values[variable] = integrator.Integrals[variable]);
            if (
                !problem.Whole.Along.Any(entries =>
                    entries.GlobalByGlobal.Any(entry => passive.Contains(problem.Whole.Globals[entry.Column]))
                )
            )
            {
                break;
            }
        }
        (Series, MeanForce) = (integrator.Series(), integrator.MeanForce);
    }

    /// <summary>The value of each of the model's series; NaN for a running total.</summary>
    public double[] Series { get; }
    public double MeanForce { get; }

    /// <summary>The largest change of a series, as a share of it, on the last halving of the mesh.</summary>
    public double ErrorEstimate { get; set; } = double.NaN;

    public Face? Face { get; }

    public double PopulationGrowth => integrator.PopulationGrowth;

    public AgeIntegrator AgeIntegrator => integrator;

    /// <summary>How often the mesh was halved for it.</summary>
    public int Level => integrator.Level;

    /// <summary>The largest difference between two lists of figures, as a share of the figure.</summary>
    public static double Distance(double[] first, double[] second)
    {
        double floor = 1e-12 * first.Where(double.IsFinite).Append(1e-280).Max(Math.Abs);
        return first
            .Zip(second, (x, y) => Math.Abs(x - y) / (Math.Max(Math.Abs(x), Math.Abs(y)) + floor))
            .Where(double.IsFinite)
            .Append(first.Length == second.Length ? 0 : double.PositiveInfinity)
            .Max();
    }

    public double Distance(SteadyState other) => Distance(Series, other.Series);

    public Profiles Profiles => integrator.Profiles();

    /// <summary>Positive just when what a face above this state's has, and it lacks, would multiply in it.</summary>
    public double Invasibility(Face upper) => Invaders.Excess(integrator, upper.Invaders(Face!));

    public bool IsSameAs(SteadyState other, double error) => Distance(other) < Math.Max(Same, error);
}
