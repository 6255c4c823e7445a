using HepBGpu.Kernels.Scheme;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Solver.Discretisation;

/// <summary>
/// A pulse as the tables hold it. A rate that only the first and last Runge-Kutta stages see acts linearly: it takes
/// h/6 of their sum. So a pulse that a node meets a share θ into a step becomes the rates 6(1 - θ)/h and 6θ/h, and
/// takes exactly its share, even all. Kernels need to know nothing of pulses.
/// </summary>
internal sealed class Pulse(Algebra algebra, Expr pulse, IReadOnlyList<Expr> functions)
{
    /// <summary>The row that outputs use: the start of a step, with weights for one instant.</summary>
    public const int OutputRow = Layout.RowsPerStep;

    /// <summary>In steps: a pulse this near the end of a step belongs to that step.</summary>
    public const double Slack = 1e-7;

    private readonly Formula moment = new(pulse[1]);

    public bool InTime { get; } = pulse[0].Op == Op.Time;

    /// <summary>What multiplies the pulse in each of the functions.</summary>
    public Formula[] Strengths { get; } =
    [.. functions.Select(function => new Formula(Impulses.Strength(algebra, function, pulse)))];

    public static double[] Ages(Pulse[] pulses, double[] parameters, double ageMax) =>
        [
            .. pulses
                .Where(pulse => !pulse.InTime)
                .Select(pulse => pulse.Moment(parameters))
                .Where(age => age > 0 && age < ageMax)
                .Distinct()
                .Order(),
        ];

    /// <summary>
    /// A row's rate for a pulse some years after the start. One at the very start acts as the first step begins.
    /// </summary>
    public static double Rate(double years, int step, double length, int row) =>
        step == 0 && Math.Abs(years) <= Slack * length
            ? (row == 0 ? 6 / length : 0)
            : Rate(years / length - step, length, row);

    /// <summary>
    /// Adds the rates of the nodes that reach an age during the step; for outputs, the weights that give the value just
    /// before it.
    /// </summary>
    public static void AddAtAge(
        (double Position, double Weight)[] nodes,
        double age,
        double length,
        int row,
        bool isWeight,
        double strength,
        double[] values
    )
    {
        int next = Array.FindIndex(nodes, node => age - node.Position > Slack * length);
        if (next <= 0 && (next < 0 || isWeight))
        {
            return;
        }
        if (row == OutputRow && isWeight && next + 1 < nodes.Length)
        {
            double beyond = (age - nodes[next].Position) / (nodes[next].Position - nodes[next + 1].Position);
            values[next] += strength * (1 + beyond);
            values[next + 1] -= strength * beyond;
        }
        for (int node = next; node < nodes.Length && age - nodes[node].Position < 2 * length; node++)
        {
            values[node] +=
                strength
                * Rate((age - nodes[node].Position) / length, length, row)
                * (isWeight ? nodes[node].Weight : 1);
        }
    }

    public double Moment(double[] parameters) => moment.At(parameters);

    private static double Rate(double share, double length, int row) =>
        share <= Slack || share > 1 + Slack
            ? 0
            : 6
                / length
                * (
                    row == 0 ? Math.Max(0, 1 - share)
                    : row == 2 ? Math.Min(1, share)
                    : 0
                );
}
