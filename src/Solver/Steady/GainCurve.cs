using HepBGpu.Solver.Numerics;

namespace HepBGpu.Solver.Steady;

/// <summary>
/// The states that would be steady if all infection were multiplied by a gain, from almost no infection to a great
/// deal. G = 1/gain is the force that a state makes over the force that it feels, so the true states are where G = 1. P
/// is log gain.
/// </summary>
internal sealed class GainCurve : ContinuationCurve
{
    public const double LeastForce = 1e-11;

    private const double AmpleForce = 1e3;
    private const double MostForce = 1e9;
    private const double ShortestStep = 0.01;
    private const double LongestStep = 2.5;
    private const int Generations = 12;

    private static readonly (double, double) AtFixedForce = (1, 0);

    private readonly AgeIntegrator integrator;
    private readonly double[] free;
    private readonly bool hasImports;

    /// <param name="free">The member's disease-free state, on the mesh to use.</param>
    /// <param name="face">The face that the curve lies on.</param>
    /// <param name="hasImports">Whether the member has imported infection, and it is to be on.</param>
    public GainCurve(AgeIntegrator free, Face face, bool hasImports)
        : base(free.Problem, face)
    {
        (integrator, this.free) = (free.CopyOn(free.Level), [.. free.Values]);
        integrator.Imports = this.hasImports = hasImports;
    }

    /// <summary>Set when the curve was lost where there could still be a steady state.</summary>
    public bool IsIncomplete { get; private set; }

    /// <summary>
    /// The curve into which a few cases of every kind lead, and its first point: that of the smallest face whose gain
    /// is least.
    /// </summary>
    public static (GainCurve Curve, CurvePoint Start)? Leading(SteadyProblem problem, double[] parameters, int level, double force, bool imports = true)
    {
        AgeIntegrator free = DiseaseFree.Solve(problem, parameters, level);
        imports &= DiseaseFree.IsDisturbedByImports(free);
        (GainCurve Curve, CurvePoint Start)? best = null;
        foreach (GainCurve curve in problem.Faces.Select(face => new GainCurve(free, face, imports)))
        {
            if (
                (!imports || (curve.Face.HoldsImports && best is null))
                && curve.Start(force) is CurvePoint start
                && !(start.P > best?.Start.P - 1e-6)
            )
            {
                best = (curve, start);
            }
        }
        return best;
    }

    /// <summary>Points by rising force, with every turn of G near one among them.</summary>
    /// <param name="start">The first.</param>
    /// <param name="longestStep">In log force.</param>
    public List<CurvePoint> Trace(CurvePoint? start, double longestStep = LongestStep)
    {
        List<CurvePoint> points = start is null ? [] : [start];
        for (
            double step = longestStep;
            points.Count > 0 && points[^1] is var last && last.U < Math.Log(last.P > 0 ? AmpleForce : MostForce);

        )
        {
            // Steps are long where G is level, or far from one.
            double slope = last.AlongP / last.AlongU;
            step = Math.Min(
                Math.Min(step, last.U < -14 ? LongestStep : longestStep),
                Math.Abs(slope) < 1e-3 ? LongestStep : 0.4 + Math.Abs(last.P)
            );
            CurvePoint? next = Step(last, step / last.AlongU, AtFixedForce);
            double predictorError = next is null
                ? double.PositiveInfinity
                : Math.Abs(next.P - last.P - step * slope)
                    / (0.05 + 0.2 * Math.Min(Math.Abs(last.P), Math.Abs(next.P)));
            if (predictorError > 1 && step > ShortestStep)
            {
                step /= 2;
                continue;
            }

            // A rate may jump at some force.
            if ((next ?? Correct(last.Values, last.U + 5 * step, last.P, AtFixedForce)) is not CurvePoint reached)
            {
                IsIncomplete |= last.P < 1;
                break;
            }
            if (
                last.AlongP * reached.AlongP < 0
                && last.P * reached.P > 0
                && Math.Abs(last.P) < 2 * step * Math.Abs(slope)
                && Find(last, reached, AtFixedForce, point => point.AlongP, 1e-6) is CurvePoint turn
            )
            {
                points.Add(turn);
            }
            points.Add(reached);
            step *= predictorError < 0.3 ? 2 : 1;
        }
        return points;
    }

    /// <summary>The points where G = 1.</summary>
    public IEnumerable<CurvePoint> Crossings(List<CurvePoint> points) =>
        points
            .Zip(points.Skip(1))
            .Where(pair => pair.First.P > 0 != pair.Second.P > 0)
            .Select(pair => Find(pair.First, pair.Second, AtFixedForce, point => point.P, 1e-9))
            .OfType<CurvePoint>()
            .Where(point => Math.Abs(point.P) < 1e-6);

    /// <summary>The point at a small force, from the shape that a few generations of infection take.</summary>
    public CurvePoint? Start(double force)
    {
        Subsystem subsystem = Face.Infected;
        free.CopyTo(integrator.Values);
        integrator.Values[Problem.Gain] = 0;
        if (hasImports)
        {
            return StartFromImports(force);
        }
        if (
            subsystem.Globals.Length == 0
            || !integrator.Run(Problem.Uninfected)
            || CharacteristicMatrix.At(integrator, subsystem, 0.0) is not DenseMatrix<double> lifetime
            || !lifetime.Factor()
        )
        {
            return null;
        }
        integrator.Values[Problem.Gain] = 1;
        Array.ForEach(subsystem.Globals, variable =>
            integrator.Values[variable] = force
        );
        for (int generation = 0; generation < (Problem.Drivers == 1 ? 3 : Generations); generation++)
        {
            if (!integrator.Run(Face.Endemic) || !(integrator.MeanForce > 0))
            {
                return null;
            }
            double factor = force / integrator.MeanForce;
            if (Problem.GainScalesForces)
            {
                Array.ForEach(subsystem.Globals, variable => integrator.Values[variable] *= factor);
            }
            else
            {
                integrator.Values[Problem.Gain] *= factor;
            }
            if (!integrator.Run(Face.Endemic) || !NextGeneration(subsystem, lifetime))
            {
                return null;
            }
        }
        return Correct(
            [.. integrator.Values],
            Math.Log(force),
            Math.Log(integrator.Values[Problem.Gain]),
            AtFixedForce
        );
    }

    protected override AgeIntegrator At(double p, ReadOnlySpan<double> values)
    {
        values.CopyTo(integrator.Values);
        integrator.Values[Problem.Gain] = Math.Exp(p);
        return integrator;
    }

    protected override DenseMatrix<double>? Jacobian(AgeIntegrator integrator, double p)
    {
        DenseMatrix<double>? matrix = CharacteristicMatrix.At(integrator, Face.EndemicWithGain, 0.0);
        for (int row = 0; row < matrix?.Size; row++)
        {
            matrix[row, matrix.Size - 1] *= integrator.Values[Problem.Gain];
        }
        return matrix;
    }

    /// <summary>The equations are linear in the gain, not in its logarithm.</summary>
    protected override double Move(double p, double step) => p + Math.Log(Math.Max(1 + step, 1.0 / 16));

    /// <summary>With hardly any gain, the infected are those who came so, and the force is in proportion to it.</summary>
    private CurvePoint? StartFromImports(double force)
    {
        if (!Newton.Solve(integrator, Face.Endemic))
        {
            return null;
        }
        integrator.Values[Problem.Gain] = force;
        if (!integrator.Run(Face.Endemic) || !(integrator.MeanForce > 0))
        {
            return null;
        }
        double gain = integrator.Values[Problem.Gain] *= force / integrator.MeanForce;
        return Newton.Solve(integrator, Face.Endemic)
            ? Correct([.. integrator.Values], Math.Log(force), Math.Log(gain), AtFixedForce)
            : null;
    }

    /// <summary>
    /// Replaces the infected by those whom they infect. Mixing in the parents damps the to and fro between two groups.
    /// </summary>
    private bool NextGeneration(Subsystem subsystem, DenseMatrix<double> lifetime)
    {
        double[] change = integrator.Residual(subsystem);
        double[] parents = Array.ConvertAll(subsystem.Globals, variable => integrator.Values[variable]);
        lifetime.Solve(change);
        double[] children = [.. subsystem.Globals.Select((variable, index) => Math.Max(Math.Min(0, integrator.Integrals[variable]), parents[index] - change[index]))];
        double growth = children.Sum(Math.Abs) / parents.Sum(Math.Abs);
        double kept = Problem.GainScalesForces ? 1 : growth;
        for (int index = 0; index < parents.Length; index++)
        {
            integrator.Values[subsystem.Globals[index]] =
                kept
                * (
                    Problem.Drivers == 1
                        ? children[index] / growth
                        : (2 * children[index] / growth + parents[index]) / 3
                );
        }
        integrator.Values[Problem.Gain] /= growth / kept;
        return growth > 0 && double.IsFinite(growth);
    }
}
