namespace HepBGpu.Solver.Steady;

/// <summary>One member's steady states, each on meshes that are halved until it settles.</summary>
internal sealed class Equilibria
{
    /// <summary>A population that changes faster than this, a year, is not of a steady size.</summary>
    private const double SteadySize = 1e-5;

    /// <param name="problem">The equations.</param>
    /// <param name="parameters">The member's numbers.</param>
    /// <param name="tolerance">
    /// The largest change of a series on the last halving of the mesh, as a share of it.
    /// </param>
    public Equilibria(SteadyProblem problem, double[] parameters, double tolerance = Thresholds.Precise)
    {
        AgeIntegrator free = DiseaseFree.Solve(problem, parameters, 1);
        HasImports = DiseaseFree.IsDisturbedByImports(free);
        if (!problem.SeeksEndemicStates)
        {
            Search = problem.CanBeEndemic ? Search.NotMade : Search.Complete;
            return;
        }
        var search = new EndemicSearch(free, HasImports);
        Search = search.Search;
        foreach (SteadyState state in search.Found.Select(found => Refine(found, tolerance)))
        {
            if (!IsSteady(problem, state.PopulationGrowth))
            {
                Search = Search.NotMade;
            }
            else if (!Endemic.Exists(known => known.Face == state.Face && known.IsSameAs(state, 10 * tolerance)))
            {
                Endemic.Add(state);
            }
        }

        // Infection may hold a growing population at another size.
        Search = IsSteady(problem, free.PopulationGrowth) ? Search : Search.NotMade;
        Endemic.Sort((x, y) => x.MeanForce.CompareTo(y.MeanForce));
    }

    /// <summary>By rising infection.</summary>
    public List<SteadyState> Endemic { get; } = [];
    public Search Search { get; }

    /// <summary>Every series of every state.</summary>
    public IEnumerable<double> Figures => Endemic.SelectMany(state => state.Series);

    /// <summary>Whether infection is imported, so that the disease-free state is steady only with that off.</summary>
    public bool HasImports { get; }

    /// <summary>Where infection depends on the population's size, a state is steady only if that size is.</summary>
    public static bool IsSteady(SteadyProblem problem, double populationGrowth) =>
        problem.Population != Population.InitialSize || IsSteadySize(populationGrowth);

    public static bool IsSteadySize(double populationGrowth) => Math.Abs(populationGrowth) < SteadySize;

    public static SteadyState Free(SteadyProblem problem, double[] parameters, double tolerance = Thresholds.Precise) =>
        Converge(new SteadyState(DiseaseFree.Solve(problem, parameters, 1), null), tolerance, coarser =>
            DiseaseFree.Solve(problem, parameters, coarser.Level + 1)
        );

    /// <summary>Solves an endemic state again on ever finer meshes.</summary>
    public static SteadyState Refine(SteadyState state, double tolerance) =>
        Converge(state, tolerance, coarser =>
            coarser.AgeIntegrator.CopyOn(coarser.Level + 1) is var finer && Newton.Solve(finer, state.Face!.Endemic)
                ? finer
                : null
        );

    private static SteadyState Converge(SteadyState state, double tolerance, Func<SteadyState, AgeIntegrator?> refine)
    {
        state.ErrorEstimate = state.AgeIntegrator.Mesh.Length == 0 ? 0 : double.NaN;
        while (
            !(state.ErrorEstimate <= tolerance)
            && state.Level < AgeMeshes.FinestLevel
            && refine(state) is AgeIntegrator finer
        )
        {
            var next = new SteadyState(finer, state.Face);
            (next.ErrorEstimate, state) = (next.Distance(state), next);
        }
        return state;
    }
}
