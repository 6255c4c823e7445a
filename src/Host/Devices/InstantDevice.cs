using System.Collections.Concurrent;
using HepBGpu.Kernels;
using HepBGpu.Solver;

namespace HepBGpu.Host.Devices;

/// <summary>
/// Stands for a card that takes no time, to show what the host can feed. It takes every member's input, and answers
/// with what the CPU found for the first member on the first level, so each is done after two levels, as most are.
/// </summary>
internal sealed class InstantDevice(int? threads) : Device
{
    private readonly CpuDevice cpu = new(threads);

    /// <summary>By length, which grows with the level where profiles of an expanded model are kept.</summary>
    private readonly ConcurrentDictionary<int, double[]> answers = new();

    public override string Name => "host limit";
    public override string Description =>
        $"{Workers} thread{(Workers == 1 ? "" : "s")} feeding a device that takes no time";
    public override bool HasDouble => true;
    public override int Workers => cpu.Workers;
    public override long BatchBytes => cpu.BatchBytes;

    public override int MembersAtOnce(bool single) => 256;

    public override IRunner CreateRunner(TransientProblem problem, bool single) => new Runner(this, problem);

    private sealed class Runner(InstantDevice device, TransientProblem problem) : IRunner
    {
        public void Run(KernelPlan plan, IMemberRecords members, CancellationToken cancellation)
        {
            double[] answer = device.answers.GetOrAdd(plan.Layout.OutputLength, _ =>
            {
                var first = new FirstOf(members);
                using IRunner runner = device.cpu.CreateRunner(problem, single: false);
                runner.Run(plan, first, cancellation);
                return first.Output;
            });
            double[] input = new double[plan.Layout.InputLength];
            for (int member = 0; member < members.Count; member++)
            {
                members.WriteInput(member, input);
                members.ReadOutput(member, answer);
            }
        }

        public void Dispose() { }
    }

    private sealed class FirstOf(IMemberRecords members) : IMemberRecords
    {
        public int Count => 1;
        public double[] Output { get; private set; } = [];

        public void WriteInput(int member, Span<double> input) => members.WriteInput(0, input);

        public void ReadOutput(int member, ReadOnlySpan<double> output) => Output = output.ToArray();
    }
}
