using HepBGpu.Core;
using HepBGpu.Tables.Cells;
using HepBGpu.Tables.Files;

namespace HepBGpu.Tables.Layouts;

/// <summary>A condition on one column, which a row must meet to be kept.</summary>
/// <param name="Column">The column's name.</param>
/// <param name="Wanted">Where the condition is written, and its text if it is one value.</param>
internal sealed record RowFilter(LocatedText Column, LocatedText Wanted)
{
    /// <summary>The values to keep; null for any.</summary>
    public FilterValue[]? OneOf { get; init; }
    public RowFilter? Not { get; init; }
    public double? Min { get; init; }
    public double? Max { get; init; }

    public bool HasRange => (Min ?? Max) is not null || Not?.HasRange == true;

    /// <summary>The values that could be misspelt without emptying the table.</summary>
    public IEnumerable<FilterValue> Optional => OneOf is { Length: > 1 } ? OneOf : Not?.OneOf ?? [];

    public bool Accepts(TableRow row, int column, NumberCells numbers) =>
        (OneOf is null || FilterValue.AnyMatches(OneOf, row[column]))
        && Not?.Accepts(row, column, numbers) != true
        && ((Min ?? Max) is null || IsWithin(row, column, numbers));

    /// <summary>A word such as Total is in no range. What has digits must be read, or its row would be lost.</summary>
    private bool IsWithin(TableRow row, int column, NumberCells numbers)
    {
        string cell = row[column];
        Band? band = cell switch
        {
            _ when FilterValue.YearOfDate(cell) is double year => Band.At(year),
            _ when NumberCells.LooksNumeric(cell) => Band.At(numbers.Read(row, column, Column.Text)),
            _ when NumberCells.IsMissing(cell) || !NumberCells.HasDigit(cell) => Band.Parse(cell),
            _ => Band.Parse(cell) ?? throw Band.Unreadable(row, column, isTime: true, "leave it out with 'not'"),
        };
        return band is Band known && !(known.From < Min) && !(known.To > Max);
    }
}
