using HepBGpu.Core;
using HepBGpu.Host.Devices;
using HepBGpu.Kernels;
using HepBGpu.Kernels.Scheme;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Sweeps;
using HepBGpu.Solver;
using HepBGpu.Solver.Discretisation;

namespace HepBGpu.Host.Batches;

/// <summary>Says why a member failed, after the sweep, so that members that succeed pay nothing for it.</summary>
internal static class FailureCause
{
    /// <summary>The status's advice, or better. Adds to the model's expressions, so no run may be under way.</summary>
    /// <param name="study">The scenario.</param>
    /// <param name="status">How the member failed.</param>
    /// <param name="swept">Its row of the design.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static string Of(Study study, MemberStatus status, double[] swept, CancellationToken cancellation) =>
        status switch
        {
            MemberStatus.NotFinite => NameUndefined(study, swept, cancellation) ?? StatusText.Advice(status),

            // The steps may dwindle to nothing before a value that is bound for infinity gets there.
            MemberStatus.NotConverged when NameUndefined(study, swept, cancellation) is string cause => cause,
            _ => StatusText.Advice(status),
        };

    /// <summary>The same for a member by its number.</summary>
    public static string Of(Study study, MemberStatus status, long member, CancellationToken cancellation) =>
        Of(study, status, study.Design.Rows(member).First(), cancellation);

    private static string? NameUndefined(Study study, double[] swept, CancellationToken cancellation)
    {
        double[] parameters = study.NewParameters();
        swept.CopyTo(parameters, 0);
        try
        {
            var search = new UndefinedValue(study with { Design = new OneRow(study.Design, swept) });
            DiscreteProblem discrete = search.Problem.OnLevel(0);
            if (!search.Problem.CanStart(parameters) || discrete.MeshOf(parameters) is not MemberMesh mesh)
            {
                return null;
            }
            var member = new RawMember(discrete, parameters, mesh);
            using var device = new CpuDevice(threads: 1);
            using IRunner runner = device.CreateRunner(search.Problem, single: false);
            runner.Run(discrete.Plan([mesh]), member, cancellation);
            return search.Describe(member.Series) is string cause ? Location.Printable(cause) : null;
        }
        catch (InputException)
        {
            // With its probes the model passes a limit, which is no fault of the user's.
            return null;
        }
    }

    private sealed class OneRow(Design design, double[] row) : Design(design.Names, 1)
    {
        public override IEnumerable<double[]> Rows(long first) => first == 0 ? [row] : [];
    }

    /// <summary>Keeps what the kernel wrote, however it ended.</summary>
    private sealed class RawMember(DiscreteProblem discrete, double[] parameters, MemberMesh mesh) : IMemberRecords
    {
        public int Count => 1;
        public double[] Series { get; private set; } = [];

        public void WriteInput(int member, Span<double> input) => discrete.WriteInput(parameters, mesh, false, input);

        public void ReadOutput(int member, ReadOnlySpan<double> output) => Series = [.. output[MemberOutput.Series..]];
    }
}
