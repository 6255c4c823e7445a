using Fastenshtein;

namespace HepBGpu.Core;

internal static class Spelling
{
    private const int MostListed = 30;

    /// <summary>"Did you mean …?" where a known name is close, and otherwise the list of them.</summary>
    public static string Suggest(string name, IEnumerable<string> known)
    {
        string[] names = [.. known.Distinct()];
        return Closest(name, names) is string closest
            ? $"Did you mean '{closest}'?"
            : $"Use one of: {string.Join(", ", names.Take(MostListed))}{(names.Length > MostListed ? ", ..." : ".")}";
    }

    public static string? Closest(string name, IEnumerable<string> known)
    {
        int allowed = name.Length <= 2 ? name.Length - 1 : Math.Max(name.Length >= 4 ? 2 : 1, name.Length / 3);
        return known
            .Where(candidate => Math.Abs(candidate.Length - name.Length) <= allowed)
            .Select(candidate =>
                (candidate, distance: Levenshtein.Distance(name.ToUpperInvariant(), candidate.ToUpperInvariant()))
            )
            .Where(match =>
                match.distance <= allowed
                || (match.distance == 2 && match.candidate.Order().SequenceEqual(name.Order()))
            )
            .OrderBy(match => match.distance)
            .ThenByDescending(match => match.candidate.Order().SequenceEqual(name.Order()))
            .Select(match => match.candidate)
            .FirstOrDefault();
    }
}
