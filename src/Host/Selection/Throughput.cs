using System.Diagnostics;
using HepBGpu.Host.Batches;
using HepBGpu.Host.Devices;
using HepBGpu.Solver;

namespace HepBGpu.Host.Selection;

/// <summary>Times a device on a sweep's first members.</summary>
internal static class Throughput
{
    /// <summary>Members a second, or null if they were not done within the limit.</summary>
    public static double? Measure(
        TransientProblem problem,
        Device device,
        bool single,
        long members,
        double limitSeconds,
        CancellationToken cancellation
    )
    {
        members = Math.Min(members, problem.Study.Design.Count);
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(TimeSpan.FromSeconds(Math.Min(limitSeconds, 1e6)));
        long started = Stopwatch.GetTimestamp();
        try
        {
            using var ensemble = new Ensemble(problem, [device], single, 0, members, deadline.Token);
            while (ensemble.Next() is not null) { }
            return members / Stopwatch.GetElapsedTime(started).TotalSeconds;
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return null;
        }
    }

    /// <summary>The same for the CPU path, leaving out compilation and the building of meshes.</summary>
    public static double? OfCpu(
        TransientProblem problem,
        CpuDevice cpu,
        bool single,
        double limitSeconds,
        CancellationToken cancellation
    )
    {
        long round = (long)cpu.Workers * cpu.MembersAtOnce(single);
        double? cold = Measure(problem, cpu, single, round, limitSeconds, cancellation);
        return cold is null || round / cold > limitSeconds / 4
            ? cold
            : Measure(problem, cpu, single, round * (round / cold < 0.5 ? 8 : 1), limitSeconds, cancellation) ?? cold;
    }
}
