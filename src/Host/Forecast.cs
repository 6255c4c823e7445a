using HepBGpu.Host.Devices;
using HepBGpu.Host.Selection;
using HepBGpu.Results.Writers;
using HepBGpu.Solver;

namespace HepBGpu;

/// <summary>What a job is likely to cost on the CPU, from a short trial of its first members.</summary>
internal sealed record Forecast(double Seconds, bool IsLowerBound, long MemoryBytes, long FileBytes)
{
    private const double LongestTrial = 3;

    public static Forecast Of(Scenario scenario, int? threads, bool single, CancellationToken cancellation)
{
Job job = scenario.Job;
        using var cpu = new CpuDevice(threads);
        long members = job.Study.Design.Count;
        double? pace = Pace.OfCpu(job, cpu, single, LongestTrial, cancellation);
        double rounds = Math.Ceiling((double)members / (cpu.Workers * cpu.Quantum(single)));

        // The trial has already built the meshes and workspaces; batches in flight come on top.
        long batches = Math.Min(members * job.Output.Length * sizeof(double), 4 * cpu.Workers * cpu.BatchBytes);
        return new Forecast(members / pace ?? rounds * LongestTrial, pace is null, Environment.WorkingSet + 2 * batches, ResultWriter.Bytes(scenario.Schema(single, shard: null), members));
    }
}
