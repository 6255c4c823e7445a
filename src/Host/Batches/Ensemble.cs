using System.Diagnostics;
using System.Runtime.ExceptionServices;
using HepBGpu.Host.Devices;
using HepBGpu.Kernels.Gpu;
using HepBGpu.Solver;

namespace HepBGpu.Host.Batches;

/// <summary>
/// Issues batches to the devices' workers, and hands them back in order. Only a few batches exist at once.
/// </summary>
internal sealed partial class Ensemble : IDisposable
{
    /// <summary>Long enough to make each write worth while, short enough for progress to move.</summary>
    private const double BatchSeconds = 0.25;

    // A member may wait for others to fill its vector, but every batch behind it waits too, and is lost in a crash.
    private const int MostOpenBatches = 8;
    private const double LongestWaitSeconds = 4;
    private const int StackBytes = 16 << 20;

    private readonly TransientProblem problem;
    private readonly IEnumerator<double[]> rows;
    private readonly DeviceSet devices;
    private readonly bool single;
    private readonly long start;

    /// <summary>What each worker would have, if all had the same.</summary>
    private readonly long evenShare;
    private readonly List<Thread> workers = [];
    private readonly Dictionary<long, Batch> open = [];
    private readonly Dictionary<long, Batch> finished = [];
    private readonly CancellationTokenSource stop;
    private readonly object gate = new();
    private long end;
    private long issued;
    private long collected;
    private long bytesHeld;
    private ExceptionDispatchInfo? fault;

    /// <summary>Starts work on the members from <paramref name="first"/> up to <paramref name="end"/>.</summary>
    public Ensemble(
        TransientProblem problem,
        DeviceSet devices,
        bool single,
        long first,
        long end,
        CancellationToken cancellation
    )
    {
        List<Device> working = devices.Working is [_, ..] some ? some : throw devices.Failure!;
        (this.problem, this.devices, this.single, this.end) = (problem, devices, single, end);
        start = issued = collected = first;
        rows = problem.Study.Design.Rows(first).GetEnumerator();
        stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        MostBytesHeld = 4 * working.Sum(device => device.Workers * device.BatchBytes);
        evenShare = (end - first - 1) / working.Sum(device => device.Workers) + 1;
        lock (gate)
        {
            // In turn, so that a short sweep is not taken by the first device alone.
            for (int index = 0; index < working.Max(device => device.Workers); index++)
            {
                working
                    .FindAll(device =>
                        index < device.Workers && index <= (end - first - 1) / device.MembersAtOnce(single, evenShare)
                    )
                    .ForEach(Start);
            }
        }
    }

    private long MostBytesHeld { get; }
    private long MemberBytes =>
        sizeof(double) * ((long)problem.Output.Length + problem.Study.SweptCount + problem.Study.Series.Count + 32);

    /// <summary>The next batch in the members' order, or null after the last.</summary>
    /// <param name="waiting">Told meanwhile how many later members are solved, and wait for an earlier one.</param>
    public Batch? Next(Action<long>? waiting = null)
    {
        lock (gate)
        {
            while (true)
            {
                while (warnings.TryDequeue(out string? warning))
                {
                    devices.Log?.Invoke(warning);
                }
                if (collected == end)
                {
                    return failure is null ? null : throw failure;
                }
                fault?.Throw();
                stop.Token.ThrowIfCancellationRequested();
                if (finished.Remove(collected, out Batch? batch))
                {
                    open.Remove(collected);
                    collected += batch.Count;
                    bytesHeld -= batch.Count * MemberBytes;
                    Monitor.PulseAll(gate);
                    return batch;
                }
                waiting?.Invoke(open.Values.Sum(later => later.Count - later.Unsolved));
                Monitor.Wait(gate, millisecondsTimeout: 100);
            }
        }
    }

    public void Dispose()
    {
        stop.Cancel();

        // After this no worker starts another.
        lock (gate)
        {
            Monitor.PulseAll(gate);
        }
        workers.ForEach(worker => worker.Join());
        rows.Dispose();
        stop.Dispose();
    }

    private void Start(Device device)
    {
        running[device] = running.GetValueOrDefault(device) + 1;
        workers.Add(new Thread(() => Work(device), StackBytes) { IsBackground = true });
        workers[^1].Start();
    }

    private void Work(Device device)
    {
        List<Batch> batches = [];
        try
        {
            using var solver = new BatchSolver(problem, device, single, evenShare, stop.Token);
            batches = solver.Open;
            Solve(device, solver);
        }
        catch (Exception caught)
        {
            Note(device, caught);
        }
        lock (gate)
        {
            Leave(device, batches);
            Monitor.PulseAll(gate);
        }
    }

    /// <summary>
    /// Apart from <see cref="Work"/>: two locks in a method share a flag, and the optimiser of .NET 10 does not clear
    /// it after one in a catch. Precompiled code then crashes at the second.
    /// </summary>
    private void Note(Device device, Exception caught)
    {
        lock (gate)
        {
            if (device is not CpuDevice && DriverErrors.Explain(caught) is string reason)
            {
                Fail(device, reason, caught);
            }
            else
            {
                fault ??= ExceptionDispatchInfo.Capture(caught);
            }
        }
    }

    private void Solve(Device device, BatchSolver solver)
    {
        int atOnce = device.MembersAtOnce(single, evenShare);
        double wanted = atOnce;
        bool goesOn = true;
        while (goesOn)
        {
            long started = Stopwatch.GetTimestamp();
            bool isOverdue = solver.Open is [Batch oldest, _, ..] && oldest.Seconds > LongestWaitSeconds;
            if (
                !isOverdue
                && solver.Open.Count < MostOpenBatches
                && NextBatch(device, wanted, atOnce, mayWait: solver.Open.Count == 0) is Batch batch
            )
            {
                solver.Add(batch);
                wanted = batch.Count * Math.Min(2, BatchSeconds / Stopwatch.GetElapsedTime(started).TotalSeconds);
            }
            else if (solver.Open.Count == 0)
            {
                return;
            }
            else if (!isOverdue && Volatile.Read(ref issued) == Volatile.Read(ref end))
            {
                solver.RunCoarsest();
            }
            else
            {
                solver.FinishOldest();
            }
            lock (gate)
            {
                solver.TakeFinished().ForEach(done => finished[done.First] = done);
                goesOn = !failed.ContainsKey(device);
                Monitor.PulseAll(gate);
            }
        }
    }

    private Batch? NextBatch(Device device, double wanted, int atOnce, bool mayWait)
    {
        lock (gate)
        {
            bool IsOver() => fault is not null || stop.IsCancellationRequested || failed.ContainsKey(device);
            while (mayWait && bytesHeld >= MostBytesHeld && abandoned.Count == 0 && !IsOver())
            {
                Monitor.Wait(gate);
            }
            if (!IsOver() && HasAbandoned)
            {
                return abandoned.Dequeue();
            }
            if (issued == end || bytesHeld >= MostBytesHeld || IsOver())
            {
                return null;
            }

            // Batches shrink towards the end, so that the workers finish together.
            double share = (end - issued) / (2.0 * workers.Count);
            long count = Math.Max(1, (long)Math.Ceiling(Math.Min(wanted, share) / atOnce)) * atOnce;
            long fitting = Math.Max(1, device.BatchBytes / MemberBytes);
            count = Math.Min(count, fitting < atOnce ? Math.Min(atOnce, 8 * fitting) : fitting / atOnce * atOnce);
            var batch = new Batch(problem, issued, (int)Math.Min(count, end - issued));
            for (int member = 0; member < batch.Count && rows.MoveNext(); member++)
            {
                rows.Current.CopyTo(batch.Parameters(member));
            }
            open[issued] = batch;
            issued += batch.Count;
            bytesHeld += batch.Count * MemberBytes;
            return batch;
        }
    }
}
