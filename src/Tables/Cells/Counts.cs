using System.Text.RegularExpressions;
using HepBGpu.Tables.Files;

namespace HepBGpu.Tables.Cells;

/// <summary>Columns that count people, in which 1,200 is far likelier to be 1200 than it is among rates.</summary>
internal static partial class Counts
{
    /// <summary>
    /// The decimal mark that the counts' thousands separators imply, if they have any. Refuses where the rest of the
    /// table speaks against it.
    /// </summary>
    public static char? DecimalMark(TableFile file, TableRow names, List<TableRow> rows, int[] columns)
    {
        TableRow? row = file.DecimalMark is null
            ? rows.Find(row => Array.Exists(columns, column => Grouped().IsMatch(row[column])))
            : null;
        if (row is null)
        {
            return null;
        }
        int column = Array.Find(columns, column => Grouped().IsMatch(row[column]));
        char mark = row[column].Contains(',', StringComparison.Ordinal) ? ',' : '.';
        bool IsFraction(string cell) =>
            cell.Count(letter => letter == mark) == 1 && NumberCells.LooksNumeric(cell) && !Grouped().IsMatch(cell);

        // Effective sample sizes have fractions.
        if (
            mark == file.LikelyDecimalMark
            && rows.Exists(other => Array.Exists(columns, each => IsFraction(other[each])))
        )
        {
            return null;
        }
        return mark != file.LikelyDecimalMark && !rows.Exists(other => Array.Exists(other.Cells, IsFraction))
            ? (mark == ',' ? '.' : ',')
            : throw row.Locate(column)
                .Error(
                    $"'{row[column]}' may have a decimal mark or a thousands separator, "
                        + $"in the column '{names[column]}'",
                    NumberCells.StateIt
                );
    }

    [GeneratedRegex(@"^[1-9][0-9]{0,2}(?:(?:,[0-9]{3})+|(?:\.[0-9]{3})+)$")]
    private static partial Regex Grouped();
}
