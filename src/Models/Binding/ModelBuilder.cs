using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Binding;

/// <summary>The parts of a <see cref="Model"/> while it is bound.</summary>
internal sealed class ModelBuilder(Extent extent)
{
    public Extent Extent { get; } = extent;
    public Algebra Algebra { get; } = new();
    public List<Compartment> Compartments { get; } = [];
    public List<NumericParameter> Parameters { get; } = [];
    public List<Flow> Flows { get; } = [];
    public List<(Compartment Compartment, Expr Value)> Births { get; } = [];
    public List<(Compartment Compartment, Expr Value)> Sources { get; } = [];
    public Dictionary<Compartment, Expr> Initial { get; } = [];
    public List<Series> Series { get; } = [];
    public List<Requirement> Requirements { get; } = [];
    public HashSet<string> DosesCounted { get; } = [];

    /// <summary>The entries of each contact matrix that is in use.</summary>
    public Dictionary<Syntax.MatrixPhrase, Expr[][]> Matrices { get; } = [];

    /// <summary>Whether a value is zero for every member.</summary>
    public bool IsSwitchedOff(Expr value) =>
        Algebra
            .Rewrite(value, node => node.Op == Op.Parameter && Parameters[node.Index].Value == 0 ? Algebra.Zero : null)
            .Is(0);

    public Model Build() =>
        new()
        {
            Algebra = Algebra,
            Extent = Extent,
            Compartments = Compartments,
            Parameters = Parameters,
            Flows = Flows,
            Births = Births,
            Sources = Sources,
            Initial = Initial,
            Series = Series,
            Requirements = Requirements,
            DosesCounted = DosesCounted,
        };
}
