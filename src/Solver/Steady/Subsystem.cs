namespace HepBGpu.Solver.Steady;

/// <summary>Some of the variables, numbered for a solver. The others keep their values.</summary>
internal sealed class Subsystem
{
    public Subsystem(SteadyProblem problem, IEnumerable<int> variables)
    {
        int[] chosen = [.. variables.Order()];
        Globals = Array.FindAll(chosen, problem.IsGlobal);
        Locals =
        [
            .. problem.Axes.Select(axis =>
                Array.FindAll(chosen, variable =>
                    !problem.IsGlobal(variable) && problem.Variables[variable].Axis == axis.Axis
                )
            ),
        ];
        Along = [.. problem.Axes.Select((axis, index) => new SubsystemEntries(axis.Along, Locals[index], Globals))];
        Jump = [.. problem.Axes.Select((axis, index) => new SubsystemEntries(axis.Jump, Locals[index], Globals))];
        Inflow = [.. Locals.Select(locals => new SubsystemEntries(problem.Boundary, locals, Globals))];
        Unstructured = new SubsystemEntries(problem.Boundary, [], Globals);
    }

    /// <summary>Integrals and unstructured compartments; the gain, if it is there, comes last.</summary>
    public int[] Globals { get; }

    /// <summary>By axis.</summary>
    public int[][] Locals { get; }
    public SubsystemEntries[] Along { get; }
    public SubsystemEntries[] Jump { get; }
    public SubsystemEntries[] Inflow { get; }
    public SubsystemEntries Unstructured { get; }
}

/// <summary>
/// A block's entries within a subsystem, renumbered, and sorted by whether their row and column are local or global.
/// </summary>
internal sealed class SubsystemEntries
{
    public SubsystemEntries(CompiledBlock block, int[] locals, int[] globals)
    {
        LocalValues =
        [
            .. block
                .Values.Select(entry => entry with { Row = Array.IndexOf(locals, entry.Row) })
                .Where(entry => entry.Row >= 0),
        ];
        GlobalValues = [.. block.Values.Where(entry => globals.Contains(entry.Row))];
        LocalByLocal = Pick(locals, locals);
        LocalByGlobal = Pick(locals, globals);
        GlobalByLocal = Pick(globals, locals);
        GlobalByGlobal = Pick(globals, globals);

        BlockEntry[] Pick(int[] rows, int[] columns) =>
            [
                .. block
                    .Slopes.Select(entry => new BlockEntry(
                        entry.Output,
                        Array.IndexOf(rows, entry.Row),
                        Array.IndexOf(columns, entry.Column)
                    ))
                    .Where(entry => entry.Row >= 0 && entry.Column >= 0),
            ];
    }

    public BlockEntry[] LocalValues { get; }

    /// <summary>These keep the variable's own number as their row.</summary>
    public BlockEntry[] GlobalValues { get; }
    public BlockEntry[] LocalByLocal { get; }
    public BlockEntry[] LocalByGlobal { get; }
    public BlockEntry[] GlobalByLocal { get; }
    public BlockEntry[] GlobalByGlobal { get; }
}
