namespace HepBGpu.Solver.Steady;

/// <summary>What a member's reproduction numbers assume of its population.</summary>
internal sealed class Setting
{
    /// <param name="problem">The equations.</param>
    /// <param name="parameters">The member's numbers.</param>
    /// <param name="level">The mesh for the growth rate.</param>
    public Setting(SteadyProblem problem, double[] parameters, int level)
    {
        Population = problem.Population;
        if (problem.Growth is not null || problem.MayImport)
        {
            AgeIntegrator free = DiseaseFree.Solve(problem, parameters, level);
            Growth = Math.Abs(free.PopulationGrowth) < DiseaseFree.Stationary ? 0 : free.PopulationGrowth;
            HasImports = DiseaseFree.IsDisturbedByImports(free);
        }
    }

    public Population Population { get; }

    /// <summary>Of the population without disease, per year.</summary>
    public double Growth { get; }

    /// <summary>Whether infection is imported, which the reproduction numbers leave out.</summary>
    public bool HasImports { get; }
}
