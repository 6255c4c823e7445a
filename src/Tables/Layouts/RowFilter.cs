using HepBGpu.Core;
using HepBGpu.Tables.Cells;
using HepBGpu.Tables.Files;

namespace HepBGpu.Tables.Layouts;

/// <summary>A condition on one column, which a row must meet to be kept.</summary>
/// <param name="Column">The column's name.</param>
/// <param name="Wanted">Where the condition is written, and its text if it is one value.</param>
/// <param name="Accepts">Tests a cell.</param>
internal sealed record RowFilter(LocatedText Column, LocatedText Wanted, Func<string, bool> Accepts)
{
    private const int MostValuesSearched = 5000;

    public static Func<string, bool> OneOf(IEnumerable<string> texts, IEnumerable<double> numbers)
    {
        (HashSet<string> words, HashSet<double> points) = ([.. texts.Select(TableFile.Plain)], [.. numbers]);
        return cell =>
            words.Contains(TableFile.Plain(cell))
            || (points.Count > 0 && Band.Parse(cell) is { Kind: BandKind.Point } point && points.Contains(point.From));
    }

    public static Func<string, bool> Within(double? min, double? max) =>
        cell => (min ?? max) is null || (Band.Parse(cell) is Band band && !(band.From < min) && !(band.To > max));

    public InputException AcceptsNone(string path, IEnumerable<string> cells) =>
        Wanted.Error(
            $"{path} has no row with this '{Column.Text}'",
            Spelling.Suggest(Wanted.Text, cells.Distinct().Take(MostValuesSearched))
                + " If a coefficient's table leaves it out on purpose, give the value to use, as in absent = 0."
        );
}
