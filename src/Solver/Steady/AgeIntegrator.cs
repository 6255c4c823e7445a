using System.Runtime.CompilerServices;
using static HepBGpu.Solver.Steady.Element;

namespace HepBGpu.Solver.Steady;

/// <summary>
/// One member on one mesh. Given the integrals and unstructured compartments, it follows the rest from birth to the
/// last age, and records the equations' derivatives on the way. For one thread.
/// </summary>
internal sealed partial class AgeIntegrator
{
    private readonly double[] inputs;
    private readonly double[] stages;
    private readonly int stride;
    private Subsystem? lastSolved;

    public AgeIntegrator(SteadyProblem problem, double[] parameters, int level, bool vaccinated = true)
    {
        (Problem, Parameters, Level, Vaccinated) = (problem, parameters, level, vaccinated);
        Mesh = problem.Axes.Length == 0 ? [] : problem.Meshes.Create(parameters, level);
        Elements = Array.ConvertAll(problem.Axes, axis => Mesh.Count(element => element.From < axis.Length));
        inputs = new double[problem.FirstVariable + problem.Variables.Count];
        parameters.CopyTo(inputs, 1);
        inputs[problem.VaccinationSlot] = vaccinated ? 1 : 0;
        inputs[problem.ImportsSlot] = 1;
        inputs[problem.ImportsSlot + 1] = 1 / problem.Study.Grid.AgeMax;
        Values[problem.Gain] = 1;
        stride = problem.Compartments.Length;
        stages = new double[(Mesh.Length * Stages + 1) * stride];
        StageValues = Array.ConvertAll(problem.Axes, axis => new StageValues(
            Mesh.Length,
            Math.Max(axis.Along.Length, axis.Jump.Length)
        ));
        Boundary = new double[problem.Boundary.Length];
        Integrals = new double[problem.Variables.Count];
        ClosedPopulations = problem.ClosedPopulations.Of(inputs, parameters);
    }

    public SteadyProblem Problem { get; }
    public double[] Parameters { get; }
    public int Level { get; }
    public bool Vaccinated { get; }

    /// <summary>Whether imported infection is on, as it is at first.</summary>
    public bool Imports
    {
        get => inputs[Problem.ImportsSlot] != 0;
        set => inputs[Problem.ImportsSlot] = value ? 1 : 0;
    }

    public Element[] Mesh { get; }

    /// <summary>By axis: how many of the mesh's elements lie on it.</summary>
    public int[] Elements { get; }
    public ClosedPopulation[] ClosedPopulations { get; }

    /// <summary>By variable. Callers set the global ones.</summary>
    public Span<double> Values => inputs.AsSpan(Problem.FirstVariable);

    /// <summary>By variable: what each integral came to.</summary>
    public double[] Integrals { get; }

    /// <summary>By axis.</summary>
    public StageValues[] StageValues { get; }
    public double[] Boundary { get; }

    /// <summary>Per year; zero unless the compartments are scaled to a total.</summary>
    public double PopulationGrowth => Problem.Growth is int growth ? Values[growth] : 0;

    public double MeanForce => Problem.MeanForces.Sum(variable => Integrals[variable]);

    /// <summary>The compartments as the last run left them; the next run changes them.</summary>
    public Profiles Profiles() => new(Problem, Mesh, Elements, stages, [.. inputs]);

    /// <summary>
    /// Whether a global is some amount of infection, which cannot pass zero. An integral with weights of both signs, as
    /// in a kernel's expansion, may.
    /// </summary>
    public bool IsAmountOfInfection(int variable) =>
        Problem.IsInfected[variable] && Values[variable] > 0 && !(Integrals[variable] < 0);

    /// <summary>The same member and globals on a mesh, not yet run.</summary>
    public AgeIntegrator CopyOn(int level)
    {
        var copy = new AgeIntegrator(Problem, Parameters, level, Vaccinated) { Imports = Imports };
        Values.CopyTo(copy.Values);
        return copy;
    }

    /// <summary>
    /// Follows a subsystem's compartments with the others at zero. False if they have no finite solution.
    /// </summary>
    public bool Run(Subsystem subsystem)
    {
        Problem.Cancellation.ThrowIfCancellationRequested();

        // The last solution is the best guess, unless it leads astray.
        bool solved = (lastSolved == subsystem && Run(subsystem, warm: true)) || Run(subsystem, warm: false);
        lastSolved = solved ? subsystem : null;
        return solved;
    }

    /// <summary>Sets the integrals from the initial state, as a first guess.</summary>
    public void Guess(double scale)
    {
        Values[..Problem.Gain].Clear();
        SetInitial(0, global: true);
        for (int pass = Problem.Variables.Skip(stride).DistinctBy(variable => variable.Depth).Count(); pass > 0; pass--)
        {
            Array.Clear(Integrals);
            for (int axis = 0; axis < StageValues.Length; axis++)
            {
                foreach (Element element in Mesh.AsSpan(0, Elements[axis]))
                {
                    SetInitial(inputs[0] = element.Position(1), global: false);
                    Problem.Axes[axis].Along.Evaluate(inputs, StageValues[axis].Data, 0);
                    AddIntegrals(Problem.Uninfected.Along[axis], StageValues[axis].Data, 0, element.Width);
                }
            }
            Integrals.AsSpan(stride..Problem.Gain).CopyTo(Values[stride..]);
        }

        void SetInitial(double position, bool global)
        {
            for (int index = 0; index < stride; index++)
            {
                int variable = Problem.Compartments[index];
                if (Problem.IsGlobal(variable) == global && !Problem.IsInfected[variable])
                {
                    // A little of everything keeps a ratio from being 0/0.
                    Values[variable] = scale * (Problem.Initial[index].At(Parameters, position) + 1e-6);
                }
            }
        }
    }

    /// <summary>The steady-state equations of a subsystem's globals, after a run.</summary>
    public double[] Residual(Subsystem subsystem)
    {
        double[] residual = new double[Problem.Variables.Count];
        foreach (BlockEntry entry in subsystem.Unstructured.GlobalValues)
        {
            residual[entry.Row] = -Boundary[entry.Output];
        }
        foreach (ClosedPopulation closed in ClosedPopulations)
        {
            residual[closed.Row] = closed.Variables.Sum(variable => Values[variable]) - closed.Size;
        }
        return Array.ConvertAll(subsystem.Globals, variable =>
            Problem.IsIntegral(variable) ? Values[variable] - Integrals[variable] : residual[variable]
        );
    }

    public double[] Series()
    {
        double[] series = new double[Problem.Study.Model.Series.Count];
        Problem.Series(inputs, series, 0);
        return series;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Run(Subsystem subsystem, bool warm)
    {
        Array.Clear(Integrals);
        Problem.Boundary.Evaluate(inputs, Boundary, 0);
        Array.Clear(stages, 0, warm ? stride : stages.Length);
        for (int variable = 0; variable < stride; variable++)
        {
            Values[variable] = Problem.IsGlobal(variable) ? Values[variable] : 0;
        }
        for (int axis = 0; axis < StageValues.Length; axis++)
        {
            int[] locals = subsystem.Locals[axis];
            foreach (BlockEntry entry in subsystem.Inflow[axis].LocalValues)
            {
                stages[locals[entry.Row]] = Boundary[entry.Output];
            }
            var scratch = new Scratch(locals);
            for (int element = 0; element < Elements[axis]; element++)
            {
                for (
                    int point = element * Stages;
                    point < (element + 1) * Stages && (!warm || Mesh[element].Pulses is not null);
                    point++
                )
                {
                    foreach (int variable in locals)
                    {
                        stages[(point + 1) * stride + variable] = stages[point * stride + variable];
                    }
                }
                if (Mesh[element].Pulses is not null)
                {
                    ApplyPulse(axis, subsystem.Jump[axis], element, locals);
                }
                else if (!SolveElement(axis, subsystem.Along[axis], element, scratch))
                {
                    return false;
                }
            }
        }
        return Array.TrueForAll(Integrals, integral => !double.IsNaN(integral)) || subsystem == Problem.Whole;
    }
}
