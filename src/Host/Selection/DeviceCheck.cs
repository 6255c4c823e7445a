using HepBGpu.Core;
using HepBGpu.Host.Devices;
using HepBGpu.Kernels;
using HepBGpu.Solver;
using HepBGpu.Solver.Discretisation;

namespace HepBGpu.Host.Selection;

/// <summary>
/// Sets a device against the CPU path on the first steps of the sweep's first member, so that a faulty driver cannot
/// pass unseen.
/// </summary>
internal static class DeviceCheck
{
    private const int Steps = 64;

    /// <summary>Several, so that groups which disturb one another show.</summary>
    private const int Copies = 8;
    private const double AllowedInDouble = 1e-9;
    private const double AllowedInSingle = 1e-3;

    /// <summary>What is wrong, or null.</summary>
    public static string? Fault(TransientProblem problem, Device device, bool single, CancellationToken cancellation)
    {
        double[] parameters = problem.Study.NewParameters();
        problem.Study.Design.Rows(0).First().CopyTo(parameters, 0);
        Mesh mesh = problem.FirstMesh(parameters).WithHalfStep().WithHalfStep();
        using var cpu = new CpuDevice(threads: 1);
        if (Solve(cpu, 1) is not [double[] expected] || Solve(device, Copies) is not double[][] actual)
        {
            return null;
        }

        double worst = 0;
        int recorded = problem.Output.Recorded;
        foreach (
            (int slot, double[] copy) in problem.Output.TotalSlots.SelectMany(slot =>
                actual.Select(copy => (slot, copy))
            )
        )
        {
            // From where the CPU's own solution has blown up, there is nothing to agree with.
            int[] indices =
            [
                .. Enumerable
                    .Range(0, expected.Length / recorded)
                    .Select(output => output * recorded + slot)
                    .TakeWhile(index => double.IsFinite(expected[index])),
            ];
            double peak = indices.Select(index => Math.Abs(expected[index])).Append(1e-30).Max();
            worst = indices.Aggregate(worst, (most, index) =>
                Math.Max(most, Math.Abs(copy[index] - expected[index]) / peak)
            );
        }
        double allowed = single ? AllowedInSingle : AllowedInDouble;
        return worst <= allowed
            ? null
            : $"it disagrees with the CPU on a small case, by {Numbers.Show(worst)} of the peak";

        double[][]? Solve(Device on, int copies)
        {
            if (problem.Discretise(mesh, on.Block) is not DiscreteProblem discrete)
            {
                return null;
            }
            int intervals = (int)Math.Min(problem.Grid.Intervals, (Steps - 1) / mesh.StepsPerOutput + 1);
            var member = new OneMember(
                discrete,
                parameters,
                (intervals + 1) * problem.Output.Recorded,
                new double[copies][]
            );
            using IRunner runner = on.CreateRunner(problem, single);
            runner.Run(discrete.Plan.Shortened(intervals * (int)mesh.StepsPerOutput + 1), member, cancellation);
            return member.Series;
        }
    }

    private sealed record OneMember(DiscreteProblem DiscreteProblem, double[] Parameters, int Length, double[][] Series)
        : IMemberRecords
    {
        public int Count => Series.Length;

        public void WriteInput(int member, Span<double> input) => DiscreteProblem.WriteInput(Parameters, input);

        public void ReadOutput(int member, ReadOnlySpan<double> output) => Series[member] = output[..Length].ToArray();
    }
}
