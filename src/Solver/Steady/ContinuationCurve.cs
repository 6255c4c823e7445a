using HepBGpu.Solver.Numerics;

namespace HepBGpu.Solver.Steady;

/// <summary>
/// An endemic state on a curve in the plane of U, the logarithm of the mean force, and P, a coordinate that is set
/// free.
/// </summary>
/// <param name="Values">By variable.</param>
/// <param name="U">How much infection there is.</param>
/// <param name="P">The free coordinate.</param>
/// <param name="Tangent">
/// The change of each of the subsystem's globals along the curve, for a unit step in the plane.
/// </param>
/// <param name="AlongU">The tangent's part in U.</param>
/// <param name="AlongP">The tangent's part in P.</param>
internal sealed record CurvePoint(double[] Values, double U, double P, double[] Tangent, double AlongU, double AlongP);

/// <summary>Steps along a curve of endemic states on one face. What P is, a subclass says.</summary>
internal abstract class ContinuationCurve(SteadyProblem problem, Face face)
{
    private const int MostIterations = 12;

    public Face Face { get; } = face;

    protected SteadyProblem Problem { get; } = problem;

    /// <summary>The integrator at a value of P, with the globals of the last one.</summary>
    protected abstract AgeIntegrator At(double p, ReadOnlySpan<double> values);

    /// <summary>
    /// The derivatives of the endemic subsystem's equations by its globals and by P, with a last row left empty.
    /// </summary>
    protected abstract DenseMatrix<double>? Jacobian(AgeIntegrator integrator, double p);

    /// <summary>
    /// Goes a distance along the tangent, then back to the curve at right angles, or at the same U or P.
    /// </summary>
    public CurvePoint? Step(CurvePoint from, double distance, (double U, double P) normal)
    {
        double[] values = [.. from.Values];
        int[] globals = Face.Endemic.Globals;
        for (int index = 0; index < globals.Length; index++)
        {
            // Near the threshold infection grows by factors.
            double value = values[globals[index]];
            double change = distance * from.Tangent[index];
            values[globals[index]] =
                Math.Abs(change) < 2 * Math.Abs(distance * value) + 0.1 * Math.Abs(value)
                    ? value * Math.Exp(change / value)
                    : value + change;
            values[globals[index]] =
                globals[index] < Problem.Compartments.Length
                    ? Math.Max(values[globals[index]], value / 16)
                    : values[globals[index]];
        }
        return Correct(values, from.U + distance * from.AlongU, from.P + distance * from.AlongP, normal);
    }

    /// <summary>
    /// Finds the state on the line through (u, p) that is at right angles to the normal. The tangent points along the
    /// normal.
    /// </summary>
    public CurvePoint? Correct(double[] guess, double u, double p, (double U, double P) normal)
    {
        Subsystem subsystem = Face.Endemic;
        int last = subsystem.Globals.Length;
        double at = p;
        AgeIntegrator integrator = At(at, guess);
        for (
            int iteration = 0;
            iteration < MostIterations && integrator.Run(subsystem) && integrator.MeanForce > 0;
            iteration++
        )
        {
            double force = integrator.MeanForce;
            Array.ForEach(Problem.MeanForces, level => integrator.Values[level] = integrator.Integrals[level]);
            double[] step = [.. integrator.Residual(subsystem), normal.U * (Math.Log(force) - u) + normal.P * (at - p)];
            double[] scales = [.. Newton.Scales(integrator, subsystem), 1];
            double[] tangent = new double[last + 1];
            tangent[last] = 1;
            if (Jacobian(integrator, at) is not DenseMatrix<double> matrix)
            {
                return null;
            }
            int[] levels = Array.ConvertAll(Problem.MeanForces, level => Array.IndexOf(subsystem.Globals, level));
            Array.ForEach(levels, level => matrix[last, level] = normal.U / force);
            matrix[last, last] = normal.P;
            if (!Newton.Solve(matrix, scales, step, tangent))
            {
                return null;
            }
            double size = Math.Max(Newton.Apply(integrator, subsystem, step, scales), Math.Abs(step[last]));
            at = Move(at, -step[last]);
            if (size <= Newton.SmallStep)
            {
                double alongU = levels.Sum(level => tangent[level]) / force;
                double length = double.Hypot(alongU, tangent[last]);
                double reached = Math.Log(Problem.MeanForces.Sum(level => integrator.Values[level]));
                return new CurvePoint(
                    [.. integrator.Values],
                    reached,
                    at,
                    Array.ConvertAll(tangent, value => value / length),
                    alongU / length,
                    tangent[last] / length
                );
            }
            integrator = At(at, integrator.Values);
        }
        return null;
    }

    /// <summary>
    /// The point between two near ones where a measure changes sign, found along the first one's tangent.
    /// </summary>
    public CurvePoint? Find(
        CurvePoint from,
        CurvePoint to,
        (double U, double P) normal,
        Func<CurvePoint, double> measure,
        double width
    )
    {
        double span =
            (normal.U * (to.U - from.U) + normal.P * (to.P - from.P))
            / (normal.U * from.AlongU + normal.P * from.AlongP);
        CurvePoint? PointAt(double distance) =>
            distance switch
            {
                0 => from,
                _ when distance == span => to,
                _ => Step(from, distance, normal),
            };
        return PointAt(
            Roots.Between(
                distance => PointAt(distance) is CurvePoint point ? measure(point) : double.NaN,
                0,
                span,
                width
            )
        );
    }

    protected virtual double Move(double p, double step) => p + step;
}
