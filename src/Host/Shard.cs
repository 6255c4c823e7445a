using System.Globalization;
using HepBGpu.Core;

namespace HepBGpu;

/// <summary>One of the nearly equal runs of consecutive members into which a sweep is cut.</summary>
public sealed class Shard
{
    /// <summary>Names a shard.</summary>
    /// <param name="index">Which one, from zero.</param>
    /// <param name="count">How many there are.</param>
    /// <exception cref="InputException">There is no such shard.</exception>
    public Shard(int index, int count) =>
        (Index, Count) =
            index >= 0 && index < count
                ? (index, count)
                : throw new InputException(
                    $"there is no shard {index}/{count}. "
                        + (
                            count > 0
                                ? $"Shards count from 0, so these are 0/{count} to {count - 1}/{count}."
                                : "Use at least one shard."
                        )
                );

    /// <summary>Which one this is, from zero.</summary>
    public int Index { get; }

    /// <summary>How many there are.</summary>
    public int Count { get; }

    /// <summary>As <c>--shard</c> spells it, such as <c>0/8</c>.</summary>
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Index}/{Count}");

    internal static Shard Parse(string text) =>
        text.Split('/') is [string first, string second]
        && int.TryParse(first, CultureInfo.InvariantCulture, out int index)
        && int.TryParse(second, CultureInfo.InvariantCulture, out int count)
            ? new Shard(index, count)
            : throw new InputException(
                $"'{Location.Printable(text)}' is not a shard. Write I/N, as in --shard 0/8 for the first of eight."
            );

    /// <summary>The first member of a shard, and the one after its last. No shard means the whole sweep.</summary>
    internal static (long First, long End) Range(Shard? shard, long members)
    {
        if (shard is null)
        {
            return (0, members);
        }
        return shard.Count <= members
            ? (shard.Start(shard.Index, members), shard.Start(shard.Index + 1, members))
            : throw new InputException(
                $"{shard.Count} shards are more than the sweep has members. Use at most {members}."
            );
    }

    private long Start(int index, long members) => (long)((Int128)members * index / Count);
}
