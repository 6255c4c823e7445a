using HepBGpu.Core;
using HepBGpu.Tables.Cells;
using HepBGpu.Tables.Files;

namespace HepBGpu.Tables.Layouts;

/// <summary>A word or a number that a filter looks for.</summary>
internal sealed record FilterValue(LocatedText Written, double? Number)
{
    private readonly string plain = TableFile.Plain(Written.Text);

    /// <summary>A footnote mark does not make another value of a cell.</summary>
    public static bool AnyMatches(FilterValue[] values, string cell)
    {
        string? word = null;
        foreach (FilterValue value in values)
        {
            bool matches = value.Number is double number
                ? (YearOfDate(cell) ?? PointOf(cell)) == number
                : (word ??= TableFile.Plain(cell)) == value.plain
                    || word.AsSpan().TrimEnd("*†‡ ").SequenceEqual(value.plain);
            if (matches)
            {
                return true;
            }
        }
        return false;
    }

    /// <summary>Eight digits are as likely to be a code.</summary>
    public static double? YearOfDate(string cell) =>
        cell.AsSpan().ContainsAnyExceptInRange('0', '9') && Dates.Years(cell) is [double time, ..]
            ? Math.Floor(time)
            : null;

    private static double? PointOf(string cell) =>
        Band.Parse(cell.TrimStart('-')) is { Kind: BandKind.Point } point
            ? (cell.StartsWith('-') ? -point.From : point.From)
            : null;
}
