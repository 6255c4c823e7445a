using System.Collections.Concurrent;
using HepBGpu.Core;
using HepBGpu.Kernels.Arithmetic;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Emission;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Lowering;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Checks;
using HepBGpu.Solver.Discretisation;
using HepBGpu.Solver.ErrorControl;

namespace HepBGpu.Solver;

/// <summary>
/// A checked scenario's equations in time, lowered and ready for any device. Once made, it is safe to share between
/// threads.
/// </summary>
internal sealed class TransientProblem
{
    private readonly ConcurrentDictionary<NumberType, Lazy<Type>> cells = new();
    private readonly MeshChooser chooser;
    private readonly FixedStepControl? fixedStep;

    private readonly DiscreteCache meshes;

    public TransientProblem(CheckedStudy input)
    {
        Checked = input;
        Study study = input.Study;
        Program = new CellProgram(study.Model, study.Series, study.SweptCount, keepAll: Grid.KeepsProfiles);
        long outputs = DiscreteProblem.OutputLength(Grid, Program);
        if (outputs > Limits.MemberValues / 2)
        {
            throw study.OutputLocation.Error(
                $"one member's results would hold more than {Limits.MemberValues / 2} numbers",
                "Under [output], raise 'every', or list fewer 'profiles' or 'series'."
            );
        }
        Output = new OutputLayout(Grid, Program);
        Coefficients = new Coefficients(study, Program);
        meshes = new DiscreteCache(Coefficients);
        chooser = new MeshChooser(Coefficients);
        fixedStep = Grid.FixedStepsPerOutput is null ? null : new FixedStepControl(Coefficients, chooser);
        RefuseImpossibleGrid();
        RefuseProfilesOfPulsedInflow();
    }

    public CheckedStudy Checked { get; }
    public Study Study => Checked.Study;
    public Grid Grid => Study.Grid;

    public CellProgram Program { get; }
    public Coefficients Coefficients { get; }
    public OutputLayout Output { get; }

    /// <summary>A mesh that every member is solved on, or on a finer one.</summary>
    public Mesh CoarsestMesh => fixedStep?.Mesh ?? chooser.Coarsest();

    /// <summary>The mesh on which error control starts a member.</summary>
    public Mesh FirstMesh(double[] parameters)
    {
        var refinement = new Refinement(0);
        Control(hasDouble: true).Start(refinement, parameters);
        return refinement.Mesh;
    }

    /// <summary>
    /// The problem on a mesh, for a device that interleaves so many nodes. Null where the mesh passes the limits.
    /// </summary>
    public DiscreteProblem? Discretise(Mesh mesh, int block) => meshes.Get(mesh, block);

    public IStepControl Control(bool hasDouble) =>
        fixedStep ?? (IStepControl)new ToleranceControl(Coefficients, chooser, hasDouble);

    public Type Cell(NumberType numbers) =>
        cells.GetOrAdd(numbers, _ => new Lazy<Type>(() => CellEmitter.Emit(Program, numbers))).Value;

    /// <summary>Profile nodes take their first value from the inflow at one instant, and a pulse has none.</summary>
    private void RefuseProfilesOfPulsedInflow()
    {
        if (
            Grid.KeepsProfiles
            && Program.Compartments.Find(compartment =>
                Impulses.In(Program.Equations.Inflows[compartment.Symbol.Index]).Count > 0
            )
                is { } pulsed
        )
        {
            throw Grid.Location.Error(
                $"a pulse enters {pulsed.Name} at the start of its axis, so its profile cannot be kept",
                "Write profiles = \"none\" under [output]."
            );
        }
    }

    private void RefuseImpossibleGrid()
    {
        if (
            DiscreteProblem.SurelyPassesLimits(
                Coefficients,
                fixedStep is null ? CoarsestMesh.WithHalfStep() : CoarsestMesh.Refined()
            )
        )
        {
            (Compartment? compartment, double rate) = chooser.Fastest(Study.NewParameters(), unsweptOnly: true);
            throw fixedStep is not null || rate * Grid.Every < CoarsestMesh.StepsPerOutput / 4.0
                ? Grid.Location.Error(
                    "this grid passes the limits on steps and work for one member",
                    "Use a longer step, fewer years or outputs, or a smaller age_max."
                )
                : Grid.Location.Error(
                    $"{compartment!.Name} changes at {Numbers.Show(rate)} a year, "
                        + "which needs more steps than the limits allow",
                    "Rates are per year. "
                        + "Lower that rate, merge so brief a stage into the next, or simulate fewer years."
                );
        }
    }
}
