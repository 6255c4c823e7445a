using System.Buffers;
using HepBGpu.Kernels.Scheme;
using HepBGpu.Models.Expressions;
using HepBGpu.Scenarios;

namespace HepBGpu.Solver.Discretisation;

/// <summary>
/// Finds where some functions of position bend too sharply for a mesh, as at a narrow bump, which two meshes might
/// otherwise both smear and so seem to agree.
/// </summary>
internal sealed class Bends
{
    private const int SharedPieces = 512,
        OwnPieces = 64;

    private const int MostHalvings = 12;

    /// <summary>
    /// The share of a function's integral that the cubic on one element may miss, at a fineness of one.
    /// </summary>
    private const double Misfit = 2e-3;

    private readonly Shapes shared;
    private readonly Shapes own;
    private readonly double[] times;
    private readonly double length;
    private Fit[][]? sharedWholes;

    public Bends(Study study, IEnumerable<Expr> functions, double length)
    {
        // A swept number that only scales or shifts a shape does not change how it bends. One within a factor does.
        bool IsSum(Expr part) => part.Op is Op.Add or Op.Subtract or Op.Negate or Op.Multiply or Op.If;
        bool IsOwnProduct(Expr part) =>
            part.Op == Op.Multiply
            && Array.TrueForAll(part.Arguments, factor => factor.Has(Varies.Position))
            && Expr.Walk([part]).Exists(node => !IsSum(node) && node.Has(Varies.Position) && study.IsSwept(node));
        bool IsBlend(Expr part) => IsSum(part) && (HasSteps(part) || (study.IsSwept(part) && !IsOwnProduct(part)));
        List<Expr> shapes = Expr.Walk(functions, part => !IsBlend(part))
            .FindAll(part =>
                !IsBlend(part) && part.Has(Varies.Position) && !HasSteps(part) && MayHaveBump(part, Varies.Position)
            );
        shared = new Shapes(shapes.FindAll(shape => !study.IsSwept(shape)));
        own = new Shapes(shapes.FindAll(study.IsSwept));
        Grid grid = study.Grid;
        this.length = length;
        times = shapes.Exists(shape => shape.Has(Varies.Time))
            ? [grid.Start + 0.013 * grid.Years, grid.Start + 0.37 * grid.Years, grid.Start + 0.89 * grid.Years]
            : [grid.Start];
    }

    public bool AreSwept => own.Each.Length > 0;

    /// <summary>
    /// Sums and products of powers, and of exponentials of lines, change fastest at an end of the axis.
    /// </summary>
    public static bool MayHaveBump(Expr function, Varies along) =>
        Expr.Walk([function], part => !part.Has(along))
            .Exists(part =>
                part.Has(along)
                && (
                    part.Op is Op.Sin or Op.Cos or Op.Tanh
                    || (part.Op == Op.Exp && !Switches.IsLinear(part[0], along))
                    || (part.Op == Op.Divide && part[1].Has(along))
                    || (part.Op == Op.Power && (part[1].Has(along) || !Switches.IsLinear(part[0], along)))
                )
            );

    /// <summary>
    /// The intervals between some edges that must be halved, and those of their halves that must be too.
    /// </summary>
    public List<double[]> TooWide(IReadOnlyList<double> edges, double[] parameters, double fineness, bool swept)
    {
        Shapes shapes = swept ? own : shared;
        if (shapes.Each.Length == 0)
        {
            return [];
        }
        List<double[]> found = [];
        double piece = length / (swept ? OwnPieces : SharedPieces);

        // All shapes are sampled together, since they have most of their parts in common.
        Fit[][] Survey(double from, double to) =>
            Array.ConvertAll(times, time => Measure(shapes.All, parameters, time, from, to, piece));
        Fit[][] wholes = swept ? Survey(0, length) : sharedWholes ??= Survey(0, length);
        var parts = new Fit[edges.Count - 1][][];
        for (int part = 0; part < parts.Length; part++)
        {
            parts[part] = Survey(edges[part], edges[part + 1]);
        }
        for (int shape = 0; shape < shapes.Each.Length; shape++)
        {
            for (int time = 0; time < times.Length; time++)
            {
                double allowed = Misfit / Math.Pow(fineness, 4) * wholes[time][shape].Size;
                for (int part = 0; part < parts.Length; part++)
                {
                    Halve(edges[part], edges[part + 1], parts[part][time][shape], MostHalvings);
                }

                void Halve(double from, double to, Fit? known, int left)
                {
                    if (
                        left > 0
                        && (known ?? Measure(shapes.Each[shape], parameters, times[time], from, to, piece)[0]).Misfit
                            > allowed
                    )
                    {
                        found.Add([from, (from + to) / 2, to]);
                        Halve(from, (from + to) / 2, null, left - 1);
                        Halve((from + to) / 2, to, null, left - 1);
                    }
                }
            }
        }
        return found;
    }

    private static bool HasSteps(Expr function) =>
        Expr.Walk([function]).Exists(part => part.Has(Varies.Position) && (part.IsComparison || part.Op == Op.Lookup));

    /// <summary>For each root of a formula.</summary>
    private static Fit[] Measure(Formula shapes, double[] parameters, double time, double from, double to, double piece)
    {
        double[] cuts = new double[1 + (int)((to - from) / piece)];
        for (int cut = 0; cut < cuts.Length; cut++)
        {
            cuts[cut] = from + (to - from) * (cut + 1) / (cuts.Length + 1);
        }
        var fit = new CubicFit([from, to], cuts);
        int points = fit.Points.Length;
        double[] samples = ArrayPool<double>.Shared.Rent(shapes.Count * points);
        shapes.Sample(parameters, fit.Points, [time], samples.AsSpan(0, shapes.Count * points), shapes.Count);
        var fits = new Fit[shapes.Count];
        for (int shape = 0; shape < fits.Length; shape++)
        {
            fits[shape] = Measure(fit, samples.AsSpan(shape * points, points), from, to);
        }
        ArrayPool<double>.Shared.Return(samples);
        return fits;
    }

    private static Fit Measure(CubicFit fit, ReadOnlySpan<double> values, double from, double to)
    {
        Span<double> cubic = stackalloc double[Element.Nodes];
        fit.Add(values, cubic, 0);
        (double size, double misfit) = (0, 0);
        for (int point = 0; point < values.Length; point++)
        {
            double x = 2 * (fit.Points[point] - from) / (to - from) - 1;
            size += Math.Abs(values[point]);
            misfit += Math.Abs(values[point] - (cubic[0] + x * (cubic[1] + x * (cubic[2] + x * cubic[3]))));
        }
        return new Fit(size * (to - from) / values.Length, misfit * (to - from) / values.Length);
    }

    /// <summary>The integrals of a function's size, and of its distance from its cubic.</summary>
    private sealed record Fit(double Size, double Misfit);

    private sealed class Shapes(List<Expr> shapes)
    {
        public Formula All { get; } = new(shapes);
        public Formula[] Each { get; } = [.. shapes.Select(shape => new Formula(shape))];
    }
}
