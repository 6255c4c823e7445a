using System.Diagnostics;
using System.Runtime.ExceptionServices;
using HepBGpu.Host.Devices;
using HepBGpu.Solver;

namespace HepBGpu.Host.Batches;

/// <summary>
/// Issues batches to the devices' workers, and hands them back in order. Only a few batches exist at once.
/// </summary>
internal sealed class Ensemble : IDisposable
{
    /// <summary>Long enough to make each write worth while, short enough for progress to move.</summary>
    private const double BatchSeconds = 0.25;

    // A member may wait for others to fill its vector, but every batch behind it waits too, and is lost in a crash.
    private const int MostOpenBatches = 8;
    private const double LongestWaitSeconds = 4;
    private const int StackBytes = 16 << 20;

    private readonly TransientProblem problem;
    private readonly IEnumerator<double[]> rows;
    private readonly long end;
    private readonly List<Thread> workers = [];
    private readonly Dictionary<long, Batch> open = [];
    private readonly Dictionary<long, Batch> finished = [];
    private readonly CancellationTokenSource stop;
    private readonly object gate = new();
    private long issued;
    private long collected;
    private long bytesHeld;
    private ExceptionDispatchInfo? fault;

    /// <summary>Starts work on the members from <paramref name="first"/> up to <paramref name="end"/>.</summary>
    public Ensemble(
        TransientProblem problem,
        IReadOnlyList<Device> devices,
        bool single,
        long first,
        long end,
        CancellationToken cancellation
    )
    {
        (this.problem, this.end, issued, collected) = (problem, end, first, first);
        rows = problem.Study.Design.Rows(first).GetEnumerator();
        stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        MostBytesHeld = 4 * devices.Sum(device => device.Workers * device.BatchBytes);
        foreach (Device device in devices)
        {
            long wanted = Math.Min(device.Workers, (end - first - 1) / device.MembersAtOnce(single) + 1);
            workers.AddRange(
                Enumerable
                    .Range(0, (int)wanted)
                    .Select(_ => new Thread(() => Work(device, single), StackBytes) { IsBackground = true })
            );
        }
        workers.ForEach(worker => worker.Start());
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
            while (collected < end)
            {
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
            return null;
        }
    }

    public void Dispose()
    {
        stop.Cancel();
        lock (gate)
        {
            Monitor.PulseAll(gate);
        }
        workers.ForEach(worker => worker.Join());
        rows.Dispose();
        stop.Dispose();
    }

    private void Work(Device device, bool single)
    {
        try
        {
            using var solver = new BatchSolver(problem, device, single, stop.Token);
            int atOnce = device.MembersAtOnce(single);
            double wanted = atOnce;
            while (true)
            {
                long started = Stopwatch.GetTimestamp();
                bool isOverdue = solver.Open is [Batch oldest, _, ..] && oldest.Seconds > LongestWaitSeconds;
                if (
                    !isOverdue
                    && solver.Open.Count < MostOpenBatches
                    && NextBatch(wanted, atOnce, device.BatchBytes, mayWait: solver.Open.Count == 0) is Batch batch
                )
                {
                    solver.Add(batch);
                    wanted = batch.Count * Math.Min(2, BatchSeconds / Stopwatch.GetElapsedTime(started).TotalSeconds);
                }
                else if (solver.Open.Count == 0)
                {
                    return;
                }
                else if (!isOverdue && Volatile.Read(ref issued) == end)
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
                    Monitor.PulseAll(gate);
                }
            }
        }
        catch (Exception caught)
        {
            lock (gate)
            {
                fault ??= ExceptionDispatchInfo.Capture(caught);
                Monitor.PulseAll(gate);
            }
        }
    }

    private Batch? NextBatch(double wanted, int atOnce, long batchBytes, bool mayWait)
    {
        lock (gate)
        {
            while (mayWait && bytesHeld >= MostBytesHeld && !stop.IsCancellationRequested)
            {
                Monitor.Wait(gate);
            }
            if (issued == end || bytesHeld >= MostBytesHeld || fault is not null || stop.IsCancellationRequested)
            {
                return null;
            }

            // Batches shrink towards the end, so that the workers finish together.
            double share = (end - issued) / (2.0 * workers.Count);
            long count = Math.Max(1, (long)Math.Ceiling(Math.Min(wanted, share) / atOnce)) * atOnce;
            long fitting = Math.Max(1, batchBytes / MemberBytes);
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
