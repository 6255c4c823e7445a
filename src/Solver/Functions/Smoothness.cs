using HepBGpu.Models.Expressions;

namespace HepBGpu.Solver.Functions;

/// <summary>Finds how quickly a function bends, so that a narrow bump or a fast season is not stepped over.</summary>
internal static class Smoothness
{
    /// <summary>
    /// The least √(range / curvature) between the breaks: about the width of a bump, or 1.4/ω for a wave.
    /// </summary>
    /// <remarks>
    /// Along position, a bend that is wider than its distance from birth is left out, since cohorts narrow towards
    /// birth.
    /// </remarks>
    public static double Scale(
        Formula function,
        double[] parameters,
        double from,
        double to,
        int samples,
        double[] breaks,
        bool inTime,
        double held = 0
    )
    {
        // An irrational spacing cannot keep step with a season.
        double spacing = (to - from) / (samples + Math.Sqrt(0.5));
        double[] points = new double[samples];
        double[] values = new double[samples];
        for (int index = 0; index < samples; index++)
        {
            points[index] = from + (index + 1) * spacing;
        }
        function.Sample(parameters, inTime ? [held] : points, inTime ? points : [held], values);

        // A function that is constant but for rounding has no scale.
        double range = Math.Max(values.Max() - values.Min(), 1e-6 * Math.Abs(values[0]));
        double scale = double.PositiveInfinity;
        for (int index = 1, next = 0; index + 1 < samples; index++)
        {
            while (next < breaks.Length && breaks[next] < points[index - 1])
            {
                next++;
            }
            double here =
                spacing
                * Math.Max(1, Math.Sqrt(range / Math.Abs(values[index - 1] - 2 * values[index] + values[index + 1])));
            if (
                here < scale
                && (inTime || here < points[index])
                && (next == breaks.Length || breaks[next] > points[index + 1])
            )
            {
                scale = here;
            }
        }
        return scale;
    }
}
