using HepBGpu.Results.Files;

namespace HepBGpu.Cli.Pages;

/// <summary>Pending files under one folder. Those that are not published leave nothing behind.</summary>
internal sealed class PendingFolder(string folder, bool overwrite) : IDisposable
{
    private readonly List<PendingFile> files = [];

    public string this[string name] => Path.Combine(folder, name);

    public PendingFile Claim(string name)
    {
        if (string.IsNullOrWhiteSpace(folder))
        {
            throw new InputException("The output needs a folder's name, such as -o papers.");
        }
        string parent = Path.GetDirectoryName(this[name])!;
        try
        {
            Directory.CreateDirectory(parent);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"{parent}: cannot make this folder: "
                    + $"{(File.Exists(parent) ? "it is a file." : fault.Message)} Choose another."
            );
        }
        files.Add(new PendingFile(this[name], overwrite, []));
        return files[^1];
    }

    public void Dispose() => files.ForEach(file => file.Dispose());
}
