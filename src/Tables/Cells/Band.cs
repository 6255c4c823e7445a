using System.Globalization;
using System.Text.RegularExpressions;
using HepBGpu.Tables.Files;

namespace HepBGpu.Tables.Cells;

internal enum BandKind
{
    /// <summary>One number, such as 5 or 1990.</summary>
    Point,

    /// <summary>0-4 or 1950-1955: only its neighbours tell whether the second number is inside.</summary>
    Range,

    /// <summary>&lt;5 or [0,5): the second number is outside.</summary>
    HalfOpen,

    /// <summary>100+.</summary>
    Open,
}

/// <summary>An age group or a period, as it is written.</summary>
internal readonly partial record struct Band(double From, double To, BandKind Kind)
{
    private const string Number = @"[0-9]{1,9}(?:[.,][0-9]+)?";

    // R writes the heading 1950-1955 as X1950.1955, and the World Bank writes 1990 as 1990 [YR1990].
    private const string AsRWrites = @"X(?<from>[0-9]+)(?:\.(?<to>[0-9]+)|(?<open>\.))?";
    private const string Interval = $@"\[(?<from>[0-9]{{1,9}}(?:\.[0-9]+)?),\s*(?<to>{Number})(?<below>\))";
    private const string Below = $@"(?<below><|under)\s*(?<to>{Number})";
    private const string AtLeast = $@"(?<open>>=|≥)\s*(?<from>{Number})";
    private const string Plain =
        $@"(?<from>{Number})(?:\s*(?:[-–—−_]|to)\s*(?<to>{Number})|\s*(?<open>\+|plus|and over))?";
    private const string AgeWord = @"(?:age[sd]?[\s_]*)?";
    private const string YearWord = @"(?:\s*(?:years?|yrs?|y|\[YR[0-9]+\]))?";

    public bool IsClosed => Kind is BandKind.Range or BandKind.HalfOpen;

    public static Band At(double point) => new(point, point, BandKind.Point);

    public static Band? Parse(string text)
    {
        Match match = Pattern().Match(text);
        double Read(string group) =>
            match.Groups[group].Success
                ? double.Parse(match.Groups[group].Value.Replace(',', '.'), CultureInfo.InvariantCulture)
                : 0;
        (double from, double to) = (Read("from"), Read("to"));
        if (!match.Success)
        {
            return null;
        }
        if (match.Groups["open"].Success)
        {
            return new Band(from, double.PositiveInfinity, BandKind.Open);
        }
        if (!match.Groups["to"].Success || to == from)
        {
            return At(from);
        }
        BandKind kind = match.Groups["below"].Success ? BandKind.HalfOpen : BandKind.Range;
        return to < from ? null : new Band(from, to, kind);
    }

    public static Band Read(TableRow row, int column) =>
        Parse(row[column])
        ?? throw row.Locate(column)
            .Error(
                $"'{row[column]}' is not an age, a year or a range of them",
                "Write it like 5, 0-4, 100+ or 1950-1955, or leave the row out with 'where'. "
                    + "A spreadsheet may have turned a range into a date."
            );

    [GeneratedRegex(
        $"^(?:{AsRWrites}|{Interval}|{AgeWord}(?:{Below}|{AtLeast}|{Plain}){YearWord})$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Pattern();
}
