using HepBGpu.Core;
using HepBGpu.Host.Devices;
using HepBGpu.Kernels;
using HepBGpu.Kernels.Scheme;
using HepBGpu.Solver;
using HepBGpu.Solver.Discretisation;

namespace HepBGpu.Host.Selection;

/// <summary>
/// Sets a device against the CPU path on the coarsest level of the sweep's first member, so that a faulty driver cannot
/// pass unseen.
/// </summary>
internal static class DeviceCheck
{
    /// <summary>Several, so that threads which disturb one another show.</summary>
    private const int Copies = 8;
    private const double LeastAllowedInDouble = 1e-9,
        LeastAllowedInSingle = 1e-3;

    /// <summary>What is wrong, or null.</summary>
    public static string? Fault(TransientProblem problem, Device device, bool single, CancellationToken cancellation)
    {
        double[] parameters = problem.Study.NewParameters();
        problem.Study.Design.Rows(0).First().CopyTo(parameters, 0);
        DiscreteProblem discrete = problem.OnLevel(0);
        if (!problem.CanStart(parameters) || discrete.MeshOf(parameters) is not MemberMesh mesh)
        {
            return null;
        }
        using var cpu = new CpuDevice(threads: 1);
        double[] expected = Solve(cpu, 1)[0];
        double[][] actual = Solve(device, Copies);

        // Where the CPU's own solution has failed, there is nothing to agree with.
        double worst = 0;
        int series = expected[MemberOutput.Status] == MemberOutput.Finished ? problem.Study.Series.Count : 0;
        for (int slot = 0; slot < series; slot++)
        {
            int[] indices =
            [
                .. Enumerable
                    .Range(0, Samples.Count(problem.Grid))
                    .Select(output => MemberOutput.Series + output * series + slot)
                    .Where(index => double.IsFinite(expected[index])),
            ];
            double peak = indices.Select(index => Math.Abs(expected[index])).Append(1e-30).Max();
            foreach (double[] copy in actual)
            {
                worst = indices.Aggregate(worst, (most, index) =>
                    Math.Max(most, Math.Abs(copy[index] - expected[index]) / peak)
                );
            }
        }

        // Where the state switches a rate, a last bit may change which steps are taken.
        double allowed = Math.Max(
            single ? LeastAllowedInSingle : LeastAllowedInDouble,
            problem.Program.HasStateSwitch ? 10 * problem.Grid.Tolerance : 0
        );
        return worst <= allowed
            ? null
            : $"it disagrees with the CPU on a small case, by {Numbers.Show(worst)} of the peak";

        double[][] Solve(Device on, int copies)
        {
            var member = new OneMember(discrete, parameters, mesh, single, new double[copies][]);
            using IRunner runner = on.CreateRunner(problem, single);
            runner.Run(discrete.Plan([mesh]), member, cancellation);
            return member.Outputs;
        }
    }

    private sealed record OneMember(
        DiscreteProblem Problem,
        double[] Parameters,
        MemberMesh Mesh,
        bool Single,
        double[][] Outputs
    ) : IMemberRecords
    {
        public int Count => Outputs.Length;

        public void WriteInput(int member, Span<double> input) => Problem.WriteInput(Parameters, Mesh, Single, input);

        public void ReadOutput(int member, ReadOnlySpan<double> output) => Outputs[member] = output.ToArray();
    }
}
