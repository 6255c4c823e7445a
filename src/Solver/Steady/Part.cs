namespace HepBGpu.Solver.Steady;

/// <summary>Some of the variables, numbered for a solver. The others keep their values.</summary>
internal sealed class Part
{
    public Part(SteadyProblem problem, IEnumerable<int> variables)
    {
        int[] chosen = [.. variables.Order()];
        Globals = Array.FindAll(chosen, problem.IsGlobal);
        Locals = [.. problem.Axes.Select(axis => Array.FindAll(chosen, variable => !problem.IsGlobal(variable) && problem.Variables[variable].Axis == axis.Axis))];
        Along = [.. problem.Axes.Select((axis, index) => new Slice(axis.Along, Locals[index], Globals))];
        Jump = [.. problem.Axes.Select((axis, index) => new Slice(axis.Jump, Locals[index], Globals))];
        Inflow = [.. Locals.Select(locals => new Slice(problem.Boundary, locals, Globals))];
        Unstructured = new Slice(problem.Boundary, [], Globals);
    }

    /// <summary>Integrals and unstructured compartments; the gain, if it is there, comes last.</summary>
    public int[] Globals { get; }

    /// <summary>By axis.</summary>
    public int[][] Locals { get; }
    public Slice[] Along { get; }
    public Slice[] Jump { get; }
    public Slice[] Inflow { get; }
    public Slice Unstructured { get; }
}

/// <summary>A block's entries within a part, renumbered, and sorted by whether their row and column are local or global.</summary>
internal sealed class Slice
{
    public Slice(Block block, int[] locals, int[] globals)
    {
        LocalValues = [.. block.Values.Select(entry => entry with { Row = Array.IndexOf(locals, entry.Row) }).Where(entry => entry.Row >= 0)];
        GlobalValues = [.. block.Values.Where(entry => globals.Contains(entry.Row))];
        (LocalByLocal, LocalByGlobal, GlobalByLocal, GlobalByGlobal) = (Pick(locals, locals), Pick(locals, globals), Pick(globals, locals), Pick(globals, globals));

        Entry[] Pick(int[] rows, int[] columns) =>
        [
            .. block.Slopes.Select(entry => new Entry(entry.Output, Array.IndexOf(rows, entry.Row), Array.IndexOf(columns, entry.Column)))
                .Where(entry => entry.Row >= 0 && entry.Column >= 0),
        ];
    }

    public Entry[] LocalValues { get; }

    /// <summary>These keep the variable's own number as their row.</summary>
    public Entry[] GlobalValues { get; }
    public Entry[] LocalByLocal { get; }
    public Entry[] LocalByGlobal { get; }
    public Entry[] GlobalByLocal { get; }
    public Entry[] GlobalByGlobal { get; }
}
