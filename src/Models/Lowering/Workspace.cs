using HepBGpu.Kernels.Scheme;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Lowering;

/// <summary>Lays out the part of a member's workspace that the model alone decides.</summary>
internal sealed class Workspace
{
    public Workspace(CellProgram program, int series)
    {
        int end = Slot.Count;
        int Take(int count) => (end += count) - count;

        int compartments = program.Compartments.Count;
        int variables = program.Variables.Count;
        int factors = program.StageFactors.Count;
        int parameters = program.Model.Parameters.Count + program.Pulses.All.Count;
        int results = compartments + factors + program.Axes.Sum(axis => axis.AllColumns.Count);
        Layout = new Layout
        {
            Compartments = compartments,
            Unstructured = program.Unstructured,
            Variables = variables,
            FirstCoupled = program.FirstCoupled,
            Coupled = program.Coupled,
            Passes = program.Passes,
            Iterates = program.Coupled + program.Axes.Sum(axis => axis.Lagged.Count) > 0 ? 1 : 0,
            Watched = program.Watched.Length,
            Series = series,
            TimeFactors = factors,
            Parameters = parameters,
            Values = Take(variables),
            Equations = Take(compartments * Equation.Length),
            Factors = Take(factors + program.StepFactors.Count + program.Constants.Count + program.Uniforms.Count),
            Watching = Take(2 * program.Watched.Length),
            VariableRecords = Take(variables * Variable.Length),
            WatchRecords = Take(program.Watched.Length * Watch.Length),
            CompartmentRecords = Take(compartments * Tally.Length),
            StageFactors = Take(factors * Tableau.Stages),
            Results = Take(results),
            ParameterSlots = Take(parameters),
            Age = LayOut(program.Axes[0], 0),
            Tau = LayOut(program.Axes[1], program.Axes[0].Lagged.Count),
        };
        StepFactors = Layout.Factors + factors;
        Constants = StepFactors + program.StepFactors.Count;
        Uniforms = Constants + program.Constants.Count;
        Integrands = Take((variables - program.Unstructured) * Element.Nodes);
        End = end;

        Algebra algebra = program.Model.Algebra;
        Place(program.Variables, Layout.Values);
        Place(
            [.. program.StageFactors.Concat(program.StepFactors).Select(algebra.Tabulated), .. program.Constants],
            Layout.Factors
        );
        Place([program.Pulses.GroupNow], Slot.PulseGroup);
    }

    public Layout Layout { get; }
    public int StepFactors { get; }
    public int Constants { get; }
    public int Uniforms { get; }
    public int Integrands { get; }
    public int End { get; }

    /// <summary>Where cell code finds what is the same at every node, but for the uniforms.</summary>
    public Dictionary<Expr, int> Slots { get; } = [];

    private static AxisLayout LayOut(AxisProgram axis, int firstLagged)
    {
        int end = Element.State + axis.Compartments.Count * Element.CompartmentLength;
        int Take(ColumnKind kind) =>
            (end += axis.Columns[(int)kind].Count * Element.ColumnLength)
            - axis.Columns[(int)kind].Count * Element.ColumnLength;
        return new AxisLayout
        {
            FirstCompartment = axis.FirstCompartment,
            Compartments = axis.Compartments.Count,
            FirstLagged = firstLagged,
            Lagged = axis.Lagged.Count,
            SharedStill = Take(ColumnKind.SharedStill),
            SharedStepwise = Take(ColumnKind.SharedStepwise),
            OwnStill = Take(ColumnKind.OwnStill),
            OwnStepwise = Take(ColumnKind.OwnStepwise),
            Continuous = Take(ColumnKind.Continuous),
            ElementLength = end,
        };
    }

    private void Place(List<Expr> nodes, int first) => nodes.ForEach(node => Slots[node] = first++);
}
