namespace HepBGpu.Cli.Commands;

/// <summary>Expands <c>*</c> and <c>?</c> in file names, which the shells of Windows leave to each program.</summary>
internal static class Wildcards
{
    /// <summary>A word that matches nothing stays, so that its reader can report it.</summary>
    public static string[] Expand(string[] words) =>
        [.. words.SelectMany(word => Matches(word) is { Length: > 0 } files ? files : [word])];

    private static string[] Matches(string word)
    {
        string pattern = Path.GetFileName(word);
        string folder = word[..^pattern.Length];
        string searched = folder.Length == 0 ? "." : folder;
        return pattern.AsSpan().ContainsAny('*', '?') && !File.Exists(word) && Directory.Exists(searched)
            ?
            [
                .. Directory
                    .EnumerateFiles(searched, pattern, new EnumerationOptions())
                    .Select(file => folder + Path.GetFileName(file))
                    .Order(StringComparer.Ordinal),
            ]
            : [];
    }
}
