using System.Collections.Concurrent;
using HepBGpu.Core;
using HepBGpu.Kernels.Arithmetic;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Emission;
using HepBGpu.Models.Expansion;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Lowering;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Checks;
using HepBGpu.Solver.Discretisation;

namespace HepBGpu.Solver;

/// <summary>
/// A checked scenario's equations in time, lowered and ready for any device. Once made, it is safe to share between
/// threads.
/// </summary>
internal sealed class TransientProblem
{
    private readonly ConcurrentDictionary<NumberType, Lazy<Type>> cells = new();
    private readonly ConcurrentDictionary<int, Lazy<DiscreteProblem>> levels = new();
    private readonly Workspace workspace;
    private readonly Expansions? expansions;

    public TransientProblem(CheckedStudy input)
    {
        Checked = input;
        Study study = input.Study;
        if (study.Model.NeedsExpansion)
        {
            expansions = new Expansions(study);
            (Program, Coefficients, workspace) = (
                expansions.First.Program,
                expansions.First.Coefficients,
                expansions.First.workspace
            );
            Output = new OutputLayout(
                Grid,
                [.. study.Model.Compartments.Where(one => one.Axis != Axis.None)],
                study.Series.Count
            );
            return;
        }
        List<Compartment> empty = InitialEquilibrium.Of(study) is null ? EmptyCompartments.Of(study.Model) : [];
        Program = new CellProgram(study.Model, study.Series, study.SweptCount, keepAll: Grid.KeepsProfiles, empty);
        Output = new OutputLayout(
            Grid,
            Program.Compartments[Program.Unstructured..],
            study.Series.Count,
            empty.Where(one => one.Axis != Axis.None)
        );
        if (Output.Length > Limits.MemberValues / 2)
        {
            throw study.OutputLocation.Error(
                $"one member's results would hold more than {Limits.MemberValues / 2} numbers",
                "Under [output], raise 'every', or list fewer 'profiles' or 'series'."
            );
        }
        workspace = new Workspace(Program, study.Series.Count);
        Coefficients = new Coefficients(study, Program, workspace);
        RefuseImpossibleGrid();
        RefuseProfilesOfPulsedInflow();
    }

    public CheckedStudy Checked { get; }
    public Study Study => Checked.Study;
    public Grid Grid => Study.Grid;

    /// <summary>Of the first level, where the model is expanded.</summary>
    public CellProgram Program { get; }
    public Coefficients Coefficients { get; }
    public OutputLayout Output { get; }

    /// <summary>False for a member that has no steady state to start from.</summary>
    public bool CanStart(double[] parameters) => Coefficients.Start?.Exists(parameters) != false;

    /// <summary>Whether it has a jump that no edge can follow, so that its error falls slowly and unevenly.</summary>
    public bool IsRough => Coefficients.HasStateSwitch || expansions?.Fidelity == Fidelity.Rough;

    /// <summary>
    /// What the kernel solves on a level: this, or its expansion. Null if that would pass the limits.
    /// </summary>
    public TransientProblem? Solved(int level) => expansions is null ? this : expansions.On(level);

    public DiscreteProblem OnLevel(int level) =>
        expansions?.On(level)!.OnLevel(level)
        ?? levels
            .GetOrAdd(level, _ => new(() => new DiscreteProblem(Coefficients, Level.Of(Grid, level), Output.Length)))
            .Value;

    public Type Cell(NumberType numbers) =>
        expansions?.First.Cell(numbers)
        ?? cells
            .GetOrAdd(numbers, _ => new Lazy<Type>(() =>
            {
                // Emitting adds to the model's expressions.
                lock (Study.Model.Algebra)
                {
                    return CellEmitter.Emit(Program, workspace, numbers);
                }
            }))
            .Value;

    /// <summary>Those who enter at one instant stay at one position, where they have no finite density.</summary>
    private void RefuseProfilesOfPulsedInflow()
    {
        if (
            Grid.KeepsProfiles
            && Program.Compartments.Find(compartment =>
                Impulses.In(Program.InflowOf(compartment)).Exists(pulse => pulse.Has(Varies.Time))
            )
                is { } pulsed
        )
        {
            throw Grid.Location.Error(
                $"a pulse enters {pulsed.PartOf ?? pulsed.Name} at the start of its axis, "
                    + "so its profile cannot be kept",
                "Write profiles = \"none\" under [output]."
            );
        }
    }

    private void RefuseImpossibleGrid()
    {
        if (
            Coefficients.OwnRates.Fastest(Study.NewParameters(), 0, out Compartment? fastest)
            is > Limits.Rate
                and double rate
        )
        {
            throw Grid.Location.Error(
                $"{fastest!.PartOf ?? fastest.Name} changes at {Numbers.Show(rate)} a year, "
                    + $"which is past the limit of {Numbers.Show(Limits.Rate)}",
                "Rates are per year. Lower that rate, or merge so brief a stage into the next."
            );
        }
        double steps = Grid.Years / (Level.Of(Grid, 1).Step ?? Coefficients.Length / 4);
        if (
            steps > Limits.Steps
            || (Grid.FixedStepsPerOutput is not null && OnLevel(1).MeshOf(Study.NewParameters()) is null)
        )
        {
            throw Grid.Location.Error(
                "this grid passes the limits on steps and work for one member",
                "Use a longer step, or fewer years."
            );
        }
    }
}
