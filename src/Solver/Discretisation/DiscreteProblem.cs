using System.Runtime.InteropServices;
using HepBGpu.Core;
using HepBGpu.Kernels;
using HepBGpu.Kernels.Scheme;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Lowering;
using HepBGpu.Scenarios;

namespace HepBGpu.Solver.Discretisation;

/// <summary>
/// A problem on one level: the numbers that its members share, and each member's input. Safe to share between threads.
/// </summary>
internal sealed class DiscreteProblem
{
    /// <summary>
    /// A cohort is begun after so many steps, if they are so short that more cohorts than this would fit the axis.
    /// </summary>
    private const int CohortSteps = 11,
        CohortsOfAxis = 6;

    private readonly Coefficients coefficients;
    private readonly Grid grid;
    private readonly MemberEdges[] edges = new MemberEdges[2];
    private readonly SharedNumbers shared;
    private readonly Layout layout;
    private readonly bool sharesSchedule;
    private readonly double cohortShare;
    private MemberMesh? last;

    public DiscreteProblem(Coefficients coefficients, Level level, int outputLength)
    {
        (this.coefficients, Level, grid) = (coefficients, level, coefficients.Study.Grid);

        // The same on every level, so that cohorts narrow as the steps do.
        cohortShare = Math.Min(1, Level.Of(grid, 0).Fineness);
        List<double> numbers = [.. coefficients.Shared];
        layout = coefficients.Layout;
        layout.OutputLength = MemberOutput.Series + outputLength;
        Share(0, ref layout.Age, numbers);
        Share(1, ref layout.Tau, numbers);
        shared = new SharedNumbers([.. numbers]);
        sharesSchedule =
            !coefficients.Fronts.AreSwept
            && !coefficients.Arrivals.AreSwept
            && coefficients.InTime.Jumps.Breaks.AreAllShared
            && Array.TrueForAll(coefficients.Axes, axis => axis.InRates.Breaks.AreAllShared);
    }

    public Level Level { get; }

    /// <summary>Null where the member would pass the limits on memory and work.</summary>
    public MemberMesh? MeshOf(double[] parameters)
    {
        MemberMesh? earlier = sharesSchedule ? last : null;
        PulseGroups pulses = earlier?.Pulses
            ?? new(grid, coefficients.Program.Pulses, coefficients.PulseMoments, parameters);
        Schedule? schedule = earlier?.Schedule;
        bool isFollowed = earlier?.FollowsAllFronts ?? false;
        if (schedule is null)
        {
            List<Release> releases = [];
            isFollowed = coefficients.Fronts.Add(releases, parameters, Level, edges);
            double[] breaks = coefficients.InTime.Jumps.Breaks.Of(parameters);
            isFollowed &= coefficients.Arrivals.AddEchoes(releases, ref breaks, parameters);
            schedule = new Schedule(
                grid,
                coefficients.InTime,
                breaks,
                pulses.Dates,
                coefficients.Receivers,
                releases,
                coefficients.Arrivals.Counted(releases, parameters),
                // Two levels that took the same steps would agree whatever their error.
                coefficients.InTime.HasSeasons && Level.Step is null
                    ? Level.Index + 1
                    : 1
            );
        }
        double longest = Level.Step
            ?? Math.Min(Math.Min(coefficients.Length, grid.Years) / 4, 3 * coefficients.InTime.Scale(parameters))
                / Level.Fineness;
        var mesh = new MemberMesh(
            pulses,
            [edges[0].Of(parameters, pulses.Positions[0]), edges[1].Of(parameters, pulses.Positions[1])],
            [edges[0].Sources(parameters), edges[1].Sources(parameters)],
            schedule,
            isFollowed,
            longest,
            coefficients.Receivers,
            Level.Cohorts
        );
        last ??= mesh;
        double values =
            (double)mesh.Capacity[0] * layout.Age.ElementLength + (double)mesh.Capacity[1] * layout.Tau.ElementLength;
        double work = Updates(mesh.Planned) * mesh.Steps(grid.Years, mesh.Planned);
        return values <= Limits.MemberValues && work <= Limits.Work ? mesh : null;
    }

    /// <summary>With room for each of some members.</summary>
    public KernelPlan Plan(IEnumerable<MemberMesh> meshes)
    {
        Layout sized = layout;
        foreach (MemberMesh mesh in meshes)
        {
            sized.Age.Capacity = Math.Max(sized.Age.Capacity, mesh.Capacity[0]);
            sized.Tau.Capacity = Math.Max(sized.Tau.Capacity, mesh.Capacity[1]);
            int given = coefficients.Start is null
                ? 0
                : layout.Unstructured
                    + Element.Nodes
                        * (mesh.Capacity[0] * layout.Age.Compartments + mesh.Capacity[1] * layout.Tau.Compartments);
            int length =
                MemberInput.Parameters
                + layout.Parameters
                + mesh.Edges[0].Length
                + mesh.Edges[1].Length
                + mesh.Sources[0].Length
                + mesh.Sources[1].Length
                + mesh.Schedule.Entries.Length
                + given;
            sized.InputLength = Math.Max(sized.InputLength, length);
        }
        sized.Tau.Elements = sized.Age.Elements + sized.Age.Capacity * sized.Age.ElementLength;
        sized.WorkspaceLength = sized.Tau.Elements + sized.Tau.Capacity * sized.Tau.ElementLength;
        return new KernelPlan(sized, shared);
    }

    public void WriteInput(double[] parameters, MemberMesh mesh, bool single, Span<double> input)
    {
        double residual = Math.Max(Level.Residual, single ? 1e-6 : 0);
        double first = 4 * Level.Step ?? Math.Min(0.25, grid.Every);
        input[MemberInput.Tolerance] = Math.Max(Level.StepError, single ? 1e-6 : 0);
        input[MemberInput.Residual] = residual;
        input[MemberInput.Correction] = 60 * Math.Pow(residual, 0.75);
        input[MemberInput.LongestStep] = mesh.LongestStep;
        input[MemberInput.FirstStep] = first;

        // Where the state switches a rate on and off for good, no step is short enough to pass.
        input[MemberInput.ShortestStep] = coefficients.HasStateSwitch ? first / (16 * Math.Pow(Level.Fineness, 4)) : 0;
        input[MemberInput.MostAttempts] = Math.Min(
            Math.Min(Limits.Steps, 2 * Limits.Work / Updates(mesh.Planned)),
            Level.Fineness * (5000 + 200 * grid.Years) + 16 * mesh.Steps(grid.Years, mesh.Capacity)
        );
        input[MemberInput.CohortSteps] = CohortSteps * cohortShare;
        input[MemberInput.CohortYears] = coefficients.Length / (CohortsOfAxis * Level.Fineness);
        input[MemberInput.BreakYears] = coefficients.Length / CohortsOfAxis;
        input[MemberInput.Cohorts] = Level.Cohorts;
        parameters.CopyTo(input[MemberInput.Parameters..]);
        int end = Append(mesh.Pulses.Groups, input, MemberInput.Parameters + parameters.Length);
        for (int axis = 0; axis < 2; axis++)
        {
            input[MemberInput.Edges + axis] = end;
            input[MemberInput.Sources + axis] = end = Append(mesh.Edges[axis], input, end);
            end = Append(mesh.Sources[axis], input, end);
        }
        input[MemberInput.Schedule] = end;
        input[MemberInput.Given] = end = Append(mesh.Schedule.Entries, input, end);
        if (coefficients.Start is not null)
        {
            WriteGiven(parameters, mesh, input[end..]);
        }
    }

    private static int Append(double[] values, Span<double> input, int end)
    {
        values.CopyTo(input[end..]);
        return end + values.Length;
    }

    /// <summary>Of a compartment on an element, in one step.</summary>
    private double Updates(int[] elements) =>
        1.0 + elements[0] * layout.Age.Compartments + elements[1] * layout.Tau.Compartments;

    private void WriteGiven(double[] parameters, MemberMesh mesh, Span<double> given)
    {
        given.Clear();
        CellProgram program = coefficients.Program;
        List<Func<double, double>> ProfilesOf(IEnumerable<Models.Binding.Compartment> compartments) =>
            [
                .. compartments
                    .Select(compartment => coefficients.Start!.Profile(compartment, parameters))
                    .OfType<Func<double, double>>(),
            ];
        int end = 0;
        foreach (Func<double, double> value in ProfilesOf(program.Compartments.Take(program.Unstructured)))
        {
            given[end++] = value(0);
        }
        for (int axis = 0; axis < 2; axis++)
        {
            double[] positions = mesh.Positions(axis);
            var fit = new CubicFit(positions, coefficients.Start!.Edges(parameters));
            List<Func<double, double>> profiles = ProfilesOf(program.Axes[axis].Compartments);
            int spacing = profiles.Count * Element.Nodes;
            for (int index = 0; index < profiles.Count; index++)
            {
                fit.Add([.. fit.Points.Select(profiles[index])], given[(end + index * Element.Nodes)..], spacing);
            }
            end += (positions.Length - 1) * spacing;
        }
    }

    private void Share(int index, ref AxisLayout axis, List<double> numbers)
    {
        AxisFeatures features = coefficients.Axes[index];
        double[] parameters = coefficients.Study.NewParameters();
        double[] mesh = features.Program.IsUsed ? SharedMesh.Of(coefficients.Study, features, Level) : [];
        edges[index] = new MemberEdges(features, mesh, Level, grid.Start, parameters);
        int intervals = Math.Max(0, mesh.Length - 1);
        axis.Mesh = numbers.Count;
        numbers.AddRange([intervals, .. mesh]);
        var fit = new CubicFit(mesh, [.. CubicFit.Cuts(features.Length, 32, 16, features.InRates.Knots)]);
        double[] values = new double[fit.Points.Length];
        axis.StillCubics = Fit(ColumnKind.SharedStill, [grid.Start]);
        axis.StepwiseCubics = Fit(ColumnKind.SharedStepwise, coefficients.InTime.RowTimes);

        int Fit(ColumnKind kind, double[] times)
        {
            List<Expr> columns = features.Program.Columns[(int)kind];
            int first = numbers.Count;
            int spacing = columns.Count * Element.Nodes;
            CollectionsMarshal.SetCount(numbers, first + times.Length * intervals * spacing);
            CollectionsMarshal.AsSpan(numbers)[first..].Clear();
            for (int column = 0; column < columns.Count; column++)
            {
                var formula = new Formula(columns[column]);
                for (int row = 0; row < times.Length; row++)
                {
                    formula.Sample(parameters, fit.Points, times.AsSpan(row, 1), values);
                    fit.Add(
                        values,
                        CollectionsMarshal.AsSpan(numbers)[
                            (first + row * intervals * spacing + column * Element.Nodes)..
                        ],
                        spacing
                    );
                }
            }
            return first;
        }
    }
}
