using System.Globalization;
using System.Text.RegularExpressions;
using HepBGpu.Tables.Files;

namespace HepBGpu.Tables.Cells;

/// <summary>
/// Reads the numbers of one table, with a decimal point or comma, and refuses to guess where 1,234 could be either.
/// </summary>
/// <param name="file">
/// Its separator makes one mark the likelier. Where its mark is stated, the other groups thousands.
/// </param>
internal sealed partial class NumberCells(TableFile file)
{
    public const string StateIt =
        "Save the numbers without thousands separators, or state the mark in the scenario: "
        + "decimal = \".\" or decimal = \",\".";

    private static readonly string[] MissingMarks =
    [
        "",
        "NA",
        "N/A",
        "<NA>",
        "n.a.",
        "n.d.",
        "None",
        "missing",
        "no data",
        "not available",
        "NaN",
        "NR",
        "null",
        ".",
        "..",
        "...",
        "…",
        ":",
        "-",
        "--",
        "–",
        "—",
    ];

    private readonly char likely = file.LikelyDecimalMark;
    private readonly char? stated = file.DecimalMark;
    private (TableRow Row, int Column)? point;
    private (TableRow Row, int Column)? comma;
    private bool certain;

    public static bool LooksNumeric(string cell) =>
        TryParse(cell.Replace(",", "", StringComparison.Ordinal).Replace(".", "", StringComparison.Ordinal), out _);

    public static bool IsMissing(string cell) =>
        MissingMarks.Contains(cell, StringComparer.OrdinalIgnoreCase) || TableRow.IsErrorValue(cell);

    public static bool HasDigit(string cell) => cell.AsSpan().ContainsAnyInRange('0', '9');

    /// <summary>Whether <see cref="Read"/> divides the cell by 100.</summary>
    public static bool HasPercentSign(string cell) => Central(cell).EndsWith('%');

    public double Read(TableRow row, int column, string name)
    {
        string cell = Central(row[column]);
        string plain = stated is null ? cell : WithoutGroups(cell, stated == '.' ? ',' : '.');
        if (
            !TryParse(plain.Replace(',', '.'), out double value)
            || !double.IsFinite(value)
            || (stated is not null && plain.Contains(stated == '.' ? ',' : '.'))
        )
        {
            throw row.Locate(column)
                .Error(
                    cell.Length == 0
                        ? $"'{name}' has no value in this row"
                        : $"'{cell}' is not a finite number, in the column '{name}'",
                    LooksNumeric(cell) ? StateIt : "Give a number, or remove the row."
                );
        }
        if (stated is null && cell.AsSpan().IndexOfAny('.', ',') is >= 0 and int mark)
        {
            (cell[mark] == '.' ? ref point : ref comma) ??= (row, column);
            certain = certain || cell[mark] == likely || !CouldGroup(cell, mark);
        }
        return value;
    }

    /// <summary>Call after the last number.</summary>
    public void RefuseAmbiguity()
    {
        if ((comma ?? point) is (TableRow row, int column) && ((point is not null && comma is not null) || !certain))
        {
            throw row.Locate(column)
                .Error(
                    certain
                        ? "the table writes numbers with both ',' and '.'"
                        : $"'{row[column]}' may have a decimal mark or a thousands separator",
                    StateIt
                );
        }
    }

    /// <summary>WHO gives an estimate with its interval, as in 5.2 [4.1-6.3].</summary>
    private static string Central(string cell) =>
        cell.EndsWith(']') && WithInterval().Match(cell) is { Success: true } match ? match.Groups[1].Value : cell;

    [GeneratedRegex(@"^(.*[0-9%])\s*\[[<0-9., %]+[-–][0-9., %]+\]$")]
    private static partial Regex WithInterval();

    private static bool CouldGroup(string cell, int mark) =>
        cell.AsSpan(0, mark).TrimStart("+-") is { Length: >= 1 and <= 3 } and [not '0', ..]
        && cell.Length == mark + 4
        && !cell.AsSpan(mark + 1).ContainsAnyExceptInRange('0', '9');

    private static string WithoutGroups(string cell, char mark)
    {
        string[] groups = cell.Split(mark);
        return
            groups[0].TrimStart('+', '-') is [not '0', ..]
            && groups.Skip(1).All(group => group.TakeWhile(char.IsAsciiDigit).Count() == 3)
            ? string.Concat(groups)
            : cell;
    }

    private static bool TryParse(string cell, out double value)
    {
        bool percent = cell.EndsWith('%');
        string digits = (percent ? cell[..^1].TrimEnd() + "e-2" : cell).Replace('\u2212', '-');

        // A space or an apostrophe is never a decimal mark.
        if (digits.AsSpan().IndexOfAny(" \u00A0\u202F'’") is >= 0 and int space)
        {
            digits = WithoutGroups(digits, digits[space]);
        }
        return double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            && digits.AsSpan().ContainsAnyInRange('0', '9');
    }
}
