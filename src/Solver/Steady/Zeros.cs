using System.Numerics;

namespace HepBGpu.Solver.Steady;

/// <summary>Locates the eigenvalues that a spectrum counts.</summary>
/// <param name="spectrum">The determinant.</param>
/// <param name="watched">As for <see cref="Spectrum.Scan"/>.</param>
internal sealed class Zeros(Spectrum spectrum, double watched = 0)
{
    private const int MostSeeds = 16;

    private readonly List<Complex> known = [];

    /// <summary>Further left, disturbances grow along the ages faster than the mesh can follow.</summary>
    private readonly double leftmost = spectrum.HasDelay ? -32 * spectrum.Unit : -1e6;

    /// <summary>Of each conjugate pair one, from the right.</summary>
    public static List<Complex> Distinct(IEnumerable<Complex> roots) =>
        roots
            .OrderByDescending(root => root.Real)
            .Aggregate(new List<Complex>(), (kept, root) =>
                kept.Exists(other => (other - root).Magnitude < 1e-6 * root.Magnitude) ? kept : [.. kept, root]
            );

    /// <summary>At most some number of the rightmost zeros, with none missing between them.</summary>
    public List<Complex> Rightmost(int wanted)
    {
        double line = 0;
        while (Collect(line, wanted) < Math.Min(wanted, spectrum.Count) && line > leftmost)
        {
            line = line == 0 ? -spectrum.Unit * 1.001 : 2 * line;
        }

        // Whatever a count shows to be missing on the right is sought from lines nearer to it.
        double from = known.Select(root => root.Real).Append(line).Max();
        double gap = 1e-3 * Math.Max(spectrum.Unit, Math.Abs(from));
        while (gap < 1e6 && Collect(from + gap, wanted) > 0)
        {
            gap *= 4;
        }

        // The list is cut short where a count shows a gap that no search fills.
        while (Distinct(known.Where(root => root.Real > line)).Take(wanted).ToList() is [_, .., Complex last] best)
        {
            double edge = last.Real + 1e-3 * Math.Max(spectrum.Unit, Math.Abs(last.Real));
            int before = Beyond(edge);
            if (Collect(edge, int.MaxValue) <= before)
            {
                return best;
            }
            wanted = Beyond(edge) == before ? best.Count - 1 : wanted;
        }
        return [.. Distinct(known.Where(root => root.Real > line)).Take(1)];
    }

    /// <summary>The zero that Müller's method reaches from a seed, with the known ones divided out.</summary>
    public Complex? Near(Complex seed)
    {
        Complex Deflated(Complex lambda) =>
            known.Aggregate(spectrum.Determinant(lambda), (value, root) =>
                value / (lambda - root) / (root.Imaginary == 0 ? 1 : lambda - Complex.Conjugate(root))
            );
        double spread = 0.01 * spectrum.Unit;
        Complex x0 = seed - spread;
        Complex x1 = seed + spread;
        Complex x2 = seed + 0.1 * spread;
        Complex f0 = Deflated(x0);
        Complex f1 = Deflated(x1);
        Complex f2 = Deflated(x2);
        for (int iteration = 0; iteration < 30 && Complex.IsFinite(f2); iteration++)
        {
            Complex slope = (f2 - f1) / (x2 - x1);
            Complex bend = (slope - (f1 - f0) / (x1 - x0)) / (x2 - x0);
            Complex b = slope + bend * (x2 - x1);
            Complex root = Complex.Sqrt(b * b - 4 * f2 * bend);
            Complex divisor = (b + root).Magnitude > (b - root).Magnitude ? b + root : b - root;
            Complex step = f2 == 0 ? 0 : -2 * f2 / divisor;
            (x0, x1, x2) = (x1, x2, x2 + step);
            if (step.Magnitude <= 1e-9 * (x2.Magnitude + spectrum.Unit))
            {
                bool isZero = f2.Magnitude <= 1e-3 * Deflated(x2 + spread).Magnitude;
                return isZero
                    ? new Complex(
                        x2.Real,
                        Math.Abs(x2.Imaginary) < 1e-7 * (x2.Magnitude + spectrum.Unit) ? 0 : Math.Abs(x2.Imaginary)
                    )
                    : null;
            }
            (f0, f1, f2) = (f1, f2, Deflated(x2));
        }
        return null;
    }

    private int Beyond(double real) => known.Where(root => root.Real > real).Sum(root => root.Imaginary == 0 ? 1 : 2);

    /// <summary>Counts the zeros on the right of a line, and looks for them until it has enough pairs.</summary>
    private int Collect(double real, int enough)
    {
        Winding scan = spectrum.Scan(real, watched);
        List<Complex> slowest = [.. scan.Minima.OrderBy(least => least.Imaginary)];
        IEnumerable<Complex> seeds = scan
            .Minima.Zip(slowest, (least, slow) => (Complex[])[least, slow])
            .SelectMany(pair => pair)
            .Concat([new(real, 0), new(real, spectrum.Unit)])
            .Distinct();
        foreach (Complex seed in seeds.Take(MostSeeds))
        {
            if (
                Beyond(real) < Math.Min(scan.Count, 4.0 * enough)
                && Near(seed) is Complex root
                && root.Real > 2 * leftmost
            )
            {
                known.Add(root);
            }
        }
        return scan.Count;
    }
}
