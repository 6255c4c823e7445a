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
    private readonly SteadyModel model;
    private readonly InitialEquilibrium choice;
    private readonly ConcurrentDictionary<string, Profiles?> kept = new();

    public StartingState(Study study, InitialEquilibrium choice)
    {
        (this.study, this.choice) = (study, choice);
        model = new SteadyModel(study, study.Grid.Start);
        try
        {
            if (study.SweptCount == 0)
            {
                kept[KeyOf(study.NewParameters())] = Solve(study.NewParameters());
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
        && !model.IsRunningTotal(compartment);

    public bool Exists(double[] parameters) => Of(parameters) is not null;

    public double[] Edges(double[] parameters) => Of(parameters)!.Edges;

    /// <summary>The compartment as a function of position, if it is taken from the steady state.</summary>
    public Func<double, double>? Profile(Compartment compartment, double[] parameters) =>
        Sets(compartment) ? Of(parameters)?.Of(compartment) : null;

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

    private Profiles Solve(double[] parameters)
    {
        double tolerance = Math.Max(1e-10, study.Grid.Tolerance / 100);
        SteadyProblem problem = model.For(parameters).Result;
        if (choice.Kind == EquilibriumKind.Free)
        {
            return Equilibria.Free(problem, parameters, tolerance).Profiles;
        }
        var equilibria = new Equilibria(problem, parameters, tolerance);
        SteadyState? state = choice.Kind switch
        {
            EquilibriumKind.Numbered => equilibria.Endemic.ElementAtOrDefault(choice.Number - 1),
            EquilibriumKind.Endemic => equilibria.Endemic.LastOrDefault(),
            _ => equilibria.Endemic.FindLast(state => new Stability(state).Unstable == 0)
                ?? StableFree(problem, parameters, equilibria, tolerance),
        };
        return state?.Profiles
            ?? throw new NoSteadyStateException(
                "the model has no such endemic state with these values. `hepb analyze` lists its states, and "
                    + "\"stable\" takes the disease-free one where that is the stable one."
            );
    }

    /// <summary>The disease-free state stands in for an endemic one only if it is stable, and there is none that is.</summary>
    private static SteadyState StableFree(SteadyProblem problem, double[] parameters, Equilibria found, double tolerance)
    {
        if (found.HasImports || !(new Thresholds(problem, parameters, tolerance).RControl < 1))
        {
            throw new NoSteadyStateException(
                found.Endemic.Count > 0
                    ? "the disease-free state is unstable, and so is every endemic one, as when infection comes in "
                        + "cycles. Write equilibrium = \"endemic\" to start from an unstable one."
                    : "the disease-free state is unstable, and no endemic one was found. `hepb analyze` says more."
            );
        }
        return found.Search == Search.Incomplete
            ? throw new NoSteadyStateException(
                "the search for endemic states broke off without a stable one. Write equilibrium = \"free\" to "
                    + "start without disease."
            )
            : Equilibria.Free(problem, parameters, tolerance);
    }
}
