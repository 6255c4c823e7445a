using System.Runtime.ExceptionServices;
using Microsoft.Win32.SafeHandles;

namespace HepBGpu.Results.Files;

/// <summary>
/// Keeps a checkpoint up with the results file. It waits for the disk on a thread of its own, and counts a member only
/// once the disk has it, so a power cut cannot leave the count ahead of the rows.
/// </summary>
internal sealed class CheckpointWriter : IDisposable
{
    private readonly string path;
    private readonly SafeFileHandle results;
    private readonly long total;
    private readonly Thread thread;
    private readonly ManualResetEventSlim stopping = new();
    private volatile ExceptionDispatchInfo? fault;
    private long written;

    public CheckpointWriter(string path, SafeFileHandle results, Checkpoint start, long total, TimeSpan interval)
    {
        (this.path, this.results, this.total, written, Saved) = (path, results, total, start.Members, start.Members);
        start.Write(path);
        thread = new Thread(() =>
        {
            while (!stopping.Wait(interval))
            {
                Save();
            }
        })
        {
            IsBackground = true,
        };
        thread.Start();
    }

    /// <summary>The count in the checkpoint.</summary>
    public long Saved { get; private set; }

    /// <summary>Notes that this many rows have been handed to the operating system.</summary>
    public void Note(long members)
    {
        fault?.Throw();
        Volatile.Write(ref written, members);
    }

    /// <summary>Stops after the last row, and throws if the disk failed meanwhile.</summary>
    public void Finish()
    {
        Stop();
        fault?.Throw();
    }

    /// <summary>Stops, and saves what an unfinished run has written since the last time.</summary>
    public void Dispose()
    {
        Stop();
        if (written < total)
        {
            Save();
        }
        stopping.Dispose();
    }

    private void Stop()
    {
        stopping.Set();
        thread.Join();
    }

    private void Save()
    {
        long members = Volatile.Read(ref written);
        try
        {
            // After one failure, the system may report success for rows that it has dropped.
            if (members > Saved && fault is null)
            {
                RandomAccess.FlushToDisk(results);

                // A viewer or a backup that holds the checkpoint delays it, and must not end the run.
                if (BusyFile.Try(() => Checkpoint.Advance(path, members)))
                {
                    Saved = members;
                }
            }
        }
        catch (Exception caught) when (caught is IOException or UnauthorizedAccessException)
        {
            fault = ExceptionDispatchInfo.Capture(caught);
        }
    }
}
