using HepBGpu.Kernels.Scheme;
using HepBGpu.Models.Lowering;
using HepBGpu.Scenarios;

namespace HepBGpu.Solver.Discretisation;

/// <summary>Fills the tables and the initial state of one node set.</summary>
internal sealed class NodeTables(Coefficients coefficients, int axis, INodeSet nodeSet, int stepsPerOutput, int block)
{
    public static readonly TableKind[] Kinds =
    [
        TableKind.SharedPeriodic,
        TableKind.MemberPeriodic,
        TableKind.SharedTimed,
        TableKind.MemberTimed,
    ];

    private readonly Grid grid = coefficients.Study.Grid;

    // By kind; null for a periodic table, and for one without columns.
    private readonly TimedRows?[] timedRows =
    [
        .. Kinds.Select(kind =>
            IsTimed(kind) && coefficients.Program.Axes[axis].Columns[(int)kind].Count > 0
                ? new TimedRows(
                    coefficients.Tables[axis][(int)kind],
                    coefficients.Study.Grid,
                    stepsPerOutput,
                    nodeSet.Period
                )
                : null
        ),
    ];

    public AxisProgram Program { get; } = coefficients.Program.Axes[axis];
    public INodeSet Nodes => nodeSet;

    /// <summary>Where the state starts in a plane, and where each kind of table starts in its memory.</summary>
    public int State { get; set; }
    public int[] Offsets { get; } = new int[4];

    public int StateLength => NodeLayout.Length(nodeSet.Capacity, Program.Compartments.Count, block);

    private int Steps => stepsPerOutput * grid.Intervals;

    public static bool IsShared(TableKind kind) => kind is TableKind.SharedPeriodic or TableKind.SharedTimed;

    public static bool IsTimed(TableKind kind) => kind is TableKind.SharedTimed or TableKind.MemberTimed;

    public int RowLength(TableKind kind) =>
        NodeLayout.Length(nodeSet.Capacity, Program.Columns[(int)kind].Count, block);

    public long Length(TableKind kind) =>
        RowLength(kind) * (timedRows[(int)kind]?.Count ?? nodeSet.Period * coefficients.PeriodicRows);

    /// <summary>Where each row of a timed table starts in its memory.</summary>
    public int[] RowOffsets(TableKind kind) =>
        Array.ConvertAll(timedRows[(int)kind]?.Map() ?? [], row => Offsets[(int)kind] + row * RowLength(kind));

    public void WriteTable(TableKind kind, double[] parameters, Span<double> memory)
    {
        List<Column> columns = Program.Columns[(int)kind];
        if (columns.Count == 0)
        {
            return;
        }
        TabulatedFunctions set = coefficients.Tables[axis][(int)kind];
        Stencil stencil = set.CreateStencil(parameters);
        double[] breaks = set.InPosition.Of(parameters);
        double[] timeBreaks = set.InTime.Of(parameters);
        double[] values = new double[nodeSet.Capacity];
        double length = grid.Years / Steps;
        Span<double> rows = memory[Offsets[(int)kind]..];
        TimedRows? timed = timedRows[(int)kind];
        for (int step = 0; step < (IsTimed(kind) ? Steps : nodeSet.Period); step++)
        {
            if (timed?.RepeatsStep(step) == true)
            {
                continue;
            }
            var samples = new StepSamples(grid.Start + step * length, length, timeBreaks);
            for (
                int row = 0;
                row < (IsTimed(kind) ? Layout.RowsPerStep : coefficients.PeriodicRows);
                row++, rows = rows[RowLength(kind)..]
            )
            {
                int place = row % Layout.RowsPerStep;
                WriteRow(step, row, grid.Start + (step + place / 2.0) * length, samples.Of(place), rows);
            }
        }
        foreach (
            int output in Enumerable
                .Range(0, timed is null ? 0 : grid.Outputs)
                .Where(output => !timed!.RepeatsOutput(output))
        )
        {
            WriteRow(output * stepsPerOutput, Pulse.OutputRow, grid.TimeOf(output), [(grid.TimeOf(output), 1)], rows);
            rows = rows[RowLength(kind)..];
        }

        void WriteRow(int step, int row, double time, (double Time, double Share)[] samples, Span<double> target)
        {
            stencil.Reset(set.InPosition.At(time, parameters, breaks));
            nodeSet.Place(stencil, step % nodeSet.Period, row % Layout.RowsPerStep);
            (double, double)[] points = set.Pulses.Length > 0 && row != 1 ? nodeSet.Points(step % nodeSet.Period) : [];
            for (int column = 0; column < columns.Count; column++)
            {
                Array.Clear(values);
                foreach ((double sampled, double share) in samples)
                {
                    stencil.Accumulate(
                        set.Formulas[column],
                        columns[column].IsWeight,
                        parameters,
                        sampled,
                        share,
                        values
                    );
                }
                foreach (Pulse pulse in set.Pulses)
                {
                    double moment = pulse.Moment(parameters);
                    if (!pulse.InTime && moment < grid.AgeMax)
                    {
                        Pulse.AddAtAge(
                            points,
                            moment,
                            length,
                            row,
                            columns[column].IsWeight,
                            pulse.Strengths[column].At(parameters, moment, samples[0].Time),
                            values
                        );
                    }
                    else if (pulse.InTime && Pulse.Rate(moment - grid.Start, step, length, row) is > 0 and double rate)
                    {
                        stencil.Accumulate(
                            pulse.Strengths[column],
                            columns[column].IsWeight,
                            parameters,
                            moment,
                            rate,
                            values
                        );
                    }
                }
                Interleave(values, columns.Count, column, target);
            }
        }
    }

    /// <summary>Writes the compartments whose initial state is swept, or those whose state is not.</summary>
    public void WriteInitial(bool swept, double[] parameters, Span<double> plane)
    {
        for (int index = 0; index < Program.Compartments.Count; index++)
        {
            int compartment = Program.FirstCompartment + index;
            if (coefficients.InitialIsSwept[compartment] == swept)
            {
                TabulatedFunctions set = coefficients.Initial[compartment];
                Stencil stencil = set.CreateStencil(parameters);
                double[] values = new double[nodeSet.Capacity];
                Func<double, double>? steady = coefficients.Start?.Profile(Program.Compartments[index], parameters);
                stencil.Reset(steady is null ? set.InPosition.Of(parameters) : coefficients.Start!.Edges(parameters));
                nodeSet.PlaceInitial(stencil);
                if (steady is null)
                {
                    stencil.Accumulate(set.Formulas[0], isWeight: false, parameters, grid.Start, 1, values);
                }
                else
                {
                    stencil.Accumulate(steady, values);
                }
                Interleave(values, Program.Compartments.Count, index, plane[State..]);
            }
        }
    }

    private void Interleave(double[] values, int entries, int entry, Span<double> target)
    {
        for (int node = 0; node < values.Length; node++)
        {
            target[NodeLayout.Offset(node, entries, block) + entry * block] = values[node];
        }
    }
}
