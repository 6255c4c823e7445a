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

    /// <summary>&gt;64 or "over 65": only its neighbours tell whether the number is inside.</summary>
    Above,
}

/// <summary>An age group or a period, in years.</summary>
/// <param name="From">Its first number.</param>
/// <param name="To">Its second, if it has one.</param>
/// <param name="Kind">How it is written.</param>
/// <param name="PerYear">How many make a year of the unit that its end is written in: 12 for months.</param>
internal readonly record struct Band(double From, double To, BandKind Kind, double PerYear = 1)
{
    public bool IsClosed => Kind is BandKind.Range or BandKind.HalfOpen;
    public bool IsOpen => Kind is BandKind.Open or BandKind.Above;

    /// <summary>Whether the first number is written without a fraction, as 6 months is and 0.5 is not.</summary>
    public bool StartsWhole { get; init; } = double.IsInteger(From);

    /// <summary>Whether the second number could count completed years, months or days.</summary>
    public bool EndsWhole => Math.Abs(To * PerYear - Math.Round(To * PerYear)) < 1e-9;

    /// <summary>Where it ends if it does count them: 5 for 0-4.</summary>
    public double CompletedEnd => (Math.Round(To * PerYear) + 1) / PerYear;

    public static Band At(double point) => new(point, point, BandKind.Point);

    /// <summary>Only a time may be a date. Among ages, a date is a range that a spreadsheet has spoilt.</summary>
    public static Band? Parse(string text, bool isTime = false)
    {
        if (isTime && Dates.Years(text) is [_, ..] years)
        {
            return years is [double only] ? At(only) : null;
        }
        Band? band = BandText.Parse(text);
        return isTime && band is { Kind: BandKind.Point } point && Dates.IsSerial(point.From) ? null : band;
    }

    public static Band Read(TableRow row, int column, bool isTime = false) =>
        Parse(row[column], isTime) ?? throw Unreadable(row, column, isTime, "leave the row out with 'where'");

    public static InputException Unreadable(TableRow row, int column, bool isTime, string otherwise) =>
        isTime && Dates.Years(row[column]).Length > 1
            ? row.Locate(column)
                .Error(
                    $"the date '{row[column]}' may have its day or its month first",
                    "Write dates with the year first, as in 2002-07-01, or give the year alone."
                )
            : row.Locate(column)
                .Error(
                    $"'{row[column]}' is not an age, a year or a range of them",
                    $"Write it like {(isTime ? "1990, 1950-1955 or 2002-07-01" : "5, 0-4, 100+ or 6-11 months")}, "
                        + $"or {otherwise}. A spreadsheet may have turned a range into a date, or a date into a number."
                );
}
