using HepBGpu.Models.Expressions;
using HepBGpu.Scenarios;
using HepBGpu.Solver.Functions;

namespace HepBGpu.Solver.Discretisation;

/// <summary>The functions that are the columns of one table.</summary>
internal sealed class TabulatedFunctions(Study study, IReadOnlyList<Expr> functions) : FunctionSet(study, functions)
{
    private readonly double ageMax = study.Grid.AgeMax;
    private readonly bool stepsInTime = Switches.IsStepwise(functions, Varies.Time);

    public Pulse[] Pulses { get; } =
    [.. Impulses.In(functions).Select(pulse => new Pulse(study.Model.Algebra, pulse, functions))];

    /// <summary>Whether the functions stay as they are from one fixed break in time to the next.</summary>
    public bool IsStepwiseInTime => stepsInTime && InTime.AreAllFixed && !InPosition.Moves;

    public Stencil CreateStencil(double[] parameters) => new(ageMax, Math.Min(ageMax, 2 * Scale(parameters)));
}
