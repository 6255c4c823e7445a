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

    private readonly Formula[] shared;
    private readonly Formula[] own;
    private readonly double[] times;
    private readonly double length;

    public Bends(Study study, IEnumerable<Expr> functions, double length)
    {
        // A swept number that only scales or shifts a shape does not change how it bends.
        bool IsBlend(Expr part) =>
            part.Op is Op.Add or Op.Subtract or Op.Negate or Op.Multiply or Op.If
            && (study.IsSwept(part) || HasSteps(part));
        List<Expr> shapes = Expr.Walk(functions, part => !IsBlend(part))
            .FindAll(part =>
                !IsBlend(part) && part.Has(Varies.Position) && !HasSteps(part) && MayHaveBump(part, Varies.Position)
            );
        shared = [.. shapes.Where(shape => !study.IsSwept(shape)).Select(shape => new Formula(shape))];
        own = [.. shapes.Where(study.IsSwept).Select(shape => new Formula(shape))];
        Grid grid = study.Grid;
        this.length = length;
        times = shapes.Exists(shape => shape.Has(Varies.Time))
            ? [grid.Start + 0.013 * grid.Years, grid.Start + 0.37 * grid.Years, grid.Start + 0.89 * grid.Years]
            : [grid.Start];
    }

    public bool AreSwept => own.Length > 0;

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
        List<double[]> found = [];
        double piece = length / (swept ? OwnPieces : SharedPieces);
        foreach (Formula shape in swept ? own : shared)
        {
            foreach (double time in times)
            {
                double allowed =
                    Misfit / Math.Pow(fineness, 4) * Measure(shape, parameters, time, 0, length, piece).Size;
                for (int edge = 1; edge < edges.Count; edge++)
                {
                    Halve(edges[edge - 1], edges[edge], MostHalvings);
                }

                void Halve(double from, double to, int left)
                {
                    if (left > 0 && Measure(shape, parameters, time, from, to, piece).Misfit > allowed)
                    {
                        found.Add([from, (from + to) / 2, to]);
                        Halve(from, (from + to) / 2, left - 1);
                        Halve((from + to) / 2, to, left - 1);
                    }
                }
            }
        }
        return found;
    }

    private static bool HasSteps(Expr function) =>
        Expr.Walk([function]).Exists(part => part.Has(Varies.Position) && (part.IsComparison || part.Op == Op.Lookup));

    /// <summary>The integrals of the function's size, and of its distance from its cubic.</summary>
    private static (double Size, double Misfit) Measure(
        Formula shape,
        double[] parameters,
        double time,
        double from,
        double to,
        double piece
    )
    {
        double[] cuts = new double[1 + (int)((to - from) / piece)];
        for (int cut = 0; cut < cuts.Length; cut++)
        {
            cuts[cut] = from + (to - from) * (cut + 1) / (cuts.Length + 1);
        }
        var fit = new CubicFit([from, to], cuts);
        double[] values = new double[fit.Points.Length];
        shape.Sample(parameters, fit.Points, [time], values);
        Span<double> cubic = stackalloc double[Element.Nodes];
        fit.Add(values, cubic, 0);
        (double size, double misfit) = (0, 0);
        for (int point = 0; point < values.Length; point++)
        {
            double x = 2 * (fit.Points[point] - from) / (to - from) - 1;
            size += Math.Abs(values[point]);
            misfit += Math.Abs(values[point] - (cubic[0] + x * (cubic[1] + x * (cubic[2] + x * cubic[3]))));
        }
        return (size * (to - from) / values.Length, misfit * (to - from) / values.Length);
    }
}
