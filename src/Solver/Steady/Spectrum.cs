using System.Numerics;
using HepBGpu.Solver.Numerics;

namespace HepBGpu.Solver.Steady;

/// <summary>What the determinant does up a vertical line.</summary>
/// <param name="Count">The zeros on its right.</param>
/// <param name="Minima">Where it is least, the very least first.</param>
/// <param name="Frequency">The highest at which it dips, as it does near a zero.</param>
/// <param name="Margin">Its least size in a dip; infinite if it has none.</param>
/// <param name="IsClean">False if it came too near a zero to follow, or never settled.</param>
internal sealed record Winding(int Count, List<Complex> Minima, double Frequency, double Margin, bool IsClean);

/// <summary>
/// The eigenvalues at a steady state on one mesh: the zeros of det Δ(λ), counted by the argument principle.
/// </summary>
internal sealed class Spectrum
{
    private const int MostSamples = 20_000;

    private readonly AgeIntegrator integrator;
    private readonly Subsystem subsystem;
    private readonly double[] decays;

    private Spectrum(AgeIntegrator integrator, Subsystem subsystem)
    {
        SteadyProblem problem = integrator.Problem;
        (this.integrator, this.subsystem, Unit) = (integrator, subsystem, 1 / problem.LongestDelay);
        DenseMatrix<double>? delta = CharacteristicMatrix.At(integrator, subsystem, 0.0);
        decays =
        [
            .. Enumerable
                .Range(0, subsystem.Globals.Length)
                .Where(row =>
                    !problem.IsIntegral(subsystem.Globals[row])
                    && subsystem.Globals[row] != problem.Growth
                    && !Array.Exists(integrator.ClosedPopulations, closed => closed.Row == subsystem.Globals[row])
                )
                .Select(row => Math.Max(Unit, delta?[row, row] ?? 0)),
        ];

        // Each element damps an oscillation by (ωh)⁶ / 7200. Over the whole axis it may lose a third.
        double widest = integrator.Mesh.Where(element => element.From < problem.LongestDelay).Select(element => element.Width).DefaultIfEmpty().Max();
        HighestFrequency = HasDelay ? Math.Pow(2400 * widest * Unit, 1.0 / 6) / widest : double.PositiveInfinity;
    }

    /// <summary>Whether compartments on an axis feed back. If not, there are finitely many eigenvalues.</summary>
    public bool HasDelay => Array.Exists(subsystem.Locals, locals => locals.Length > 0);

    /// <summary>How many eigenvalues there are in all.</summary>
    public int Count => HasDelay ? int.MaxValue : decays.Length - (integrator.Problem.Growth is null ? 0 : 1);

    /// <summary>A rate of once in the length of the axis.</summary>
    public double Unit { get; }

    /// <summary>The fastest oscillation that the mesh carries to the last age, in radians a year.</summary>
    public double HighestFrequency { get; }

    /// <summary>
    /// On a mesh, if the state can be solved for there. A fast rate magnifies any misfit between state and mesh. Of a
    /// disease-free state it leaves out the infectious, whose eigenvalues the reproduction number decides.
    /// </summary>
    public static Spectrum? On(SteadyState state, int level)
    {
        AgeIntegrator integrator = state.AgeIntegrator.CopyOn(level);
        SteadyProblem problem = integrator.Problem;
        Subsystem solved = state.Face?.Endemic ?? problem.Uninfected;
        bool fits =
            level == state.Level
            || (
                Newton.Solve(integrator, solved)
                && solved.Globals.All(variable =>
                    !problem.IsInfected[variable]
                    || Math.Abs(integrator.Values[variable] - state.AgeIntegrator.Values[variable])
                        <= 0.2 * Math.Abs(state.AgeIntegrator.Values[variable])
                )
            );
        return fits && (integrator.Run(problem.Coupled) || level == state.Level)
            ? new Spectrum(integrator, state.Face is null ? problem.NotInfectious : problem.Coupled)
            : null;
    }

    /// <summary>The determinant, scaled to tend to one up a vertical line.</summary>
    public Complex Scaled(Complex lambda)
    {
        Complex Factor(double decay) => new(decay + Math.Abs(lambda.Real), lambda.Imaginary);

        // Fixing the total takes out the eigenvalue zero of a change of scale.
        Complex value = Determinant(lambda) * (integrator.Problem.Growth is null ? 1 : Factor(Unit));
        return decays.Aggregate(value, (scaled, decay) => scaled / Factor(decay));
    }

    /// <summary>Follows the scaled determinant up a vertical line.</summary>
    /// <param name="real">The line.</param>
    /// <param name="watched">
    /// A frequency at which it is known to dip. Until well past that, the steps are too short to miss one of the loops
    /// that a delay of a whole life makes.
    /// </param>
    public Winding Scan(double real, double watched)
    {
        List<(double Frequency, Complex Value)> samples = [(0, Scaled(real))];
        double turned = 0;
        double step = Unit / 2;
        double lastFar = Unit;
        bool isClean = samples[0].Value != 0;
        watched = HasDelay ? Math.Min(1.4 * watched, HighestFrequency) : 0;
        while (samples[^1] is var (frequency, value) && frequency < Math.Max(3 * lastFar + 8 * Unit, watched))
        {
            if (samples.Count >= MostSamples || frequency > 1e9)
            {
                isClean = false;
                break;
            }
            Complex next = Scaled(new Complex(real, frequency + step));
            double change = (next / value - 1).Magnitude;
            if (change > 0.7 && step > 1e-9 * (frequency + 1e-4 * Unit))
            {
                step /= 4;
                continue;
            }
            isClean &= change <= 0.7;
            samples.Add((frequency + step, next));
            turned += (next / value).Phase is double angle && double.IsFinite(angle) ? angle : 0;
            lastFar = (next - 1).Magnitude > 0.6 ? frequency + step : lastFar;
            step = Math.Min(
                step * Math.Clamp(0.35 / change, 0.5, 2.1),
                frequency < watched ? 1.5 * Unit : Math.Max(Unit, (lastFar < frequency ? 0.3 : 0.15) * frequency)
            );
        }
        double[] sizes = [.. samples.Select(sample => sample.Value.Magnitude)];
        int[] minima =
        [
            .. Enumerable
                .Range(0, sizes.Length - 1)
                .Where(index => sizes[index] <= sizes[index + 1] && (index == 0 || sizes[index] < sizes[index - 1])),
        ];
        int[] dips = Array.FindAll(minima, index => IsDeep(sizes, index));
        return new Winding(
            Math.Max(0, (int)Math.Round((samples[^1].Value.Phase - turned) / Math.PI)),
            [.. minima.OrderBy(index => sizes[index]).Select(index => new Complex(real, samples[index].Frequency))],
            dips.Select(index => samples[index].Frequency).LastOrDefault(),
            dips.Select(index => sizes[index]).Append(double.PositiveInfinity).Min(),
            isClean
        );
    }

    /// <summary>Whether a minimum is well below the maxima on both sides of it.</summary>
    private static bool IsDeep(double[] sizes, int index)
    {
        double Peak(int way)
        {
            int at = index;
            while (at + way >= 0 && at + way < sizes.Length && sizes[at + way] >= sizes[at])
            {
                at += way;
            }
            return sizes[at];
        }
        return sizes[index] < 0.7 * Math.Min(Peak(-1), Peak(1));
    }

    public Complex Determinant(Complex lambda) =>
        CharacteristicMatrix.At(integrator, subsystem, lambda)?.Determinant() ?? Complex.NaN;
}
