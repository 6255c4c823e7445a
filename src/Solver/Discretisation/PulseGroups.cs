using HepBGpu.Models.Expressions;
using HepBGpu.Models.Lowering;
using HepBGpu.Scenarios;

namespace HepBGpu.Solver.Discretisation;

/// <summary>A member's pulses, grouped by the position or date that they share.</summary>
internal sealed class PulseGroups
{
    /// <summary>The group of a pulse that never acts.</summary>
    private const int None = -2;

    public PulseGroups(Grid grid, Pulses pulses, Formula moments, double[] parameters)
    {
        Groups = new double[pulses.All.Count];
        moments.Evaluate(parameters, 0, 0, Groups);
        for (int pass = 0; pass < 2; pass++)
        {
            // The first pass lists the moments, so that the second can number them in order.
            for (int pulse = 0; pulse < Groups.Length; pulse++)
            {
                bool inTime = pulses.All[pulse].Has(Varies.Time);
                Axis axis = pulses.All[pulse][0].Axis;
                double moment = Groups[pulse] - (inTime ? grid.Start : 0);
                bool acts = inTime
                    ? moment >= -Jumps.Margin && moment <= grid.Years + Jumps.Margin
                    : moment > 0 && moment < grid.Length(axis) - Jumps.Margin;
                int group = acts
                    ? 1
                        + Jumps.Insert(
                            inTime ? Dates : Positions[axis == Axis.Tau ? 1 : 0],
                            inTime ? Math.Clamp(moment, 0, grid.Years) : Math.Max(moment, 2 * Jumps.Margin)
                        )
                    : None;
                Groups[pulse] = pass == 0 ? Groups[pulse] : group;
            }
        }
    }

    /// <summary>By pulse: its place among the positions on its axis or the dates, counted from 1.</summary>
    public double[] Groups { get; }

    /// <summary>By axis.</summary>
    public List<double>[] Positions { get; } =
    [
        [],
        [],
    ];

    /// <summary>In years since the start.</summary>
    public List<double> Dates { get; } = [];
}
