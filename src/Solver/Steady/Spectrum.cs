using System.Numerics;
using HepBGpu.Solver.Numerics;

namespace HepBGpu.Solver.Steady;

/// <summary>
/// The eigenvalues at a steady state: the zeros of det Δ(λ), counted by the argument principle and located by secants.
/// </summary>
internal sealed class Spectrum
{
    private const int Wanted = 4;
    private const int MostSamples = 20_000;

    private readonly AgeIntegrator integrator;
    private readonly Subsystem subsystem;
    private readonly double unit;
    private readonly double[] decays;

    /// <summary>Takes the state onto a mesh of the given level; it is not solved again there.</summary>
    public Spectrum(AgeIntegrator solved, int level)
    {
        integrator = new AgeIntegrator(solved.Problem, solved.Parameters, level, solved.Vaccinated);
        solved.Values.CopyTo(integrator.Values);
        (subsystem, unit) = (integrator.Problem.Coupled, 1 / integrator.Problem.Study.Grid.AgeMax);
        integrator.Run(subsystem);
        DenseMatrix<double>? delta = CharacteristicMatrix.At(integrator, subsystem, 0.0);
        decays =
        [
            .. Enumerable
                .Range(0, subsystem.Globals.Length)
                .Where(row =>
                    !integrator.Problem.IsIntegral(subsystem.Globals[row])
                    && !Array.Exists(integrator.ClosedPopulations, closed => closed.Row == subsystem.Globals[row])
                )
                .Select(row => Math.Max(unit, delta?[row, row] ?? 0)),
        ];
    }

    /// <summary>How many eigenvalues have a positive real part.</summary>
    public int Unstable() => Scan(0).Count;

    /// <summary>The same, on meshes that are halved until two agree.</summary>
    public static int Unstable(AgeIntegrator solved)
    {
        int count = new Spectrum(solved, 1).Unstable();
        for (
            int level = 2;
            level <= 4
                && solved.Mesh.Length > 0
                && new Spectrum(solved, level).Unstable() is int finer
                && finer != count;
            level++
        )
        {
            count = finer;
        }
        return count;
    }

    /// <summary>
    /// The rightmost few, with one of each conjugate pair. There are none if every disturbance dies within a small part
    /// of a life.
    /// </summary>
    public static List<Complex> Leading(AgeIntegrator solved)
    {
        var fine = new Spectrum(solved, Math.Clamp(solved.Level, 3, 5));
        return
        [
            .. Distinct(new Spectrum(solved, 2).Rightmost().Select(root => fine.Nearest(root) ?? root)).Take(Wanted),
        ];
    }

    /// <summary>The eigenvalue that a search from a guess arrives at.</summary>
    public Complex? Nearest(Complex guess) => FindZero(guess, []);

    private static List<Complex> Distinct(IEnumerable<Complex> roots) =>
        roots
            .OrderByDescending(root => root.Real)
            .Aggregate(new List<Complex>(), (kept, root) =>
                kept.Exists(known => (known - root).Magnitude < 1e-6 * root.Magnitude) ? kept : [.. kept, root]
            );

    private List<Complex> Rightmost()
    {
        // Further left, disturbances grow along the ages faster than the mesh can follow.
        List<Complex> roots = [];
        double line = 0;
        double leftmost = integrator.Mesh.Length == 0 ? -1e6 : -32 * unit;
        (int Count, List<Complex> Minima) scan = Scan(line);
        while (true)
        {
            Collect(scan.Minima);
            if (
                scan.Count >= Math.Min(Wanted, integrator.Mesh.Length == 0 ? decays.Length : Wanted)
                || line <= leftmost
            )
            {
                break;
            }
            scan = Scan(line = line == 0 ? -unit * 1.001 : 2 * line);
        }

        // Whatever the count shows to be missing on the right is sought from lines nearer to it.
        double from = Math.Max(line, roots.Count > 0 ? roots.Max(root => root.Real) : line);
        for (
            double gap = 1e-3 * Math.Max(unit, Math.Abs(from));
            gap < 1e6 && (scan = Scan(from + gap)).Count > Beyond(from + gap);
            gap *= 4
        )
        {
            Collect(scan.Minima);
        }
        return Distinct(roots.Where(root => root.Real > line));

        int Beyond(double real) => roots.Where(root => root.Real > real).Sum(root => root.Imaginary == 0 ? 1 : 2);

        void Collect(List<Complex> seeds)
        {
            foreach (Complex seed in seeds.Take(2 * Wanted))
            {
                if (FindZero(seed, roots) is Complex root && root.Real > 2 * leftmost)
                {
                    roots.Add(root);
                }
            }
        }
    }

    private Complex Determinant(Complex lambda) =>
        CharacteristicMatrix.At(integrator, subsystem, lambda)?.Determinant() ?? Complex.NaN;

    /// <summary>
    /// Follows the determinant up a vertical line, scaled to tend to one. Gives the zeros on its right, and where it is
    /// least.
    /// </summary>
    private (int Count, List<Complex> Minima) Scan(double real)
    {
        Complex Scaled(double frequency) =>
            decays.Aggregate(Determinant(new Complex(real, frequency)), (value, decay) =>
                value / new Complex(decay + Math.Abs(real), frequency)
            );
        List<(double Frequency, Complex Value)> samples = [(0, Scaled(0))];
        double turned = 0;
        double step = unit / 2;
        double lastFar = unit;
        while (
            samples.Count < MostSamples
            && samples[^1] is var (frequency, value)
            && frequency < 3 * lastFar + 8 * unit
            && frequency < 1e9
        )
        {
            Complex next = Scaled(frequency + step);
            double change = (next / value - 1).Magnitude;
            if (change > 0.7 && step > 1e-9 * (frequency + 1e-4 * unit))
            {
                step /= 4;
                continue;
            }
            samples.Add((frequency + step, next));
            turned += (next / value).Phase is double angle && double.IsFinite(angle) ? angle : 0;
            lastFar = (next - 1).Magnitude > 0.6 ? frequency + step : lastFar;
            step = Math.Min(
                step * Math.Clamp(0.35 / change, 0.5, 2.1),
                Math.Max(unit, (lastFar < frequency ? 0.3 : 0.15) * frequency)
            );
        }
        IEnumerable<int> minima = Enumerable
            .Range(0, samples.Count - 1)
            .Where(index =>
                samples[index].Value.Magnitude <= samples[index + 1].Value.Magnitude
                && (index == 0 || samples[index].Value.Magnitude < samples[index - 1].Value.Magnitude)
            );
        return (
            Math.Max(0, (int)Math.Round((samples[^1].Value.Phase - turned) / Math.PI)),
            [
                .. minima
                    .OrderBy(index => samples[index].Value.Magnitude)
                    .Select(index => new Complex(real, samples[index].Frequency)),
                new Complex(real, 0),
                new Complex(real, unit),
            ]
        );
    }

    /// <summary>Müller's method, with the known zeros divided out.</summary>
    private Complex? FindZero(Complex seed, List<Complex> known)
    {
        Complex Deflated(Complex lambda) =>
            known.Aggregate(Determinant(lambda), (value, root) =>
                value / (lambda - root) / (root.Imaginary == 0 ? 1 : lambda - Complex.Conjugate(root))
            );
        double spread = 0.01 * unit;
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
            if (step.Magnitude <= 1e-9 * (x2.Magnitude + unit))
            {
                bool isZero = f2.Magnitude <= 1e-3 * Deflated(x2 + spread).Magnitude;
                return isZero
                    ? new Complex(
                        x2.Real,
                        Math.Abs(x2.Imaginary) < 1e-7 * (x2.Magnitude + unit) ? 0 : Math.Abs(x2.Imaginary)
                    )
                    : null;
            }
            (f0, f1, f2) = (f1, f2, Deflated(x2));
        }
        return null;
    }
}
