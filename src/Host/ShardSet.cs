using HepBGpu.Core;
using HepBGpu.Results;
using HepBGpu.Results.Files;
using HepBGpu.Results.Hdf5;
using HepBGpu.Results.Writers;

namespace HepBGpu;

/// <summary>
/// Every shard of one sweep, once each and in order. Only one file is open at a time, since there may be thousands.
/// </summary>
internal sealed class ShardSet
{
    private const int MostListed = 10;

    private readonly List<Entry> entries;

    private ShardSet(List<Entry> entries) => this.entries = entries;

    public long Members => entries.Sum(entry => entry.Members);

    public static ShardSet Read(IReadOnlyList<string> paths)
    {
        List<Entry> entries =
            paths.Count > 0
                ? [.. paths.Select(Inspect)]
                : throw new InputException(
                    "there are no shards to merge. Give the files that `hepb run --shard` wrote."
                );

        // The odd one out is the one to blame, wherever it stands in the list.
        Entry usual = entries
            .GroupBy(entry => (entry.Origin, entry.Shard.Count, entry.Arrays))
            .MaxBy(group => group.Count())!
            .First();
        Dictionary<int, Entry> found = [];
        foreach (Entry entry in entries)
        {
            if (Difference(entry, usual) is string difference)
            {
                throw new InputException(
                    $"{entry.Path}: this shard does not belong with {usual.Path}: {difference}. "
                        + "Leave it out, or run it again as the others were run."
                );
            }
            if (!found.TryAdd(entry.Shard.Index, entry))
            {
                string other = found[entry.Shard.Index].Path;
                throw new InputException(
                    (
                        other == entry.Path
                            ? $"{other} is given twice"
                            : $"{other} and {entry.Path} are both shard {entry.Shard}"
                    ) + ". Give each shard once."
                );
            }
        }
        RefuseMissing(found, usual.Shard.Count);
        return new ShardSet([.. entries.OrderBy(entry => entry.Shard.Index)]);
    }

    public RunSummary Merge(string path, RunOptions options, CancellationToken cancellation)
    {
        using var output = new PendingFile(
            path,
            options.Overwrite,
            entries.Select(entry => entry.Path),
            entries.Sum(entry => new FileInfo(entry.Path).Length)
        );
        string[] versions = [.. entries.Select(entry => entry.Origin.ProgramVersion).Distinct()];
        if (versions.Length > 1)
        {
            options.Log?.Invoke(
                $"warning: the shards were made by hepb {Location.Printable(string.Join(" and ", versions))}, "
                    + "whose results may differ"
            );
        }
        IEnumerable<string> devices = entries.SelectMany(entry =>
            entry.Device.Split(FinishedFile.DeviceSeparator).Select(device => entry.Origin.Credit(device, versions[0]))
        );
        var summary = new RunSummary(string.Join(FinishedFile.DeviceSeparator, devices.Distinct()));
        using (var writer = new MergedWriter(entries[0].Path, Members, summary.Device, output.Stream))
        {
            foreach (Entry entry in entries)
            {
                using var shard = ResultFile.Open(entry.Path);
                (long first, long end) = Shard.Range(entry.Shard, Members);
                if (
                    Inspect(shard).Origin != entry.Origin
                    || FinishedFile.Scan(shard, summary.Add) != first
                    || shard.Members != end - first
                )
                {
                    throw new InputException(
                        $"{entry.Path}: this should hold members {first} to {end - 1}, "
                            + "but it or another shard has changed since its run. Give the files as hepb wrote them."
                    );
                }
                writer.Append(shard, first, cancellation);
                options.Progress?.Report(end);
            }
        }
        output.Publish();
        return summary;
    }

    private static Entry Inspect(string path)
    {
        if (
            path.EndsWith(".partial", StringComparison.Ordinal)
            || path.EndsWith(".checkpoint", StringComparison.Ordinal)
            || (!File.Exists(path) && File.Exists(path + ".partial"))
        )
        {
            throw new InputException(
                $"{path}: this shard is unfinished. Wait for its run, or repeat its command with --resume."
            );
        }
        using var file = ResultFile.Open(path);
        return Inspect(file);
    }

    private static Entry Inspect(ResultFile file)
    {
        Origin origin = FinishedFile.OriginOf(file);
        string arrays = string.Join(
            '\n',
            file.Arrays.Select(array =>
                $"{array.Name} {array.Type} {string.Join('x', array.Shape.Skip(array.IsByMember ? 1 : 0))}"
            )
        );
        return origin.Shard.Length > 0
            ? new Entry(
                file.Path,
                Shard.Parse(origin.Shard),
                origin with
                {
                    Shard = "",
                },
                arrays,
                file.Members,
                file.Text(AttributeNames.Device) ?? ""
            )
            : throw new InputException(
                $"{file.Path}: this is not a shard, but a whole sweep. "
                    + "Give only the files that `hepb run --shard` wrote."
            );
    }

    private static string? Difference(Entry entry, Entry usual)
    {
        if (entry.Origin.Difference(usual.Origin) is string words)
        {
            return $"it was made {words}";
        }
        if (entry.Shard.Count != usual.Shard.Count)
        {
            return $"its sweep was cut into {entry.Shard.Count} shards, not {usual.Shard.Count}";
        }
        return entry.Arrays != usual.Arrays ? "its datasets differ" : null;
    }

    private static void RefuseMissing(Dictionary<int, Entry> found, int count)
    {
        int[] missing = [.. Enumerable.Range(0, count).Where(index => !found.ContainsKey(index)).Take(MostListed)];
        int more = count - found.Count - missing.Length;
        if (missing.Length > 0)
        {
            string which = missing switch
            {
                [int only] => $"shard {only} of {count} is",
                _ when more > 0 => $"shards {string.Join(", ", missing)} and {more} more of {count} are",
                _ => $"shards {string.Join(", ", missing[..^1])} and {missing[^1]} of {count} are",
            };
            throw new InputException(
                $"{which} missing. Give every shard; "
                    + $"`hepb run` with --shard {missing[0]}/{count} --resume makes or finishes one."
            );
        }
    }

    private sealed record Entry(string Path, Shard Shard, Origin Origin, string Arrays, long Members, string Device);
}
