using System.Runtime.ExceptionServices;
using HepBGpu.Core;

namespace HepBGpu.Analysis;

/// <summary>Parallel loops whose faults come out as they were thrown.</summary>
internal static class Threads
{
    /// <summary>The count that was asked for, or one for each processor.</summary>
    public static int Count(int? asked) =>
        asked switch
        {
            null => Environment.ProcessorCount,
            >= 1 and <= Limits.Threads and int count => count,
            int count => throw new InputException($"--threads {count}: use from 1 to {Limits.Threads}."),
        };

    public static void For(int count, ParallelOptions parallel, Action<int> body)
    {
        try
        {
            Parallel.For(0, count, parallel, body);
        }
        catch (AggregateException faults)
        {
            ExceptionDispatchInfo.Throw(faults.InnerExceptions[0]);
        }
    }

    public static TResult[] Map<T, TResult>(IReadOnlyList<T> items, ParallelOptions parallel, Func<T, TResult> map)
    {
        var results = new TResult[items.Count];
        For(items.Count, parallel, index => results[index] = map(items[index]));
        return results;
    }

    /// <summary>Works on a few items at once, and gives their results in order, so that sums never differ.</summary>
    public static IEnumerable<TResult> InOrder<T, TResult>(T[] items, int atOnce, Func<T, TResult> work)
    {
        using var turns = new SemaphoreSlim(atOnce);
        Queue<Task<TResult>> running = [];
        bool isOver = false;
        try
        {
            int next = 0;
            while (next < items.Length || running.Count > 0)
            {
                for (; next < items.Length && running.Count < 3 * atOnce; next++)
                {
                    T item = items[next];
                    running.Enqueue(
                        turns
                            .WaitAsync()
                            .ContinueWith(
                                _ =>
                                {
                                    try
                                    {
                                        return Volatile.Read(ref isOver)
                                            ? throw new OperationCanceledException()
                                            : work(item);
                                    }
                                    finally
                                    {
                                        turns.Release();
                                    }
                                },
                                CancellationToken.None,
                                TaskContinuationOptions.LongRunning,
                                TaskScheduler.Default
                            )
                    );
                }
                yield return running.Dequeue().GetAwaiter().GetResult();
            }
        }
        finally
        {
            // Those under way must finish or remove their files.
            Volatile.Write(ref isOver, true);
            Task.WhenAll((IEnumerable<Task>)running)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing)
                .GetAwaiter()
                .GetResult();
        }
    }
}
