using HepBGpu.Models.Expressions;
using HepBGpu.Models.Lowering;
using HepBGpu.Scenarios;
using HepBGpu.Solver.Functions;

namespace HepBGpu.Solver.Discretisation;

/// <summary>What the steps must respect, on any level.</summary>
internal sealed class TimeFeatures
{
    private readonly Grid grid;
    private readonly Formula[] sweptShapes;
    private readonly double sharedScale;

    /// <summary>
    /// Sorted: where the shared stepwise columns change, and the moments at which they may be observed.
    /// </summary>
    private readonly double[] rowBreaks,
        rowMoments;

    public TimeFeatures(Study study, CellProgram program)
    {
        grid = study.Grid;
        Jumps = new Jumps(study, program.Written, Varies.Time);
        ReadsTime = Array.Exists(program.Written, function => function.Has(Varies.Time));
        HasSeasons = Expr.Walk(program.Written).Exists(node => node.Op == Op.Floor && node.Has(Varies.Time));
        InflowFollowsState = Array.Exists(program.Inflows, inflow => inflow.Has(Varies.State));
        var stepwise = new Jumps(
            study,
            program.Axes.SelectMany(axis => axis.Columns[(int)ColumnKind.SharedStepwise]),
            Varies.Time
        );
        rowBreaks = [.. stepwise.Knots.Union(stepwise.Breaks.Fixed).Order()];
        rowMoments = [grid.Start, .. stepwise.Breaks.Fixed, grid.End];
        double[] ends = [grid.Start, .. rowBreaks, grid.End];
        RowTimes = [.. ends.Zip(ends[1..], (from, to) => (from + to) / 2), .. rowMoments];

        List<Expr> shapes =
        [
            .. program
                .StageFactors.Concat(program.Axes.SelectMany(axis => axis.Columns[(int)ColumnKind.Continuous]))
                .Where(shape => Bends.MayHaveBump(shape, Varies.Time)),
        ];
        sweptShapes = [.. shapes.Where(study.IsSwept).Select(shape => new Formula(shape))];
        sharedScale = Scale(
            [.. shapes.Where(shape => !study.IsSwept(shape)).Select(shape => new Formula(shape))],
            study.NewParameters(),
            [.. Jumps.Breaks.Fixed.Union(Jumps.Knots).Order()],
            256
        );
    }

    public Jumps Jumps { get; }
    public bool ReadsTime { get; }

    /// <summary>Whether a floor brings breaks, which may be so close that they alone decide the steps.</summary>
    public bool HasSeasons { get; }

    /// <summary>Then those who enter while the first state settles differ as sharply as after any break.</summary>
    public bool InflowFollowsState { get; }

    /// <summary>The time at which each row of the shared stepwise columns is taken.</summary>
    public double[] RowTimes { get; }

    /// <summary>The row for the span that starts at a time.</summary>
    public int RowAfter(double time) => Scenarios.Checks.Breaks.CountUpTo(rowBreaks, time + Jumps.Margin);

    /// <summary>The row for the very moment, which may belong to either side of a jump.</summary>
    public int RowAt(double time) =>
        Array.FindIndex(rowMoments, moment => Math.Abs(moment - time) <= Jumps.Margin) is >= 0 and int moment
            ? rowBreaks.Length + 1 + moment
            : RowAfter(time);

    /// <summary>The years over which the fastest season or briefest bump changes.</summary>
    public double Scale(double[] parameters) =>
        sweptShapes.Length == 0
            ? sharedScale
            : Math.Min(
                sharedScale,
                Scale(sweptShapes, parameters, [.. Jumps.Breaks.Of(parameters).Union(Jumps.Knots).Order()], 32)
            );

    private double Scale(Formula[] shapes, double[] parameters, double[] breaks, int samplesOfYear)
    {
        double scale = double.PositiveInfinity;
        int samples = (int)Math.Clamp(grid.Years * samplesOfYear, 256, 1 << 18);
        foreach (Formula shape in shapes)
        {
            foreach (double share in (shape.Varies & Varies.Position) != 0 ? (double[])[0.013, 0.11, 0.37, 0.83] : [0])
            {
                scale = Math.Min(
                    scale,
                    Smoothness.Scale(
                        shape,
                        parameters,
                        grid.Start,
                        grid.End,
                        samples,
                        breaks,
                        inTime: true,
                        share * grid.Length(shape.Varies)
                    )
                );
            }
        }
        return scale;
    }
}
