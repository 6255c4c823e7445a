using HepBGpu.Core;
using HepBGpu.Kernels.Scheme;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Lowering;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Checks;
using HepBGpu.Solver.Functions;

namespace HepBGpu.Solver.Discretisation;

/// <summary>Picks the coarsest mesh worth trying for a member. It depends on that member alone.</summary>
internal sealed class MeshChooser
{
    /// <summary>Step × rate for a first try. Classical Runge-Kutta is stable to 2.785.</summary>
    private const double SafeStiffness = 2;
    public const double StableStiffness = 2.785;

    /// <summary>
    /// The first mesh's widest cohort in years; powers of two, so that halving brings their edges onto whole years.
    /// </summary>
    private const double SmoothCohort = 32,
        RoughCohort = 4;

    /// <summary>
    /// On the first mesh a cohort may be this many times as wide as its distance from birth, and half that of a bend in
    /// a rate.
    /// </summary>
    private const double WidthPerDistance = 8;

    /// <summary>Steps are shortened to land on a break only while they stay this many to a year or fewer.</summary>
    private const int FinestAlignment = 12;
    private const int FewestYearlyBreaks = 4;
    private const double NarrowestWindow = 1.0 / 16;

    private readonly Coefficients coefficients;
    private readonly Grid grid;
    private readonly List<(Compartment Compartment, Extremes Rate)> rates = [];
    private readonly TabulatedFunctions[] shapes;
    private readonly long unitsPerOutput;
    private readonly double longestStep;
    private readonly double? lattice;

    public MeshChooser(Coefficients coefficients)
    {
        this.coefficients = coefficients;
        (Study study, CellProgram program) = (coefficients.Study, coefficients.Program);
        grid = study.Grid;
        foreach (Compartment compartment in program.Compartments)
        {
            Expr slope = program.Equations.Slopes[compartment.Symbol.Index];
            rates.Add(
                (compartment, new Extremes(study, LinearPart.Of(study.Model.Algebra, slope, compartment.Symbol)))
            );
        }

        shapes = [.. coefficients.Tables.SelectMany(kinds => kinds), .. coefficients.Initial];
        double[] timeBreaks = [.. coefficients.All.SelectMany(set => set.InTime.Fixed).Distinct().Order()];
        double[] ageBreaks = [.. coefficients.All.SelectMany(set => set.InPosition.Fixed).Distinct().Order()];
        double[] lengths = [.. timeBreaks.Select(time => time - grid.Start), .. ageBreaks];
        unitsPerOutput = Align([1, .. lengths]);
        lattice =
            coefficients.HasFronts
            && !program.HasStateSwitch
            && Array.TrueForAll(coefficients.All, set => set.InTime.AreAllFixed && set.InPosition.AreAllFixed)
                ? Lattice(lengths)
                : null;
        HasLattice = lattice is not null;
        if (
            coefficients.HasFronts
            && timeBreaks.Count(time => Numbers.Multiple(time - grid.Start, 1) is not null) >= FewestYearlyBreaks
        )
        {
            // One stray break must not cost the edges that carry all the jumps of a yearly table.
            lattice ??= Lattice([1]);
        }
        double[] parameters = study.NewParameters();
        longestStep = Math.Min(Math.Min(1, grid.AgeMax / 8), Math.Min(Window(timeBreaks), Window(ageBreaks)));
        longestStep = Math.Min(Math.Min(longestStep, lattice / 2 ?? longestStep), TimeScale(parameters, shared: true));
    }

    /// <summary>
    /// Whether every travelling jump stays on an edge between cohorts, as it does when tables change on whole years.
    /// </summary>
    public bool HasLattice { get; }

    /// <summary>Whether cohorts are cut for jumps on a lattice, though other jumps may lie off it.</summary>
    public bool FollowsLattice => lattice is not null;

    public long? LatticeSteps(double step) => lattice is double width ? Numbers.Multiple(width, step) : null;

    /// <summary>The fastest rate at which a compartment changes by itself, per year.</summary>
    public (Compartment? Compartment, double Rate) Fastest(double[] parameters, bool unsweptOnly = false)
    {
        (Compartment? Compartment, double Rate) fastest = (null, 0);
        foreach ((Compartment compartment, Extremes extremes) in rates)
        {
            if (!(unsweptOnly && extremes.IsSwept))
            {
                (Sample least, Sample most) = extremes.Measure(parameters);
                double rate = Math.Max(-least.Value, most.Value);
                fastest = rate > fastest.Rate ? (compartment, rate) : fastest;
            }
        }
        return fastest;
    }

    public Mesh First(double[] parameters)
    {
        double scale = double.PositiveInfinity;
        foreach (TabulatedFunctions set in shapes)
        {
            scale = Math.Min(scale, set.Scale(parameters));
        }
        double longest = Math.Min(
            Math.Min(longestStep, TimeScale(parameters, shared: false)),
            Math.Min(PulseGap(parameters), SafeStiffness / Fastest(parameters).Rate)
        );
        return WithOwnPulses(Within(longest, WidthPerDistance / 2 * scale), parameters);
    }

    public Mesh WithOwnPulses(Mesh mesh, double[] parameters) =>
        coefficients.Program.HasSweptPulseAge
            ? mesh with
            {
                OwnPulses = new PulseAges(Pulse.Ages(coefficients.Pulses, parameters, grid.AgeMax)),
            }
            : mesh;

    /// <summary>
    /// The longest step in which nobody meets two pulses, or is born and meets one. Swept ones that are still NaN do
    /// not count.
    /// </summary>
    public double PulseGap(double[] parameters)
    {
        IEnumerable<double> dates = coefficients
            .Pulses.Where(pulse => pulse.InTime)
            .Select(pulse => pulse.Moment(parameters))
            .Where(date => date >= grid.Start && date <= grid.End);
        return coefficients.Pulses.Length == 0
            ? double.PositiveInfinity
            : Math.Min(Gap([0, .. Pulse.Ages(coefficients.Pulses, parameters, grid.AgeMax)]), Gap([.. dates.Order()]));
    }

    /// <summary>The first mesh of a member that nothing swept makes finer.</summary>
    public Mesh Coarsest() =>
        Within(
            Math.Min(longestStep, SafeStiffness / Fastest(coefficients.Study.NewParameters(), unsweptOnly: true).Rate),
            double.PositiveInfinity
        );

    private static double Window(double[] breaks) => Math.Max(NarrowestWindow, Gap(breaks));

    private static double Gap(double[] sorted) =>
        sorted.Zip(sorted.Skip(1), (x, y) => y - x).Where(gap => gap > 1e-9).Append(double.PositiveInfinity).Min();

    /// <summary>Members share meshes: a unit is cut into 1, 2, 3, 4, 6, 8, 12, … steps.</summary>
    private Mesh Within(double longest, double widestCohort)
    {
        double wanted = Math.Min(1e9, grid.Every / unitsPerOutput / longest * (1 - 1e-9));
        long power = 1;
        while (power < wanted)
        {
            power *= 2;
        }
        long stepsPerOutput = unitsPerOutput * (power >= 4 && power / 4 * 3 >= wanted ? power / 4 * 3 : power);
        double step = grid.Every / stepsPerOutput;
        double widest = lattice ?? (coefficients.IsSmooth ? SmoothCohort : RoughCohort);
        while (
            widest > grid.AgeMax / 2
            || widest > Mesh.LongestPeriod * step
            || (widest > widestCohort && widest > Mesh.ShortestPeriod * step)
        )
        {
            // On a lattice, the width must stay a whole number of steps that divides it.
            int steps = (int)Math.Min(1e9, Math.Round(widest / step));
            widest /=
                FollowsLattice && steps > 1 ? Enumerable.Range(2, steps - 1).First(factor => steps % factor == 0) : 2;
        }
        return new Mesh(stepsPerOutput, Math.Max(1, (int)Math.Round(widest / step)), step / WidthPerDistance);
    }

    /// <summary>
    /// Cuts the output interval into units that divide the profile nodes' spacing and as many of the lengths as come
    /// cheaply.
    /// </summary>
    private long Align(double[] lengths)
    {
        long units = grid.KeepsProfiles
            ? Numbers.Parts(grid.Every, grid.AgeEvery / grid.AgeSubdivisions, 1 << 20)!.Value
            : 1;
        foreach (double length in lengths)
        {
            double unit = grid.Every / units;
            units *= Numbers.Parts(unit, length, (int)(unit * FinestAlignment * (1 + 1e-9))) ?? 1;
        }
        return units;
    }

    /// <summary>
    /// The largest whole part of a year that all the lengths are multiples of, and that is itself made of whole steps.
    /// </summary>
    private double? Lattice(double[] lengths) =>
        Enumerable
            .Range(1, FinestAlignment)
            .Select(parts => (double?)(1.0 / parts))
            .FirstOrDefault(width =>
                Numbers.Multiple(width!.Value, grid.Every / unitsPerOutput) is not null
                && Array.TrueForAll(lengths, length => Numbers.Multiple(length, width.Value) is not null)
            );

    private double TimeScale(double[] parameters, bool shared)
    {
        double scale = double.PositiveInfinity;
        int samples = (int)Math.Clamp(grid.Years * (shared ? 256 : 32), 256, 1 << 18);
        Measure(shared ? coefficients.SharedTime : coefficients.MemberTime, [0]);
        foreach (TabulatedFunctions[] kinds in coefficients.Tables)
        {
            Measure(kinds[(int)(shared ? TableKind.SharedTimed : TableKind.MemberTimed)], [0.013, 0.11, 0.37, 0.83]);
        }
        return 1.5 * scale;

        void Measure(TabulatedFunctions set, ReadOnlySpan<double> sharesOfAgeMax)
        {
            // A break that moves with age passes every age at its own time, and is no sign of a fast change.
            foreach (Formula formula in set.InPosition.Moves ? [] : set.Formulas)
            {
                foreach (double share in sharesOfAgeMax)
                {
                    scale = Math.Min(
                        scale,
                        Smoothness.Scale(
                            formula,
                            parameters,
                            grid.Start,
                            grid.End,
                            samples,
                            set.InTime.Of(parameters),
                            inTime: true,
                            share * grid.AgeMax
                        )
                    );
                }
            }
        }
    }
}
