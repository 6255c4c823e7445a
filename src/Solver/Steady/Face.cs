namespace HepBGpu.Solver.Steady;

/// <summary>
/// A face of the state space: the states with infection in which some compartments are empty and stay so, as when one
/// of two infections or an immune response is absent. Most models have only one.
/// </summary>
internal sealed class Face
{
    private readonly HashSet<int> present;
    private readonly Dictionary<Face, Subsystem> invaders;

    /// <param name="problem">The equations.</param>
    /// <param name="variables">Those of the coupled variables that are not zero on it.</param>
    /// <param name="holdsImports">Whether imported infection leaves the others at zero too.</param>
    /// <param name="smaller">The faces with fewer variables.</param>
    public Face(SteadyProblem problem, int[] variables, bool holdsImports, IEnumerable<Face> smaller)
    {
        (present, HoldsImports) = ([.. variables], holdsImports);
        Endemic = new Subsystem(problem, variables.Union(problem.MeanForces));
        EndemicWithGain = new Subsystem(problem, variables.Union(problem.MeanForces).Append(problem.Gain));
        Infected = new Subsystem(problem, variables.Where(variable => problem.IsInfected[variable]));
        Boundary = [.. smaller.Where(face => face.present.IsProperSubsetOf(present))];
        invaders = Boundary.ToDictionary(face => face, face => new Subsystem(problem, variables.Except(face.present)));
        Optional = [.. invaders.Values.SelectMany(subsystem => subsystem.Globals).Distinct()];
    }

    public bool HoldsImports { get; }
    public Subsystem Endemic { get; }
    public Subsystem EndemicWithGain { get; }
    public Subsystem Infected { get; }

    /// <summary>The faces on which more compartments are empty.</summary>
    public Face[] Boundary { get; }

    /// <summary>The globals that are zero on some face of the boundary.</summary>
    public int[] Optional { get; }

    /// <summary>What this face has, and one of its boundary lacks.</summary>
    public Subsystem Invaders(Face lower) => invaders[lower];

    /// <summary>Whether another is on this one's boundary, with no face between them.</summary>
    public bool Adjoins(Face lower) =>
        Boundary.Contains(lower) && !Array.Exists(Boundary, between => between.Boundary.Contains(lower));
}
