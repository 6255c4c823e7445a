using HepBGpu.Solver.Numerics;

namespace HepBGpu.Solver.Steady;

/// <summary>
/// Endemic states as the first swept parameter changes, by pseudo-arclength continuation. P runs from 0 to
/// <see cref="Span"/>.
/// </summary>
/// <param name="problem">The equations.</param>
/// <param name="face">The face that the curve lies on.</param>
/// <param name="valueAt">The parameter at a share of its range.</param>
/// <param name="level">The mesh.</param>
internal sealed class ParameterCurve(SteadyProblem problem, Face face, Func<double, double> valueAt, int level)
    : ContinuationCurve(problem, face)
{
    /// <summary>The whole range counts as much as this many e-fold changes in the force.</summary>
    public const double Span = 16;

    /// <summary>Below this mean force, per year, a branch is taken to have met the disease-free state.</summary>
    public const double LeastForce = 1e-6;

    /// <summary>A branch that is this near the boundary of its face, in the plane, has met it.</summary>
    public const double NearBoundary = 2e-3;

    public static readonly (double, double) AtFixedForce = (1, 0);
    public static readonly (double, double) AtFixedParameter = (0, 1);

    private const double UsualStep = 0.5;
    private const double ShortestStep = 1e-4;
    private const double MostForce = 1e7;
    private const double Nudge = 1e-5;
    private const int MostPoints = 1500;

    /// <summary>
    /// Where a branch stops. With imported infection it meets no disease-free state, so it goes lower.
    /// </summary>
    public double LeastU => Math.Log(Problem.MayImport ? GainCurve.LeastForce : LeastForce);

    public double ValueAt(double p) => valueAt(p / Span);

    /// <summary>The same curve on a mesh that is halved once more, if there is one.</summary>
    public ParameterCurve? Finer() =>
        level < AgeMeshes.FinestLevel - 1 && Problem.Axes.Length > 0
            ? new ParameterCurve(Problem, Face, valueAt, level + 1)
            : null;

    /// <summary>The point of an endemic state, given what turns its parameter into a share of the range.</summary>
    public CurvePoint? Through(SteadyState state, Func<double, double> shareOf) =>
        Correct(
            [.. state.AgeIntegrator.Values],
            Math.Log(state.MeanForce),
            Span * shareOf(state.AgeIntegrator.Parameters[0]),
            AtFixedParameter
        );

    public SteadyState StateAt(CurvePoint point) => new(Load(point), Face);

    /// <summary>A state of a face above this one that lies close beside a point where its invaders just last.</summary>
    public SteadyState? Beside(CurvePoint point, Face upper)
    {
        foreach (double distance in (double[])[-0.01, 0.01, -1e-3, 1e-3, -1e-4, 1e-4])
        {
            if (
                Step(point, distance, (point.AlongU, point.AlongP)) is { P: >= 0 and <= Span } near
                && Load(near) is var resident
                && Invaders
                    .Introduce(resident, Face, upper, 1e-3)
                    .Select(guess => EndemicSearch.From(resident, upper, guess))
                    .FirstOrDefault()
                    is SteadyState state
            )
            {
                return state;
            }
        }
        return null;
    }

    /// <summary>
    /// The whole branch through a point, to where it leaves the range, meets the disease-free state or the face's
    /// boundary, closes, or is lost.
    /// </summary>
    public (List<CurvePoint> Points, bool IsLost) Trace(CurvePoint seed, Action beforeStep)
    {
        (List<CurvePoint> ahead, bool isLost) = Follow(seed, beforeStep);
        if (ahead.Count > 1 && ahead[^1] == seed)
        {
            return (ahead, false);
        }
        (List<CurvePoint> behind, bool isLostBehind) = Follow(Reversed(seed), beforeStep);
        return ([.. behind.Skip(1).Select(Reversed).Reverse(), .. ahead], isLost || isLostBehind);
    }

    public static double Distance(CurvePoint point, CurvePoint from, CurvePoint to)
    {
        double du = to.U - from.U;
        double dp = to.P - from.P;
        double share = Math.Clamp(
            ((point.U - from.U) * du + (point.P - from.P) * dp) / (du * du + dp * dp + 1e-300),
            0,
            1
        );
        return double.Hypot(from.U + share * du - point.U, from.P + share * dp - point.P);
    }

    protected override AgeIntegrator At(double p, ReadOnlySpan<double> values)
    {
        double[] parameters = Problem.Study.NewParameters();
        parameters[0] = ValueAt(p);
        var integrator = new AgeIntegrator(Problem, parameters, level);
        values.CopyTo(integrator.Values);
        integrator.Values[Problem.Gain] = 1;
        return integrator;
    }

    /// <summary>By a difference, since the parameter may move a break or a pulse.</summary>
    protected override DenseMatrix<double>? Jacobian(AgeIntegrator integrator, double p)
    {
        Subsystem subsystem = Face.Endemic;
        double nudge = p < Span / 2 ? Nudge : -Nudge;
        AgeIntegrator moved = At(p + nudge, integrator.Values);
        if (
            !moved.Run(subsystem)
            || CharacteristicMatrix.At(integrator, subsystem, 0.0) is not DenseMatrix<double> delta
        )
        {
            return null;
        }
        (double[] here, double[] there) = (integrator.Residual(subsystem), moved.Residual(subsystem));
        var matrix = new DenseMatrix<double>(delta.Size + 1);
        for (int row = 0; row < delta.Size; row++)
        {
            delta.Entries.AsSpan(row * delta.Size, delta.Size).CopyTo(matrix.Entries.AsSpan(row * matrix.Size));
            matrix[row, delta.Size] = (there[row] - here[row]) / nudge;
        }
        return matrix;
    }

    /// <summary>An integrator that has been run on a point.</summary>
    private AgeIntegrator Load(CurvePoint point)
    {
        AgeIntegrator integrator = At(point.P, point.Values);
        return integrator.Run(Face.Endemic)
            ? integrator
            : throw new InvalidOperationException("A point of the branch could not be evaluated again.");
    }

    private static CurvePoint Reversed(CurvePoint point) =>
        point with
        {
            Tangent = Array.ConvertAll(point.Tangent, value => -value),
            AlongU = -point.AlongU,
            AlongP = -point.AlongP,
        };

    /// <summary>How far along the tangent the invaders of some face of the boundary run out.</summary>
    private double DistanceToBoundary(CurvePoint point) =>
        Face
            .Boundary.Select(lower =>
                -OverInvaders(lower, point, variable => point.Values[variable])
                / OverInvaders(lower, point, variable => point.Tangent[Array.IndexOf(Face.Endemic.Globals, variable)])
            )
            .Where(distance => distance > 0)
            .Append(double.PositiveInfinity)
            .Min();

    /// <summary>Whether a step has fallen onto the boundary, or through it.</summary>
    private bool HasLeftFace(CurvePoint from, CurvePoint to) =>
        Array.Exists(Face.Boundary, lower =>
            OverInvaders(lower, from, variable => to.Values[variable])
            < 0.1 * OverInvaders(lower, from, variable => from.Values[variable])
        );

    /// <summary>A sum over the invaders of a lower face, with the signs that they have at a point.</summary>
    private double OverInvaders(Face lower, CurvePoint point, Func<int, double> term) =>
        Face.Invaders(lower).Globals.Sum(variable => Math.Sign(point.Values[variable]) * term(variable));

    private (List<CurvePoint> Points, bool IsLost) Follow(CurvePoint seed, Action beforeStep)
    {
        List<CurvePoint> points = [seed];
        double step = UsualStep / 2;
        while (points.Count < MostPoints && step > ShortestStep)
        {
            beforeStep();
            CurvePoint last = points[^1];
            double toEdge = ((last.AlongP > 0 ? Span : 0) - last.P) / last.AlongP;
            double toBoundary = DistanceToBoundary(last);
            if (
                toEdge < 1e-9
                || toBoundary < NearBoundary
                || (last.AlongU < 0 && last.U <= LeastU + 1e-6)
                || last.U > Math.Log(MostForce)
            )
            {
                return (points, false);
            }
            step = Math.Min(step, Math.Abs(last.AlongP) < 0.03 && last.U < -7 ? 4 * UsualStep : UsualStep);
            step = Math.Min(step, 0.7 * toBoundary);
            CurvePoint? next =
                step >= toEdge
                    ? Step(last, toEdge, (0, Math.Sign(last.AlongP)))
                    : Step(last, step, (last.AlongU, last.AlongP));
            double turn = next is null
                ? 1
                : Math.Abs(
                    Math.Atan2(
                        last.AlongU * next.AlongP - last.AlongP * next.AlongU,
                        last.AlongU * next.AlongU + last.AlongP * next.AlongP
                    )
                );
            if (
                next is null
                || turn > 0.3
                || HasLeftFace(last, next)
                || double.Hypot(next.U - last.U, next.P - last.P) > 1.05 * step
                || next.P < -1e-9
                || next.P > Span + 1e-9
            )
            {
                step = Math.Min(step, toEdge) / 2;
                continue;
            }
            if (
                points.Count > 8
                && Distance(seed, last, next) < 0.05 * step
                && seed.AlongU * next.AlongU + seed.AlongP * next.AlongP > 0.8
            )
            {
                return ([.. points, seed], false);
            }
            points.Add(next);
            step *= turn < 0.12 ? 1.6 : 1;
        }
        return (points, true);
    }
}
