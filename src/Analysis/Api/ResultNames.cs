using HepBGpu.Core;

namespace HepBGpu;

/// <summary>Finds a name that a caller asks a result for.</summary>
internal static class ResultNames
{
    public static int IndexOf(string name, IEnumerable<string> names)
    {
        List<string> known = [.. names];
        return known.Contains(name)
            ? known.IndexOf(name)
            : throw new ArgumentException($"The result has no '{name}'. {Spelling.Suggest(name, known)}", nameof(name));
    }
}
