using HepBGpu.Models.Expressions;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Checks;

namespace HepBGpu.Solver.Functions;

/// <summary>Functions of position and time, with their breaks and the scale on which they bend.</summary>
internal sealed class FunctionSet
{
    private const int SharedSamples = 4096;
    private const int MemberSamples = 512;

    private readonly Grid grid;
    private readonly Formula[] sweptShapes;
    private readonly double[] times;
    private readonly double sharedScale;

    public FunctionSet(Study study, IReadOnlyList<Expr> functions)
    {
        grid = study.Grid;
        Formulas = [.. functions.Select(function => new Formula(function))];

        InPosition = Breaks.In(study, functions, inTime: false);
        InTime = Breaks.In(study, functions, inTime: true);

        times = functions.Any(function => function.Has(Varies.Time))
            ? [.. ((double[])[0.013, 0.11, 0.37, 0.61, 0.89]).Select(share => grid.Start + share * grid.Years)]
            : [0];
        Expr[] shapes = [.. functions.SelectMany(Shapes).Distinct()];
        sweptShapes = [.. shapes.Where(study.IsSwept).Select(shape => new Formula(shape))];
        sharedScale = Scale(
            [.. shapes.Where(shape => !study.IsSwept(shape)).Select(shape => new Formula(shape))],
            study.NewParameters(),
            InPosition.Fixed,
            SharedSamples
        );

        // A swept number that only scales or shifts a shape does not change how it bends.
        IEnumerable<Expr> Shapes(Expr function) =>
            Expr.Walk([function], part => !IsBlend(part)).Where(part => !IsBlend(part) && part.Has(Varies.Position));

        bool IsBlend(Expr part) => part.Op is Op.Add or Op.Subtract or Op.Negate or Op.Multiply && study.IsSwept(part);
    }

    public Formula[] Formulas { get; }

    public Breaks InPosition { get; }
    public Breaks InTime { get; }
    public bool IsSmooth => InPosition.IsEmpty && InTime.IsEmpty;

    /// <summary>The narrowest bend along position, in years.</summary>
    public double Scale(double[] parameters) =>
        sweptShapes.Length == 0
            ? sharedScale
            : Math.Min(sharedScale, Scale(sweptShapes, parameters, InPosition.Of(parameters), MemberSamples));

    private double Scale(Formula[] shapes, double[] parameters, double[] breaks, int samples)
    {
        double scale = double.PositiveInfinity;
        foreach (Formula shape in shapes)
        {
            foreach (double time in times)
            {
                scale = Math.Min(
                    scale,
                    Smoothness.Scale(
                        shape,
                        parameters,
                        0,
                        grid.AgeMax,
                        samples,
                        InPosition.At(time, parameters, breaks),
                        inTime: false,
                        time
                    )
                );
            }
        }
        return scale;
    }
}
