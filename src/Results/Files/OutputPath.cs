namespace HepBGpu.Results.Files;

/// <summary>Where an output may go, and the names that it has beside that place while it is written.</summary>
internal sealed class OutputPath
{
    /// <param name="given">The path as the user gave it.</param>
    /// <param name="inputs">Full paths that it may never replace.</param>
    public OutputPath(string given, IEnumerable<string> inputs)
    {
        (Given, Full) = (given, Resolve(given));
        string[] written = [Full, Partial, Checkpoint];
        if (inputs.Select(Resolve).Any(input => written.Any(name => FileIdentity.Same(input, name))))
        {
            throw new InputException($"{given}: this is one of the inputs. Write the output to another file.");
        }
        if (
            Directory.Exists(Full)
            || Path.EndsInDirectorySeparator(Full)
            || (OperatingSystem.IsWindows() && Full.StartsWith(@"\\.\", StringComparison.Ordinal))
            || (
                Full.StartsWith("/dev/", StringComparison.Ordinal)
                && !Full.StartsWith("/dev/shm/", StringComparison.Ordinal)
            )
        )
        {
            throw new InputException($"{Full}: this is a folder or a device. Give the name of a file, such as out.h5.");
        }

        // Windows would take what follows a colon for a hidden stream of another file.
        if (Path.GetFileName(Full).IndexOfAny(Path.GetInvalidFileNameChars()) >= 0)
        {
            throw new InputException(
                $"{given}: on Windows a file's name cannot have any of < > : \" | ? *. Choose another name."
            );
        }
    }

    public string Given { get; }
    public string Full { get; }
    public string Partial => Full + ".partial";
    public string Checkpoint => Full + ".checkpoint";
    public bool HasCheckpoint => File.Exists(Checkpoint) && File.Exists(Partial);

    public void RefuseExisting(bool overwrite)
    {
        if (File.Exists(Full) && !overwrite)
        {
            throw new InputException(
                $"{Full}: the file exists. "
                    + (
                        HasCheckpoint
                            ? "A stopped run was to replace it: pass --resume --force to go on with that run, "
                                + "or --force alone to start again."
                            : "Choose another name, or pass --force to replace it."
                    )
            );
        }
    }

    /// <summary>Windows cannot replace a file that is open, which is better known before the work than after.</summary>
    public void RefuseOpen()
    {
        if (
            OperatingSystem.IsWindows()
            && File.Exists(Full)
            && !BusyFile.Try(() => File.OpenHandle(Full, FileMode.Open, FileAccess.ReadWrite, FileShare.None).Dispose())
        )
        {
            throw new InputException(
                $"{Given}: cannot replace the file: another program has it open, or it is read-only. "
                    + "Close it there, or choose another name."
            );
        }
    }

    /// <summary>For the rest of an unfinished file. On Windows that is not sparse, and has its room already.</summary>
    public void RefuseTooLargeToFill(long bytes) => RefuseTooLarge(OperatingSystem.IsWindows() ? 0 : bytes);

    public void RefuseTooLarge(long bytes)
    {
        string folder = Path.GetDirectoryName(Full)!;
        if (
            bytes > 1 << 24
            && Directory.Exists(folder)
            && !folder.StartsWith(@"\\", StringComparison.Ordinal)
            && new DriveInfo(folder).AvailableFreeSpace is long free
            && free < bytes
        )
        {
            throw new InputException(
                $"{Full}: the output needs {bytes >> 20} MB more, and the disk has {free >> 20} MB free. "
                    + "Free some space, keep fewer series, outputs or profiles, or write to another disk."
            );
        }
    }

    /// <summary>Follows a link, so that the file it names is the one replaced.</summary>
    private static string Resolve(string path)
    {
        if (path.Length == 0 || path.Contains('\0', StringComparison.Ordinal))
        {
            throw new InputException("The output needs a file name, such as -o out.h5.");
        }
        return new FileInfo(path) is { LinkTarget: not null } link
            ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName
            : Path.GetFullPath(path);
    }
}
