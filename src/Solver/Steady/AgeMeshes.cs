using HepBGpu.Models.Expressions;
using HepBGpu.Scenarios;
using HepBGpu.Solver.Functions;

namespace HepBGpu.Solver.Steady;

/// <summary>A stretch of an axis. One of no width applies the pulses that it lists.</summary>
internal readonly record struct Element(double From, double Width, int[]? Pulses = null)
{
    /// <summary>
    /// The three-stage Radau IIA method, of order five, which damps a fast rate however wide the element.
    /// </summary>
    public const int Stages = 3;

    private static readonly double Root6 = Math.Sqrt(6);

    public static readonly double[] Nodes = [(4 - Root6) / 10, (4 + Root6) / 10, 1];
    public static readonly double[] Weights = [(16 - Root6) / 36, (16 + Root6) / 36, 1.0 / 9];

    /// <summary>
    /// Row by row, what gives the slope at a stage from the stages' changes since the start: the inverse of Butcher's
    /// matrix.
    /// </summary>
    public static readonly double[] Slopes =
    [
        2 + Root6 / 2,
        -1.2 + 29 * Root6 / 30,
        0.4 - 4 * Root6 / 15,
        -1.2 - 29 * Root6 / 30,
        2 - Root6 / 2,
        0.4 + 4 * Root6 / 15,
        -1 + 8 * Root6 / 3,
        -1 - 8 * Root6 / 3,
        5,
    ];

    public double To => From + Width;

    /// <summary>The last stage stays just inside, on this side of a break.</summary>
    public double Position(int stage) => From + Width * (stage == Stages - 1 ? 1 - 1e-11 : Nodes[stage]);
}

/// <summary>Meshes for steady states: finer after birth and after each break, where fast rates make layers.</summary>
internal sealed class AgeMeshes
{
    /// <summary>Each level halves the elements.</summary>
    public const int FinestLevel = 7;

    /// <summary>Where each axis ends, the shortest first. They share one mesh.</summary>
    private readonly double[] lengths;
    private readonly FunctionSet functions;
    private readonly Formula[] pulseAges;

    public AgeMeshes(Study study, IEnumerable<double> axisLengths, Expr[] equations, List<Expr> pulses)
    {
        lengths = [.. axisLengths.DefaultIfEmpty(study.Grid.AgeMax).Distinct().Order()];
        bool IsCoefficient(Expr node) =>
            !node.Has(Varies.State)
            && !Expr.Walk([node])
                .Exists(part =>
                    part.Op == Op.Pulse || (part.Op == Op.Parameter && part.Index >= study.Model.Parameters.Count)
                );
        functions = new FunctionSet(
            study,
            Expr.Walk(equations, IsCoefficient).FindAll(node => node.Has(Varies.Position) && IsCoefficient(node))
        );
        pulseAges = [.. pulses.Select(pulse => new Formula(pulse[1]))];
    }

    public double[] Breaks(double[] parameters) => functions.InPosition.Of(parameters);

    public Element[] Create(double[] parameters, int level)
    {
        double[] ages = Array.ConvertAll(pulseAges, age => age.At(parameters));
        double[] edges =
        [
            0,
            .. Breaks(parameters).Concat(ages).Concat(lengths).Where(at => at > 0 && at <= lengths[^1]).Distinct().Order(),
        ];
        double bend = functions.Scale(parameters);
        double growth = Math.Pow(3, Math.ScaleB(1, -level)) - 1;
        List<Element> elements = [];
        for (int piece = 1; piece < edges.Length; piece++)
        {
            (double from, double to) = (edges[piece - 1], edges[piece]);
            double length = Array.Find(lengths, end => end >= to);
            double coarsest = Math.Min(length / 16, 1.5 * bend);
            double widest = Math.ScaleB(coarsest, -level);
            if (from > 0 && ages.Contains(from))
            {
                elements.Add(
                    new Element(from, 0, [.. Enumerable.Range(0, ages.Length).Where(pulse => ages[pulse] == from)])
                );
            }

            // At birth a rate such as a^0.455 needs more than halving.
            double at = from;
            double width =
                from == 0 ? Math.ScaleB(1e-5 * length, -3 * level) : Math.ScaleB(Math.Min(coarsest / 27, from), -level);
            for (
                ;
                width < widest && at + 1.5 * width < to;
                width = from == 0 ? growth * at : Math.Max(width, growth * (at - from))
            )
            {
                elements.Add(new Element(at, width));
                at += width;
            }
            int count = (int)Math.Ceiling((to - at) / widest);
            for (int index = 0; index < count; index++)
            {
                elements.Add(new Element(at + (to - at) * index / count, (to - at) / count));
            }
        }
        return [.. elements];
    }
}
