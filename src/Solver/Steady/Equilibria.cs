namespace HepBGpu.Solver.Steady;

/// <summary>One member's steady states.</summary>
internal sealed class Equilibria
{
    private const int RandomStarts = 12;

    /// <summary>States that are nearer than this, in every series, are one.</summary>
    private const double Same = 1e-5;

    private readonly SteadyProblem problem;
    private readonly double[] parameters;
    private readonly double tolerance;
    private readonly int level;

    /// <param name="problem">The equations.</param>
    /// <param name="parameters">The member's numbers.</param>
    /// <param name="tolerance">
    /// The largest change of a series on the last halving of the mesh, as a share of it.
    /// </param>
    /// <param name="level">The mesh on which to search.</param>
    public Equilibria(SteadyProblem problem, double[] parameters, double tolerance = Thresholds.Precise, int level = 1)
    {
        (this.problem, this.parameters, this.tolerance, this.level) = (problem, parameters, tolerance, level);
        var curve = new GainCurve(problem, parameters, level);
        List<CurvePoint> traced = [];
        foreach (int[]? strain in problem.Strains.Length > 0 ? problem.Strains : (int[]?[])[null])
        {
            List<CurvePoint> points = curve.Trace(strain);
            traced.AddRange(points);
            foreach (CurvePoint crossing in curve.Crossings(points))
            {
                Add(crossing.Values);
            }
        }
        IsIncomplete = curve.IsIncomplete;
        if (problem.Drivers > 1 || traced.Count == 0)
        {
            SearchOffCurve(traced);
        }
        Endemic.Sort((x, y) => x.MeanForce.CompareTo(y.MeanForce));
    }

    /// <summary>By rising infection.</summary>
    public List<SteadyState> Endemic { get; } = [];

    /// <summary>Whether the search broke off where there could be more.</summary>
    public bool IsIncomplete { get; }

    public static SteadyState Free(SteadyProblem problem, double[] parameters, double tolerance = Thresholds.Precise) =>
        Converge(new SteadyState(DiseaseFree.Solve(problem, parameters, 1)), tolerance, coarser =>
            DiseaseFree.Solve(problem, parameters, coarser.Level + 1)
        );

    /// <summary>Solves again on ever finer meshes.</summary>
    public static SteadyState Refine(AgeIntegrator solved, double tolerance) =>
        Converge(new SteadyState(solved), tolerance, coarser =>
        {
            var finer = new AgeIntegrator(solved.Problem, solved.Parameters, coarser.Level + 1);
            coarser.Values.CopyTo(finer.Values);
            return Newton.Solve(finer, solved.Problem.Endemic) ? finer : null;
        });

    private static SteadyState Converge(SteadyState state, double tolerance, Func<AgeIntegrator, AgeIntegrator?> refine)
    {
        state.ErrorEstimate = state.AgeIntegrator.Mesh.Length == 0 ? 0 : double.NaN;
        while (
            !(state.ErrorEstimate <= tolerance)
            && state.AgeIntegrator.Level < AgeMeshes.FinestLevel
            && refine(state.AgeIntegrator) is AgeIntegrator finer
        )
        {
            var next = new SteadyState(finer);
            (next.ErrorEstimate, state) = (next.Distance(state), next);
        }
        return state;
    }

    private void Add(double[] guess)
    {
        var integrator = new AgeIntegrator(problem, parameters, level);
        guess.CopyTo(integrator.Values);
        integrator.Values[problem.Gain] = 1;
        if (
            Newton.Solve(integrator, problem.Endemic, perCase: true)
            && integrator.MeanForce > 1e-13
            && Refine(integrator, tolerance) is { IsPhysical: true } state
            && !Endemic.Exists(known => known.Distance(state) < Math.Max(Same, 10 * tolerance))
        )
        {
            Endemic.Add(state);
        }
    }

    /// <summary>
    /// With several forces, states such as two strains together may lie on no curve from the disease-free one.
    /// </summary>
    private void SearchOffCurve(List<CurvePoint> traced)
    {
        double[][] found = [.. Endemic.Select(state => state.AgeIntegrator.Values.ToArray())];
        for (int first = 0; first < found.Length && problem.Strains.Length > 0; first++)
        {
            foreach (double[] second in found[..first])
            {
                Add([.. found[first].Zip(second, (x, y) => (x + y) / 2)]);
            }
        }

        double[] free = [.. DiseaseFree.Solve(problem, parameters, level).Values];
        double[][] bases =
        [
            .. traced.Where(point => point.U > -9 && Math.Abs(point.P) < 2).Select(point => point.Values),
        ];
        var random = new Random(1);
        for (int start = 0; start < RandomStarts && (bases.Length > 0 || traced.Count == 0); start++)
        {
            double[] guess =
                bases.Length == 0
                    ? [.. free]
                    : [.. bases[random.Next(bases.Length)].Zip(bases[random.Next(bases.Length)], Math.Max)];
            foreach (int variable in problem.Infected.Globals)
            {
                guess[variable] =
                    (bases.Length == 0 ? Math.Pow(10, start - 5) : guess[variable])
                    * Math.Exp(3 * random.NextDouble() - 2);
            }
            Add(guess);
        }
    }
}
