using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Lowering;
using HepBGpu.Scenarios;

namespace HepBGpu.Solver.Discretisation;

/// <summary>What a mesh on one axis must respect, on any level.</summary>
internal sealed class AxisFeatures
{
    private const double Survivors = 0.1;
    private const int SurvivalSamples = 16;

    public AxisFeatures(Study study, CellProgram program, AxisProgram axis)
    {
        Algebra algebra = study.Model.Algebra;
        Varies along = Jumps.Along(axis.Axis);
        (Program, Length) = (axis, study.Grid.Length(axis.Axis));
        List<Expr> columns = axis.AllColumns;
        Initial = axis.Compartments.ConvertAll(compartment => InitialOf(study, compartment));
        InRates = new Jumps(study, [.. columns, .. program.Pulses.All], along);
        Expr[] slopes = [.. axis.Compartments.Select(program.SlopeOf)];
        InSlopes = Locally(pulse => pulse.Has(Varies.Time));
        InFlowRates = Locally(_ => true);
        InInitial = new Jumps(study, Initial, along);
        RateBends = new Bends(study, columns, Length);
        InitialBends = new Bends(study, Initial, Length);

        OwnRates = new OwnRates(algebra, program.Equations, axis.Compartments, study.Grid.Start);
        DiesOut = axis.Compartments.TrueForAll(compartment => Survival(study, compartment) < Survivors);
        IsSwept =
            !InRates.Breaks.AreAllShared
            || !InInitial.Breaks.AreAllShared
            || RateBends.AreSwept
            || InitialBends.AreSwept;

        Jumps Locally(Func<Expr, bool> isLeftOut) =>
            new(study, slopes.Select(slope => algebra.Rewrite(slope, node => node.Op == Op.Integral ? algebra.One
                        : node.Op == Op.Pulse && isLeftOut(node) ? algebra.Zero
                        : null)), along);
    }

    public AxisProgram Program { get; }
    public double Length { get; }

    /// <summary>By compartment.</summary>
    public List<Expr> Initial { get; }

    /// <summary>
    /// Of all that the kernel reads, of the part that acts on the people at each position, and of that without its
    /// pulses.
    /// </summary>
    public Jumps InRates { get; }
    public Jumps InSlopes { get; }
    public Jumps InFlowRates { get; }
    public Jumps InInitial { get; }
    public OwnRates OwnRates { get; }
    public Bends RateBends { get; }
    public Bends InitialBends { get; }

    /// <summary>Whether members differ in where they jump or bend.</summary>
    public bool IsSwept { get; }

    /// <summary>Whether so few reach the end of the axis that a smeared front hardly shows as it leaves.</summary>
    public bool DiesOut { get; }

    public static Expr InitialOf(Study study, Compartment compartment) =>
        study.Model.Initial.GetValueOrDefault(compartment, study.Model.Algebra.Zero);

    /// <summary>
    /// Where few reach the end, smearing shows so little that coarse levels need not guard against it.
    /// </summary>
    public bool KeepsCohorts(Level level) =>
        Program.Compartments.Count > 0 && level.Cohorts > 0 && (!DiesOut || level.Fineness > 1.25);

    /// <summary>
    /// The share that lives through the second half of the axis, by the deaths that all members have alike.
    /// </summary>
    private double Survival(Study study, Compartment compartment)
    {
        IEnumerable<Flow> deaths = study.Model.Flows.Where(flow =>
            flow.From == compartment && flow.To is null && !flow.Rate.Has(Varies.State) && !study.IsSwept(flow.Rate)
        );
        var rate = new Formula(study.Model.Algebra.Sum([.. deaths.Select(flow => flow.Rate)]));
        (Grid grid, double[] parameters) = (study.Grid, study.NewParameters());
        double width = Length / 2 / SurvivalSamples;
        double hazard = 0;
        for (double position = (Length + width) / 2; position < Length; position += width)
        {
            hazard +=
                width * Math.Min(rate.At(parameters, position, grid.Start), rate.At(parameters, position, grid.End));
        }
        return Math.Exp(-hazard);
    }
}
