using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Checks;
using HepBGpu.Solver.Steady;

namespace HepBGpu.Analysis.States;

/// <summary>A member's swept values, and what was worked out for it or why nothing was.</summary>
internal sealed record Analysed<T>(double[] Swept, MemberStatus Status, T? Result);

/// <summary>Works something out for every member of a sweep, on all threads, a few at a time.</summary>
internal static class SweepAnalysis
{
    private const double BatchSeconds = 0.5;
    private const int LargestBatch = 8192;

    /// <summary>Batches in the members' order.</summary>
    public static IEnumerable<Analysed<T>[]> Run<T>(
        Study study,
        Func<double[], T> analyse,
        ParallelOptions parallel
    )
    {
        CheckedStudy ranges = CheckedStudy.Of(study);
        using IEnumerator<double[]> rows = study.Design.Rows(0).GetEnumerator();
        int threads =
            parallel.MaxDegreeOfParallelism > 0 ? parallel.MaxDegreeOfParallelism : Environment.ProcessorCount;
        long first = 0;
        long size = 4 * threads;
        while (first < study.Design.Count)
        {
            long started = System.Diagnostics.Stopwatch.GetTimestamp();
            var batch = new Analysed<T>[Math.Min(size, study.Design.Count - first)];
            double[][] swept = Array.ConvertAll(batch, _ =>
                rows.MoveNext() ? [.. rows.Current] : Array.Empty<double>()
            );

            Threads.For(batch.Length, parallel, member => batch[member] = One(first + member, swept[member]));
            first += batch.Length;
            size =
                System.Diagnostics.Stopwatch.GetElapsedTime(started).TotalSeconds < BatchSeconds
                    ? Math.Min(2 * size, LargestBatch)
                    : size;
            yield return batch;
        }

        Analysed<T> One(long member, double[] swept)
        {
            double[] parameters = study.NewParameters();
            swept.CopyTo(parameters, 0);
            try
            {
                return ranges.Allows(member, parameters)
                    ? new(swept, MemberStatus.Ok, analyse(parameters))
                    : new(swept, MemberStatus.OutOfRange, default);
            }
            catch (NoSteadyStateException)
            {
                return new(swept, MemberStatus.NoEquilibrium, default);
            }
        }
    }
}
