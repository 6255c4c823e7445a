using System.Collections.Concurrent;
using HepBGpu.Core;

namespace HepBGpu.Tables.Files;

/// <summary>
/// Holds tables in memory, for many scenarios that each take a few rows of the same files. Safe to share between
/// threads.
/// </summary>
internal sealed class TableCache
{
    private readonly ConcurrentDictionary<(string Path, string? Sheet), Lazy<TableFile>> tables = new();

    /// <inheritdoc cref="TableFile.Open"/>
    public TableFile Open(string path, LocatedText name, LocatedText? sheet) =>
        tables
            .GetOrAdd((Path.GetFullPath(path), sheet?.Text), _ => new Lazy<TableFile>(() =>
                Held.Of(TableFile.Open(path, name, sheet))
            ))
            .Value with
        {
            Name = name,
        };

    private sealed record Held(string Path, char Separator, TableRow[] All) : TableFile(Path, Separator)
    {
        public static Held Of(TableFile file) =>
            new(file.Path, file.Separator, [.. file.RowsAndComments()]) { Name = file.Name, Hash = file.Hash };

        public override IEnumerable<TableRow> RowsAndComments() => All;
    }
}
