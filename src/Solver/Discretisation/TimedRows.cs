using HepBGpu.Kernels.Scheme;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Checks;

namespace HepBGpu.Solver.Discretisation;

/// <summary>
/// Which rows of a timed table are stored. Functions that change only in steps of time, as the UN's tables do, give the
/// same rows as one period earlier until their next break.
/// </summary>
internal sealed class TimedRows
{
    /// <summary>In steps: a break this near an edge is on it.</summary>
    private const double Slack = 1e-8;

    private readonly TabulatedFunctions set;
    private readonly Grid grid;
    private readonly int steps;
    private readonly int period;
    private readonly int outputPeriod;

    // Empty where the functions are not stepwise, so that no row repeats.
    private readonly bool[] repeatedSteps = [],
        repeatedOutputs = [];

    public TimedRows(TabulatedFunctions set, Grid grid, int stepsPerOutput, int period)
    {
        (this.set, this.grid, this.period, steps) = (set, grid, period, stepsPerOutput * grid.Intervals);

        // The fewest outputs after which the mesh is in the same phase.
        outputPeriod = Enumerable.Range(1, period).First(outputs => (long)outputs * stepsPerOutput % period == 0);
        if (set.IsStepwiseInTime)
        {
            // A pulse on an edge acts in the step that ends there.
            bool hasPulses = Array.Exists(set.Pulses, pulse => pulse.InTime);
            (repeatedSteps, repeatedOutputs) = (new bool[steps], new bool[grid.Outputs]);
            for (int step = 0; step < steps; step++)
            {
                repeatedSteps[step] = HasNoBreak(step - period, step + 1, withEdges: hasPulses);
            }
            for (long output = 0; output < grid.Outputs; output++)
            {
                repeatedOutputs[output] = HasNoBreak(
                    (output - outputPeriod) * stepsPerOutput,
                    output * stepsPerOutput,
                    withEdges: true
                );
            }
        }
        Count =
            (long)(steps - repeatedSteps.Count(true)) * Layout.RowsPerStep + grid.Outputs - repeatedOutputs.Count(true);
    }

    public long Count { get; }

    public bool RepeatsStep(int step) => repeatedSteps.Length > 0 && repeatedSteps[step];

    public bool RepeatsOutput(int output) => repeatedOutputs.Length > 0 && repeatedOutputs[output];

    /// <summary>The stored row for each row of each step, then for each output.</summary>
    public int[] Map()
    {
        int[] map = new int[steps * Layout.RowsPerStep + grid.Outputs];
        int stored = 0;
        int row = 0;
        for (; row < steps * Layout.RowsPerStep; row++)
        {
            map[row] = RepeatsStep(row / Layout.RowsPerStep) ? map[row - period * Layout.RowsPerStep] : stored++;
        }
        for (int output = 0; output < grid.Outputs; output++, row++)
        {
            map[row] = RepeatsOutput(output) ? map[row - outputPeriod] : stored++;
        }
        return map;
    }

    /// <summary>
    /// Whether no break lies between the starts of two steps. Breaks at the run's ends are not listed, so those count
    /// as breaks.
    /// </summary>
    private bool HasNoBreak(long first, long last, bool withEdges)
    {
        double margin = withEdges ? 0.5 : -Slack;
        double from = first - margin;
        double to = last + margin;
        double[] breaks = set.InTime.Fixed;
        return from >= 0
            && to <= steps
            && Breaks.CountUpTo(breaks, Math.BitDecrement(TimeOf(from))) == Breaks.CountUpTo(breaks, TimeOf(to));
    }

    private double TimeOf(double step) => grid.Start + grid.Years * step / steps;
}
