using System.Globalization;
using HepBGpu.Core;

namespace HepBGpu.Analysis.Summaries;

/// <summary>Members by their numbers, written as in <c>3,10-19</c>.</summary>
internal sealed class MemberFilter(string text)
{
    private readonly (long First, long Last)[] ranges = Array.ConvertAll(
        text.Split(',', StringSplitOptions.TrimEntries),
        Range
    );

    public bool Contains(long member)
    {
        foreach ((long first, long last) in ranges)
        {
            if (first <= member && member <= last)
            {
                return true;
            }
        }
        return false;
    }

    private static (long, long) Range(string item) =>
        item.Split('-') is { Length: <= 2 } ends
        && long.TryParse(ends[0], CultureInfo.InvariantCulture, out long first)
        && long.TryParse(ends[^1], CultureInfo.InvariantCulture, out long last)
        && first <= last
            ? (first, last)
            : throw new InputException(
                $"--members: '{Location.Printable(item)}' is not a number or a rising range. "
                    + "Write, for example, 3,10-19."
            );
}
