using System.Numerics;
using HepBGpu.Analysis.States;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;
using HepBGpu.Scenarios;
using HepBGpu.Solver.Steady;

namespace HepBGpu;

/// <summary>A steady state.</summary>
public sealed class Equilibrium
{
    private readonly Study study;
    private readonly SteadyState state;

    internal Equilibrium(Study study, SteadyState state, bool isStable, bool isCertain, List<Complex> eigenvalues)
    {
        (this.study, this.state) = (study, state);
        (IsStable, IsStabilityCertain, Eigenvalues) = (isStable, isCertain, eigenvalues.AsReadOnly());
    }

    /// <summary>Whether small disturbances die away.</summary>
    public bool IsStable { get; }

    /// <summary>False where an eigenvalue is too near the imaginary axis, or too fast, to be sure of that.</summary>
    public bool IsStabilityCertain { get; }

    /// <summary>The leading ones, per year, with one of each conjugate pair; none for the disease-free state.</summary>
    public IReadOnlyList<Complex> Eigenvalues { get; }

    /// <summary>Of the population in this state, per year.</summary>
    public double PopulationGrowth => state.PopulationGrowth;

    /// <summary>A compartment's total, or a named integral or output; NaN for a running total.</summary>
    /// <param name="name">Any series of the model.</param>
    public double Series(string name) =>
        state.Series[ResultNames.IndexOf(name, study.Model.Series.Select(series => series.Name))];

    /// <summary>
    /// A compartment's density, at each of <see cref="AnalyzeResult.Ages"/> or <see cref="AnalyzeResult.Taus"/>.
    /// </summary>
    /// <param name="name">A compartment over age or over time since infection. Over both, it is by age.</param>
    public double[] Profile(string name)
    {
        Compartment[] profiled = [.. study.Model.Compartments.Where(one => one.Axis != Axis.None)];
        Compartment compartment = profiled[ResultNames.IndexOf(name, profiled.Select(one => one.Name))];
        return
        [
            .. MemberAnalysis.ProfilePositions(study.Grid, compartment.Axis).Select(state.Profiles.Of(compartment)),
        ];
    }
}
