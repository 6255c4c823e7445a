using HepBGpu.Core;
using HepBGpu.Kernels;
using HepBGpu.Kernels.Scheme;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Lowering;
using HepBGpu.Scenarios;

namespace HepBGpu.Solver.Discretisation;

/// <summary>A model on one mesh: the plan that its members share, and the writer of each one's input.</summary>
internal sealed class DiscreteProblem
{
    private readonly Coefficients coefficients;
    private readonly List<NodeTables> nodeSets;
    private readonly double[] sharedInitial;

    private DiscreteProblem(
        Coefficients coefficients,
        List<NodeTables> nodeSets,
        Layout layout,
        ScheduleBuilder schedule,
        int sharedLength
    )
    {
        (this.coefficients, this.nodeSets) = (coefficients, nodeSets);
        double[] shared = new double[sharedLength];
        double[] parameters = coefficients.Study.NewParameters();
        schedule.Weights.CopyTo(shared);
        Plan = new KernelPlan(layout, [.. schedule.Indices], shared, nodeSets.Sum(nodeSet => nodeSet.Nodes.Capacity));
        sharedInitial = new double[layout.PlaneLength];
        WriteInitial(swept: false, parameters, sharedInitial);
        WriteTables(isShared: true, parameters, shared);
    }

    public KernelPlan Plan { get; }

    /// <summary>Gives null where the mesh passes the limits on steps, work or memory.</summary>
    /// <param name="coefficients">The model.</param>
    /// <param name="mesh">The resolution.</param>
    /// <param name="block">How many nodes the device interleaves.</param>
    public static DiscreteProblem? Create(Coefficients coefficients, Mesh mesh, int block)
    {
        (Grid grid, CellProgram program) = (coefficients.Study.Grid, coefficients.Program);
        double steps = (double)mesh.StepsPerOutput * grid.Intervals;
        double step = grid.Years / steps;
        if (SurelyPassesLimits(coefficients, mesh))
        {
            return null;
        }
        List<NodeTables> nodeSets = CreateNodeSets(coefficients, mesh, step, block);
        long timeRows = (long)steps * Layout.RowsPerStep + grid.Outputs;
        long Tables(bool isShared) =>
            timeRows * (isShared ? program.SharedTimeFactors : program.MemberTimeFactors).Count
            + nodeSets.Sum(nodeSet =>
                NodeTables.Kinds.Where(kind => NodeTables.IsShared(kind) == isShared).Sum(nodeSet.Length)
            );
        long plane = program.Unstructured + nodeSets.Sum(nodeSet => (long)nodeSet.StateLength);
        long outputs = OutputLength(grid, program);
        if (
            steps * plane > Limits.Work
            || Tables(true) > Limits.SharedValues
            || 4 * plane + Tables(false) + outputs > Limits.MemberValues
        )
        {
            return null;
        }

        var schedule = new ScheduleBuilder(nodeSets, grid, step);
        var layout = new Layout
        {
            Steps = (int)steps,
            StepsPerOutput = (int)mesh.StepsPerOutput,
            Axes = program.Axes.Count,
            NodeSets = nodeSets.Count,
            CohortPeriod = mesh.Period,
            ProfilePeriod = nodeSets.Count > program.Axes.Count ? nodeSets[^1].Nodes.Period : 1,
            PeriodicRows = coefficients.PeriodicRows,
            AgeSubdivisions = grid.AgeSubdivisions,
            ProfileAges = grid.ProfileAges,
            ProfileLength = grid.ProfileAges * (program.Compartments.Count - program.Unstructured),
            ProfileSlots = schedule.ProfileSlots,
            Compartments = program.Compartments.Count,
            Unstructured = program.Unstructured,
            Series = program.Recorded.Length,
            PlaneLength = (int)plane,
            WorkspaceLength = 3 * (int)plane + program.ScalarCount,
            InputLength = (int)(plane + program.Constants.Count + Tables(false)),
            OutputLength = (int)outputs,
            SharedTimeFactors = schedule.Weights.Count,
            MemberTimeFactors = (int)plane + program.Constants.Count,
        };
        int sharedEnd = layout.SharedTimeFactors + (int)timeRows * program.SharedTimeFactors.Count;
        int memberEnd = layout.MemberTimeFactors + (int)timeRows * program.MemberTimeFactors.Count;
        for (
            int index = 0, state = program.Unstructured;
            index < nodeSets.Count;
            state += nodeSets[index++].StateLength
        )
        {
            nodeSets[index].State = state;
            foreach (TableKind kind in NodeTables.Kinds)
            {
                ref int end = ref NodeTables.IsShared(kind) ? ref sharedEnd : ref memberEnd;
                nodeSets[index].Offsets[(int)kind] = end;
                end += (int)nodeSets[index].Length(kind);
            }
            schedule.Locate(index, nodeSets[index]);
        }
        return new DiscreteProblem(coefficients, nodeSets, layout, schedule, sharedEnd);
    }

    /// <summary>Tests the limits on a count of nodes that is too low, without building anything.</summary>
    public static bool SurelyPassesLimits(Coefficients coefficients, Mesh mesh)
    {
        (Grid grid, CellProgram program) = (coefficients.Study.Grid, coefficients.Program);
        double steps = (double)mesh.StepsPerOutput * grid.Intervals;
        double nodes = program.Axes.Count == 0 ? 0 : 2 * grid.AgeMax * steps / (grid.Years * mesh.Period);
        return steps > Limits.Steps
            || steps * nodes * (program.Compartments.Count - program.Unstructured) > Limits.Work
            || nodes * mesh.Period > Limits.SharedValues / 4;
    }

    /// <summary>The numbers that a kernel records for one member.</summary>
    public static long OutputLength(Grid grid, CellProgram program) =>
        (long)grid.Outputs * program.Recorded.Length
        + (long)grid.ProfileOutputs.Length * grid.ProfileAges * (program.Compartments.Count - program.Unstructured);

    public void WriteInput(double[] parameters, Span<double> input)
    {
        sharedInitial.CopyTo(input);
        WriteInitial(swept: true, parameters, input);
        coefficients.Constants.Evaluate(
            parameters,
            0,
            0,
            input.Slice(sharedInitial.Length, coefficients.Constants.Count)
        );
        WriteTables(isShared: false, parameters, input);
    }

    private static List<NodeTables> CreateNodeSets(Coefficients coefficients, Mesh mesh, double step, int block)
    {
        Grid grid = coefficients.Study.Grid;
        List<NodeTables> nodeSets =
        [
            .. coefficients.AxisBreaks.Select(
                (breaks, axis) => Tabulate(new CohortNodes(mesh, step, grid.AgeMax, breaks, PulsesOn(axis)), axis)
            ),
        ];
        if (grid.KeepsProfiles)
        {
            var characteristics = new ProfileNodes(
                (int)Math.Round(grid.AgeEvery / grid.AgeSubdivisions / step),
                (grid.ProfileAges - 1) * grid.AgeSubdivisions + 1,
                step
            );
            nodeSets.AddRange(coefficients.AxisBreaks.Select((_, axis) => Tabulate(characteristics, axis)));
        }
        return nodeSets;

        double[] PulsesOn(int axis) =>
            coefficients.Program.Axes[axis].Axis != Axis.Age
                ? []
                : mesh.OwnPulses?.Ages
                    ?? Pulse.Ages(coefficients.Pulses, coefficients.Study.NewParameters(), grid.AgeMax);

        NodeTables Tabulate(INodeSet nodeSet, int axis) =>
            new(coefficients, axis, nodeSet, (int)mesh.StepsPerOutput, block);
    }

    private void WriteInitial(bool swept, double[] parameters, Span<double> plane)
    {
        for (int compartment = 0; compartment < coefficients.Program.Unstructured; compartment++)
        {
            if (coefficients.InitialIsSwept[compartment] == swept)
            {
                plane[compartment] = coefficients
                    .Start?.Profile(coefficients.Program.Compartments[compartment], parameters)
                    ?.Invoke(0)
                    ?? coefficients.Initial[compartment].Formulas[0].At(parameters);
            }
        }
        foreach (NodeTables nodeSet in nodeSets)
        {
            nodeSet.WriteInitial(swept, parameters, plane);
        }
    }

    private void WriteTables(bool isShared, double[] parameters, Span<double> memory)
    {
        foreach (NodeTables nodeSet in nodeSets)
        {
            nodeSet.WriteTable(isShared ? TableKind.SharedPeriodic : TableKind.MemberPeriodic, parameters, memory);
            nodeSet.WriteTable(isShared ? TableKind.SharedTimed : TableKind.MemberTimed, parameters, memory);
        }
        TabulatedFunctions factors = isShared ? coefficients.SharedTime : coefficients.MemberTime;
        if (factors.Formulas.Length > 0)
        {
            WriteTimeFactors(
                factors,
                parameters,
                memory[(isShared ? Plan.Layout.SharedTimeFactors : Plan.Layout.MemberTimeFactors)..]
            );
        }
    }

    private void WriteTimeFactors(TabulatedFunctions factors, double[] parameters, Span<double> table)
    {
        Grid grid = coefficients.Study.Grid;
        int steps = Plan.Layout.Steps;
        int columns = factors.Formulas.Length;
        double[] breaks = factors.InTime.Of(parameters);
        for (int step = 0; step < steps; step++, table = table[(Layout.RowsPerStep * columns)..])
        {
            var samples = new StepSamples(grid.Start + grid.Years * step / steps, grid.Years / steps, breaks);
            for (int column = 0; column < columns; column++)
            {
                (table[column], table[columns + column], table[2 * columns + column]) = samples.Rows(
                    factors.Formulas[column],
                    parameters
                );
                foreach (Pulse pulse in factors.Pulses)
                {
                    double date = pulse.Moment(parameters);
                    double strength = pulse.Strengths[column].At(parameters, 0, date);
                    table[column] += strength * Pulse.Rate(date - grid.Start, step, grid.Years / steps, 0);
                    table[2 * columns + column] +=
                        strength * Pulse.Rate(date - grid.Start, step, grid.Years / steps, 2);
                }
            }
        }
        for (int entry = 0; entry < grid.Outputs * columns; entry++)
        {
            table[entry] = factors.Formulas[entry % columns].At(parameters, 0, grid.TimeOf(entry / columns));
        }
    }
}
