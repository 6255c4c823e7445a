using HepBGpu.Scenarios;
using HepBGpu.Solver.Steady;

namespace HepBGpu.Analysis.Bifurcation;

/// <summary>
/// G(force): the force of infection that a steady population makes, over the force that it feels. Endemic states have G
/// = 1.
/// </summary>
internal static class ForceCurve
{
    private const double Spacing = 0.2;
    private const double LeastShown = 1e-6;
    private const double SmallestG = 0.02;

    /// <summary>For a scenario without a sweep.</summary>
    public static List<(double Force, double G)> Of(Study study) =>
        Of(new SteadyModel(study, null).For(study.NewParameters()).Result, study.NewParameters());

    /// <summary>
    /// The force is the model's own where it has just one, and otherwise the mean over age, per year.
    /// </summary>
    public static List<(double Force, double G)> Of(SteadyProblem problem, double[] parameters)
    {
        List<CurvePoint> points = GainCurve.Leading(problem, parameters, 2, GainCurve.LeastForce) is var (curve, start) ? curve.Trace(start, Spacing) : [];
        int last = points.FindLastIndex(point =>
            Math.Exp(-point.P) > SmallestG * Math.Min(1, Math.Exp(-points.Min(other => other.P)))
        );
        return
        [
            .. points
                .Take(last + 1)
                .Where(point => point.U >= Math.Log(LeastShown))
                .Select(point =>
                    (problem.Force is int force ? point.Values[force] : Math.Exp(point.U), Math.Exp(-point.P))
                ),
        ];
    }
}
