using HepBGpu.Kernels.Scheme;
using HepBGpu.Models.Emission;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Lowering;
using HepBGpu.Scenarios;
using HepBGpu.Solver.Steady;

namespace HepBGpu.Solver.Discretisation;

/// <summary>All that a cell program needs beside its arithmetic, as far as it is the same on every level.</summary>
internal sealed class Coefficients
{
    private readonly List<double> shared = [];
    private readonly FormulaWriter formulas;

    public Coefficients(Study study, CellProgram program, Workspace workspace)
    {
        (Study, Program) = (study, program);
        Axes = Array.ConvertAll(program.Axes, axis => new AxisFeatures(study, program, axis));
        InTime = new TimeFeatures(study, program);
        Fronts = new Fronts(study, program, Axes, Length);
        Arrivals = new Arrivals(study, program, Axes);
        PulseMoments = new Formula(program.Pulses.All.ConvertAll(pulse => pulse[1]));
        Receivers = Array.FindAll([0, 1], axis =>
            program
                .Axes[axis]
                .Compartments.Exists(compartment =>
                    Impulses.In(program.InflowOf(compartment)).Exists(pulse => pulse.Has(Varies.Time))
                )
        );
        Start = InitialEquilibrium.Of(study) is InitialEquilibrium choice ? new StartingState(study, choice) : null;
        IsGiven = [.. program.Compartments.Select(compartment => Start?.Sets(compartment) == true)];
        OwnRates = new OwnRates(study.Model.Algebra, program.Equations, program.Compartments, study.Grid.Start);
        HasStateSwitch = program.HasStateSwitch;

        formulas = new FormulaWriter(workspace, shared);
        Layout layout = workspace.Layout;
        (double[] rows, double[] dense) = Tableau.Build();
        layout.Method = Share(rows);
        layout.Dense = Share(dense);
        layout.FineRule = Share(Gauss.Fine);
        layout.Domain = Share([
            study.Grid.Start,
            Samples.Every(study.Grid),
            study.Grid.AgeEvery,
            study.Grid.TauEvery,
            study.Grid.KeepsMeans ? 1 : 0,
        ]);
        layout.Given = Share(Array.ConvertAll(IsGiven, isGiven => isGiven ? 1.0 : 0));
        layout.Signed = Share([.. program.Compartments.Select(compartment => compartment.IsSigned ? 1.0 : 0)]);
        layout.StepFormula = formulas.Write(program.StepFactors, workspace.StepFactors);
        layout.StageFormula = formulas.Write(program.StageFactors, layout.Results);
        layout.UnstructuredFormula = formulas.Write(
            [
                .. program
                    .Compartments.Take(program.Unstructured)
                    .Select(compartment => AxisFeatures.InitialOf(study, compartment)),
            ],
            layout.Results
        );
        WriteProjections(ref layout.Age, Axes[0], layout.Results);
        WriteProjections(ref layout.Tau, Axes[1], layout.Results);
        layout.ConstantsFormula = formulas.WriteConstants(program.Constants);
        layout.Age.Elements = formulas.End;
        (layout.Samples, layout.SamplesPerOutput) = (Samples.Count(study.Grid), Samples.PerOutput(study.Grid));
        layout.ProfileAges = study.Grid.ProfileAges;
        Layout = layout;
    }

    public Study Study { get; }
    public CellProgram Program { get; }

    /// <summary>Age, then tau.</summary>
    public AxisFeatures[] Axes { get; }
    public TimeFeatures InTime { get; }

    /// <summary>
    /// The length of the longest axis that anything lies on, which sets the pace of steps and cohorts.
    /// </summary>
    public double Length => Axes.Where(axis => axis.Program.IsUsed).DefaultIfEmpty(Axes[0]).Max(axis => axis.Length);
    public OwnRates OwnRates { get; }
    public Fronts Fronts { get; }
    public Arrivals Arrivals { get; }
    public Formula PulseMoments { get; }

    /// <summary>The axes at whose start a pulse in time enters.</summary>
    public int[] Receivers { get; }

    /// <summary>
    /// Set where members start from a steady state, and by compartment, whether that gives its first values.
    /// </summary>
    public StartingState? Start { get; }
    public bool[] IsGiven { get; }
    public bool HasStateSwitch { get; }

    /// <summary>But for what depends on the meshes.</summary>
    public Layout Layout { get; }
    public IReadOnlyList<double> Shared => shared;

    private int Share(double[] numbers)
    {
        shared.AddRange(numbers);
        return shared.Count - numbers.Length;
    }

    private void WriteProjections(ref AxisLayout layout, AxisFeatures axis, int results)
    {
        layout.StillProjection = Write(axis.Program.Columns[(int)ColumnKind.OwnStill], isFrequent: false);
        layout.StepwiseProjection = Write(axis.Program.Columns[(int)ColumnKind.OwnStepwise], isFrequent: true);
        layout.ContinuousProjection = Write(axis.Program.Columns[(int)ColumnKind.Continuous], isFrequent: true);
        layout.InitialProjection = Write(axis.Initial, isFrequent: false);

        // What is fitted again and again is cut only where it must be; the ladder of levels answers for the rest.
        int Write(List<Expr> functions, bool isFrequent)
        {
            bool hasBump = functions.Exists(function => Bends.MayHaveBump(function, Varies.Position));
            bool hasRoot = Expr.Walk(functions)
                .Exists(node => node.Op is Op.Power or Op.Sqrt or Op.Log && node[0].Has(Varies.Position));
            List<double> cuts = CubicFit.Cuts(
                axis.Length,
                hasBump && !isFrequent ? 64 : 1,
                hasRoot ? 12 : 0,
                functions.Count == 0 ? [] : new Jumps(Study, functions, Jumps.Along(axis.Program.Axis)).Knots
            );
            return Share([functions.Count, formulas.Write(functions, results), cuts.Count, .. cuts]);
        }
    }
}
