namespace HepBGpu.Solver.Steady;

/// <summary>
/// Looks for a member's endemic states on one mesh, face by face from the smallest: along the gain curve where one
/// leads into the face from the disease-free state, and by Newton's method from the states on its boundary.
/// </summary>
internal sealed class EndemicSearch
{
    private const int RandomStarts = 12;
    private const int FurtherStarts = 120;

    /// <summary>Invaders that multiply more slowly than this cannot be told from those that die out.</summary>
    private const double Neutral = 1e-9;

    private static readonly double[] InvaderShares = [1e-3, 0.1, 0.5, 2, 10];

    private readonly AgeIntegrator free;
    private readonly SteadyProblem problem;
    private readonly bool hasImports;
    private readonly Random random = new(1);
    private readonly Dictionary<Face, List<CurvePoint>> curves = [];

    /// <param name="free">The disease-free state.</param>
    /// <param name="hasImports">Whether infection is imported.</param>
    public EndemicSearch(AgeIntegrator free, bool hasImports)
    {
        (this.free, problem, this.hasImports) = (free, free.Problem, hasImports);
        Search = problem.HasTooManyFaces ? Search.Incomplete : Search.Complete;
        foreach (Face face in problem.Faces.Where(face => face.HoldsImports || !hasImports))
        {
            bool isLowest = !Array.Exists(face.Boundary, curves.ContainsKey);
            FollowGain(face, isLowest);
            if (isLowest && problem.IsDecidedByOneForce && curves[face].Count > 0 && IndicesAddUp(face))
            {
                continue;
            }
            List<double[]> guesses =
            [
                .. Array.FindAll(face.Boundary, curves.ContainsKey).SelectMany(lower => Invaded(lower, face)),
            ];
            guesses.ForEach(guess => Try(face, guess));
            guesses.AddRange(
                curves[face].Where(point => point.U > -9 && Math.Abs(point.P) < 2).Select(point => point.Values)
            );
            if (guesses.Count > 0 || curves[face].Count == 0)
            {
                TryAround(face, guesses, RandomStarts, 1.5);
            }

            // Without an axis a start costs next to nothing.
            if (!IndicesAddUp(face) || Array.TrueForAll(face.Endemic.Locals, locals => locals.Length == 0))
            {
                TryAround(face, guesses, FurtherStarts, 4);
                Doubt(IndicesAddUp(face) ? Search.Complete : Search.Incomplete);
            }
            Doubt(Search.FromGuesses);
        }
        Doubt(hasImports && Found.Count == 0 ? Search.Incomplete : Search.Complete);
    }

    public List<SteadyState> Found { get; } = [];
    public Search Search { get; private set; }

    /// <summary>The endemic state on a face that Newton's method reaches from a guess, with imports on.</summary>
    public static SteadyState? From(AgeIntegrator member, Face face, double[] guess)
    {
        AgeIntegrator integrator = member.CopyOn(member.Level);
        guess.CopyTo(integrator.Values);
        (integrator.Values[member.Problem.Gain], integrator.Imports) = (1, true);
        return
            Newton.SolveWithin(integrator, face)
            && integrator.MeanForce > 1e-13
            && new SteadyState(integrator, face) is { Profiles.IsPositive: true } state
            ? state
            : null;
    }

    private void Doubt(Search found) => Search = found > Search ? found : Search;

    /// <summary>Whether a guess leads to a state, new or not.</summary>
    private bool Try(Face face, double[] guess)
    {
        SteadyState? state = From(free, face, guess);
        if (state is not null && !Found.Exists(known => known.IsSameAs(state, 0)))
        {
            Found.Add(state);
        }
        return state is not null;
    }

    /// <summary>
    /// A few cases of everything end up on a face's boundary, unless it needs less gain than that does.
    /// </summary>
    private void FollowGain(Face face, bool isLowest)
    {
        var curve = new GainCurve(free, face, hasImports);
        CurvePoint? start = isLowest || !hasImports ? curve.Start(GainCurve.LeastForce) : null;
        bool leadsIn =
            start is not null
            && Array.TrueForAll(face.Boundary, lower =>
                curves.GetValueOrDefault(lower) is not [CurvePoint other, ..] || start.P < other.P - 1e-6
            );
        curves[face] = leadsIn ? curve.Trace(start) : [];
        foreach (CurvePoint crossing in curve.Crossings(curves[face]))
        {
            Doubt(Try(face, crossing.Values) ? Search.Complete : Search.FromGuesses);
        }

        // So few may be imported that the state lies before the curve begins.
        if (hasImports && start?.P > 0)
        {
            Try(face, start.Values);
        }
        Doubt(curve.IsIncomplete && isLowest ? Search.Incomplete : Search.Complete);
    }

    /// <summary>
    /// Guesses beside the states of a lower face. Invaders may also keep up an infection that cannot last alone, so
    /// points of its gain curve serve too.
    /// </summary>
    private IEnumerable<double[]> Invaded(Face lower, Face face)
    {
        List<CurvePoint> curve = curves[lower];
        IEnumerable<double[]> residents = Found
            .Where(state => state.Face == lower)
            .Select(state => state.AgeIntegrator.Values.ToArray())
            .Concat(
                curve.Count == 0 || !face.Adjoins(lower)
                    ? []
                    : ((double[])[-5, -2, 1])
                        .Select(u => curve.MinBy(point => Math.Abs(point.U - u))!.Values)
                        .Distinct()
            );
        return
        [
            .. residents.SelectMany(values =>
                Load(values, lower) is AgeIntegrator resident
                    ? Invaders.Introduce(resident, lower, face, InvaderShares)
                    : []
            ),
        ];
    }

    private void TryAround(Face face, List<double[]> guesses, int starts, double spread)
    {
        double[][] centres =
        [
            .. guesses,
            .. Found.Where(state => state.Face == face).Select(state => state.AgeIntegrator.Values.ToArray()),
        ];
        for (int start = 0; start < starts; start++)
        {
            double[] guess =
                centres.Length == 0
                    ? [.. free.Values]
                    : [.. centres[random.Next(centres.Length)].Zip(centres[random.Next(centres.Length)], Math.Max)];
            foreach (int variable in face.Infected.Globals)
            {
                guess[variable] =
                    (guess[variable] != 0 ? guess[variable] : Math.Pow(10, start % RandomStarts - 5))
                    * Math.Exp(spread * (2 * random.NextDouble() - 1));
            }
            foreach (int variable in face.Endemic.Globals.Except(face.Infected.Globals).Intersect(problem.Compartments))
            {
                guess[variable] *= Math.Exp(spread * (2 * random.NextDouble() - 1));
            }
            Try(face, guess);
        }
    }

    /// <summary>
    /// The states of a face and its boundary that nothing of the face can invade have indices, the signs of det Δ(0),
    /// which add up to one in any bounded system. Another sum means that a state is missing.
    /// </summary>
    private bool IndicesAddUp(Face face)
    {
        List<(double Excess, int Index)> states = [];
        if (!hasImports && face.Infected.Globals.Length > 0 && free.Run(problem.Uninfected))
        {
            // Where nothing leaves a compartment the states are not isolated, and have no index.
            bool isIsolated = CharacteristicMatrix.At(free, face.Infected, 0.0)?.Determinant() != 0;
            states.Add((isIsolated ? Invaders.Excess(free, face.Infected) : 0, 1));
        }
        foreach (SteadyState state in Found.Where(state => state.Face == face || face.Boundary.Contains(state.Face)))
        {
            states.Add(
                (
                    state.Face == face ? -1 : state.Invasibility(face),
                    CharacteristicMatrix.At(state.AgeIntegrator, state.Face!.Endemic, 0.0)?.Determinant() < 0 ? -1 : 1
                )
            );
        }
        return states.Exists(state => Math.Abs(state.Excess) < Neutral)
            || states.Where(state => state.Excess < 0).Sum(state => state.Index) == 1;
    }

    private AgeIntegrator? Load(double[] values, Face face)
    {
        AgeIntegrator integrator = free.CopyOn(free.Level);
        values.CopyTo(integrator.Values);
        integrator.Imports = true;
        return integrator.Run(face.Endemic) ? integrator : null;
    }
}
