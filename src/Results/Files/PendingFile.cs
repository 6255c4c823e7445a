using Microsoft.Win32.SafeHandles;

namespace HepBGpu.Results.Files;

/// <summary>
/// A file that appears whole or not at all: it is written under another name beside its place, then renamed.
/// </summary>
internal sealed class PendingFile : IDisposable
{
    // Either keeps out other writers. Windows needs leave to rename or delete the file while the lock is held.
    private static readonly FileShare Exclusive = OperatingSystem.IsWindows() ? FileShare.Delete : FileShare.None;

    private readonly OutputPath path;
    private readonly bool overwrite;
    private readonly FileStream stream;
    private bool published;

    /// <param name="path">Where the file belongs.</param>
    /// <param name="overwrite">Whether it may replace a file.</param>
    /// <param name="inputs">Full paths that it may never replace.</param>
    /// <param name="bytes">About how large it will be.</param>
    public PendingFile(string path, bool overwrite, IEnumerable<string> inputs, long bytes = 0)
        : this(new OutputPath(path, inputs), overwrite)
    {
        try
        {
            if (!overwrite && ReadCheckpoint() is not null)
            {
                throw new InputException(
                    $"{path}: a stopped run has a checkpoint under this name. "
                        + "Choose another name, or pass --force to discard it."
                );
            }
            Restart(bytes);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Takes the lock, and leaves what a stopped run wrote as it is.</summary>
    public PendingFile(OutputPath path, bool overwrite)
    {
        (this.path, this.overwrite) = (path, overwrite);
        path.RefuseExisting(overwrite);
        path.RefuseOpen();
        try
        {
            // The lock keeps two runs from writing one output. What a killed run left is not locked.
            stream = new FileStream(
                path.Partial,
                FileMode.OpenOrCreate,
                FileAccess.ReadWrite,
                Exclusive,
                bufferSize: 1 << 16
            );
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"{path.Given}: cannot write the output: "
                    + fault switch
                    {
                        DirectoryNotFoundException => "its folder does not exist. Create it first.",
                        UnauthorizedAccessException => "permission is denied. Choose another folder.",
                        _ when File.Exists(path.Partial) =>
                            "another run is writing it. Wait for that one, or choose another name.",
                        _ => $"{fault.Message} Choose another place.",
                    }
            );
        }
        if (!File.Exists(path.Partial))
        {
            // The other run finished between the opening and the locking, so this is now its output.
            stream.Dispose();
            throw new InputException(
                $"{path.Given}: another run has just written it. Choose another name, or run again."
            );
        }
        IsKept = stream.Length > 0 && File.Exists(path.Checkpoint);
    }

    public Stream Stream => stream;
    public SafeFileHandle Handle => stream.SafeFileHandle;

    /// <summary>Whether the unfinished file and its checkpoint stay, if it is not published.</summary>
    public bool IsKept { get; set; }

    /// <summary>What a stopped run left, if it finished any members.</summary>
    public Checkpoint? ReadCheckpoint() => IsKept ? Checkpoint.Read(path.Checkpoint) : null;

    /// <summary>Discards what a stopped run left, if the disk will then have room for this many bytes.</summary>
    public void Restart(long bytes)
    {
        // The unfinished file is sparse, so the space that it will give back is only known once it is gone.
        path.RefuseTooLarge(bytes - stream.Length);
        if (!Checkpoint.Delete(path.Checkpoint))
        {
            throw Checkpoint.Busy(path.Checkpoint);
        }
        IsKept = false;
        stream.SetLength(0);
        path.RefuseTooLarge(bytes);
    }

    public void Publish()
    {
        stream.Flush(flushToDisk: true);
        if (!overwrite && File.Exists(path.Full))
        {
            published = true;
            throw new InputException(
                $"{path.Given}: this file appeared during the run, and is left as it is. "
                    + $"The new output is complete in {path.Partial}; rename it."
            );
        }
        bool moved = BusyFile.Try(() => File.Move(path.Partial, path.Full, overwrite: true));
        published = true;
        if (!moved)
        {
            throw new InputException(
                $"{path.Given}: cannot replace the file, since another program has opened it. "
                    + $"The new output is complete in {path.Partial}; close the old one, and rename it."
            );
        }
        Checkpoint.Delete(path.Checkpoint);
    }

    public void Dispose()
    {
        if (!published && !IsKept)
        {
            Checkpoint.Delete(path.Checkpoint);
            File.Delete(path.Partial);
        }
        Close();
    }

    private void Close()
    {
        try
        {
            stream.Dispose();
        }
        catch (IOException) when (!published)
        {
            // The disk is full, which the caller is already reporting.
        }
    }
}
