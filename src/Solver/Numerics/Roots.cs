using MathNet.Numerics.RootFinding;

namespace HepBGpu.Solver.Numerics;

internal static class Roots
{
    /// <summary>
    /// Where a function changes sign between two points, to the given width. At a jump, that is where it jumps.
    /// </summary>
    public static double Between(Func<double, double> function, double from, double to, double width)
    {
        // The library's search ends only when the value is small too, so the best point is kept for when it gives up.
        (double At, double Size) best = (from, double.PositiveInfinity);
        double Watched(double x)
        {
            double value = function(x);
            best = Math.Abs(value) < best.Size ? (x, Math.Abs(value)) : best;
            return double.IsNaN(value) ? 0 : value;
        }
        Brent.TryFindRoot(Watched, Math.Min(from, to), Math.Max(from, to), width, 50, out _);
        return best.At;
    }
}
