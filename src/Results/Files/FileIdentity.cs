namespace HepBGpu.Results.Files;

/// <summary>Tells whether two full paths name one file, through linked folders and where case is ignored.</summary>
internal static class FileIdentity
{
    private static readonly EnumerationOptions Everything = new() { AttributesToSkip = 0 };

    public static bool Same(string one, string other) =>
        one == other || (File.Exists(one) && File.Exists(other) && SameButForCase(Unlinked(one), Unlinked(other)));

    private static string Unlinked(string path)
    {
        if (Path.GetDirectoryName(path) is not string folder)
        {
            return path;
        }
        var entry = new FileInfo(Path.Combine(Unlinked(folder), Path.GetFileName(path)));
        return entry.LinkTarget is string target
            ? Unlinked(Path.GetFullPath(target, entry.DirectoryName!))
            : entry.FullName;
    }

    /// <summary>Any system may have folders of either kind. One that minds case lists both spellings.</summary>
    private static bool SameButForCase(string one, string other)
    {
        if (one == other || !one.Equals(other, StringComparison.OrdinalIgnoreCase))
        {
            return one == other;
        }
        if (Path.GetDirectoryName(one) is not string folder)
        {
            return true;
        }
        (string name, string otherName) = (Path.GetFileName(one), Path.GetFileName(other));
        return SameButForCase(folder, Path.GetDirectoryName(other)!)
            && Directory
                .EnumerateFileSystemEntries(folder, "*", Everything)
                .Select(Path.GetFileName)
                .Count(listed => listed == name || listed == otherName) < 2;
    }
}
