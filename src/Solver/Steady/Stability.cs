using System.Numerics;

namespace HepBGpu.Solver.Steady;

/// <summary>
/// How many eigenvalues of a steady state have a positive real part. They are counted on a mesh that can carry the
/// oscillations which come near the imaginary axis, and on which the next coarser one could not change the count.
/// </summary>
internal sealed class Stability
{
    private const int Wanted = 4;

    /// <summary>The largest change of an eigenvalue on the last halving of the mesh, as a share of it.</summary>
    private const double Settled = 1e-6;

    private readonly SteadyState state;
    private readonly Dictionary<int, Spectrum?> spectra = [];
    private readonly int level;
    private readonly double frequency;

    public Stability(SteadyState state)
    {
        this.state = state;
        level = Array.Exists(state.AgeIntegrator.Problem.Coupled.Locals, locals => locals.Length > 0) && On(1) is not null ? 1 : state.Level;
        while (true)
        {
            Spectrum spectrum = On(level)!;
            Winding winding = spectrum.Scan(Line, frequency);
            (Unstable, Margin, IsCertain) = (winding.Count, winding.Margin, winding.IsClean);
            bool wasWatched = winding.Frequency <= 1.2 * frequency || level == 1;
            frequency = Math.Max(frequency, winding.Frequency);
            int needed = level + (int)Math.Ceiling(Math.Log2(Math.Max(1, frequency / spectrum.HighestFrequency)));
            if (!spectrum.HasDelay || (needed == level && wasWatched && Agrees(spectrum, winding)))
            {
                return;
            }

            // Beside a threshold or a fold, another mesh may not have the state at all.
            int next = Math.Min(AgeMeshes.FinestLevel, Math.Max(needed, level + 1));
            next = On(next) is null ? state.Level : next;
            if (next <= level)
            {
                IsCertain &= needed == level && Agrees(spectrum, winding);
                return;
            }
            level = next;
        }
    }

    public int Unstable { get; }

    /// <summary>Falls to zero as a pair of eigenvalues nears the imaginary axis; infinite if none is near.</summary>
    public double Margin { get; }

    /// <summary>False if an eigenvalue is too near the imaginary axis, or too fast, for the finest mesh.</summary>
    public bool IsCertain { get; }

    /// <summary>
    /// Without disease, a compartment that nothing leaves has the eigenvalue zero, which does not count as unstable.
    /// </summary>
    private double Line => state.Face is null ? 1e-7 : 0;

    /// <summary>Whether neither infection nor anything else grows from a disease-free state.</summary>
    public static bool OfFree(SteadyState free, double rControl) =>
        rControl < 1
        && (
            free.AgeIntegrator.Problem is { Population: Population.Outbreak } or { NotInfectious.Globals: [] }
            || new Stability(free).Unstable == 0
        );

    /// <summary>
    /// The rightmost few, with one of each conjugate pair. There are none if every disturbance dies within a small part
    /// of a life.
    /// </summary>
    public List<Complex> Leading(int wanted = Wanted) =>
        Zeros.Distinct(new Zeros(On(level)!, frequency).Rightmost(wanted).Select(Refine).OfType<Complex>());

    /// <summary>The eigenvalue that a search from a guess arrives at, on meshes that are halved until it settles.</summary>
    public static Complex? Nearest(SteadyState state, Complex guess) =>
        Refine(level => Spectrum.On(state, level), state, state.Level, guess);

    private static Complex? Refine(Func<int, Spectrum?> on, SteadyState state, int first, Complex guess)
    {
        Complex? root = null;
        for (int level = first; level <= AgeMeshes.FinestLevel && on(level) is Spectrum spectrum; level++)
        {
            if (spectrum.HighestFrequency < guess.Imaginary && level < AgeMeshes.FinestLevel)
            {
                continue;
            }
            Complex? finer = new Zeros(spectrum).Near(root ?? guess);
            if (
                finer is null
                || !spectrum.HasDelay
                || (finer - root)?.Magnitude <= Settled * (finer.Value.Magnitude + spectrum.Unit)
            )
            {
                return finer;
            }
            root = finer;
        }
        return root;
    }

    private Complex? Refine(Complex root) => Refine(On, state, level, root);

    /// <summary>By Rouché's theorem, a change that is less than the function leaves its count as it was.</summary>
    private bool Agrees(Spectrum spectrum, Winding winding) =>
        On(level - 1) is not Spectrum coarser
            ? level == state.Level
            : winding.Minima.TrueForAll(least =>
                spectrum.Scaled(least) is var value && (coarser.Scaled(least) - value).Magnitude < value.Magnitude
            );

    private Spectrum? On(int level) =>
        spectra.TryGetValue(level, out Spectrum? known) ? known : spectra[level] = Spectrum.On(state, level);
}
