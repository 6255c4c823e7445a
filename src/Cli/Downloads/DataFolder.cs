using System.Text;
using HepBGpu.Analysis.Countries;
using HepBGpu.Results.Files;

namespace HepBGpu.Cli.Downloads;

internal enum FileState
{
    Missing,

    /// <summary>It was there, and right.</summary>
    Kept,

    /// <summary>Another file is in its place.</summary>
    Differs,
    Fetched,
    Failed,
}

/// <summary>What has become of a file, and why if it failed.</summary>
internal sealed record FileOutcome(PublicFile File, FileState State, string? Reason = null);

/// <summary>The folder that the public files go into. Each appears whole or not at all.</summary>
internal sealed class DataFolder(string folder)
{
    public string CreditsPath => Path.Combine(folder, "hepb-credits.txt");

    /// <summary>Makes the folder too. One that is complete is not written to, so it may be read-only.</summary>
    public void WriteCredits(string text)
    {
        text += "\n`hepb data get` writes this file, and replaces any edit.\n";
        try
        {
            if (!File.Exists(CreditsPath) || File.ReadAllText(CreditsPath) != text)
            {
                Write(CreditsPath, Encoding.UTF8.GetBytes(text), overwrite: true);
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"{folder}: {(File.Exists(folder) ? "this is a file." : fault.Message)} "
                    + "Give -o a folder that you can write to."
            );
        }
    }

    public FileOutcome Inspect(PublicFile file) => Guarded(file, () =>
        {
            string path = Path.Combine(folder, file.Path);
            if (!File.Exists(path))
            {
                return FileState.Missing;
            }
            using FileStream stream = File.OpenRead(path);
            byte[] content = new byte[file.Bytes + 1];
            int length = stream.ReadAtLeast(content, content.Length, throwOnEndOfStream: false);
            return file.Matches(content.AsSpan(0, length)) ? FileState.Kept : FileState.Differs;
        });

    public FileOutcome Save(PublicFile file, byte[] content, bool overwrite) => Guarded(file, () =>
        {
            Write(Path.Combine(folder, file.Path), content, overwrite);
            return FileState.Fetched;
        });

    private static FileOutcome Guarded(PublicFile file, Func<FileState> work)
    {
        try
        {
            return new FileOutcome(file, work());
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or InputException)
        {
            return new FileOutcome(file, FileState.Failed, fault.Message.TrimEnd('.'));
        }
    }

    private static void Write(string path, byte[] content, bool overwrite)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        using var pending = new PendingFile(path, overwrite, []);
        pending.Stream.Write(content);
        pending.Publish();
    }
}
