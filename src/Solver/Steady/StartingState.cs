using System.Collections.Concurrent;
using HepBGpu.Models.Binding;
using HepBGpu.Scenarios;

namespace HepBGpu.Solver.Steady;

/// <summary>The steady state from which each member starts, with the rates held at their values at the start.</summary>
internal sealed class StartingState
{
    /// <summary>A member asks for its state once for each mesh, so the recent ones are kept.</summary>
    private const int MostKept = 1024;

    private readonly Study study;
    private readonly SteadyProblem problem;
    private readonly InitialEquilibrium choice;
    private readonly ConcurrentDictionary<string, Profiles?> kept = new();

    public StartingState(Study study, InitialEquilibrium choice)
    {
        (this.study, this.choice) = (study, choice);
        problem = new SteadyProblem(study, study.Grid.Start);
        try
        {
            if (study.SweptCount == 0 && (kept[KeyOf(study.NewParameters())] = Solve(study.NewParameters())) is null)
            {
                throw choice.Location.Error(
                    "the model has no such endemic state with these values",
                    "`hepb analyze` lists its states. \"stable\" takes the disease-free one where there is no other."
                );
            }
        }
        catch (NoSteadyStateException fault)
        {
            throw choice.Location.Error(
                "there is no steady state to start from",
                char.ToUpperInvariant(fault.Message[0]) + fault.Message[1..]
            );
        }
    }

    /// <summary>A compartment that the scenario gives a value keeps that, and a running total starts at zero.</summary>
    public bool Sets(Compartment compartment) =>
        !study.Model.Initial.ContainsKey(compartment)
        && !problem.Totals.Contains(problem.Compartments[compartment.Symbol.Index]);

    public bool Exists(double[] parameters) => Of(parameters) is not null;

    public double[] Edges(double[] parameters) => Of(parameters)!.Edges;

    /// <summary>The compartment as a function of position, if it is taken from the steady state.</summary>
    public Func<double, double>? Profile(Compartment compartment, double[] parameters) =>
        Sets(compartment) && Of(parameters) is Profiles state
            ? position => state.At(compartment.Symbol.Index, position)
            : null;

    private static string KeyOf(double[] parameters) =>
        Convert.ToBase64String(System.Runtime.InteropServices.MemoryMarshal.AsBytes(parameters.AsSpan()));

    private Profiles? Of(double[] parameters)
    {
        if (kept.Count > MostKept)
        {
            kept.Clear();
        }
        return kept.GetOrAdd(KeyOf(parameters), _ =>
        {
            try
            {
                return Solve([.. parameters]);
            }
            catch (NoSteadyStateException)
            {
                return null;
            }
        });
    }

    private Profiles? Solve(double[] parameters)
    {
        double tolerance = Math.Max(1e-10, study.Grid.Tolerance / 100);
        List<SteadyState> endemic =
            choice.Kind == EquilibriumKind.Free ? [] : new Equilibria(problem, parameters, tolerance).Endemic;
        return (
            choice.Kind switch
            {
                EquilibriumKind.Numbered => endemic.ElementAtOrDefault(choice.Number - 1),
                EquilibriumKind.Endemic => endemic.LastOrDefault(),
                _ => endemic.FindLast(state => state.CountUnstable() == 0)
                    ?? Equilibria.Free(problem, parameters, tolerance),
            }
        )?.Profiles;
    }
}
