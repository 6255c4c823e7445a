using System.Globalization;
using System.Text.RegularExpressions;

namespace HepBGpu.Tables.Cells;

/// <summary>Dates as times in years. A date needs all four digits of its year.</summary>
internal static partial class Dates
{
    private static readonly string[] Formats =
    [
        "yyyy-M-d",
        "yyyy/M/d",
        "yyyy.M.d",
        "yyyyMMdd",
        "d.M.yyyy",
        "d/M/yyyy",
        "M/d/yyyy",
        "d-M-yyyy",
        "M-d-yyyy",
        "d MMM yyyy",
        "d MMMM yyyy",
        "d-MMM-yyyy",
        "ddMMMyyyy",
        "MMM d, yyyy",
        "MMMM d, yyyy",
        "MMM d yyyy",
        "MMMM d yyyy",
        "MMM yyyy",
        "MMMM yyyy",
        "MMM-yyyy",
    ];

    /// <summary>Each time that the text could mean: none, one, or two for 01/07/2002.</summary>
    public static double[] Years(string text)
    {
        if (text.Length < "1.1.2000".Length || Period().IsMatch(text))
        {
            return [];
        }
        string day = TimeOfDay().Replace(text, "");
        List<double> years = [];
        foreach (string format in Formats)
        {
            if (DateOnly.TryParseExact(day, format, CultureInfo.InvariantCulture, default, out DateOnly date))
            {
                double year = date.Year + (date.DayOfYear - 1.0) / (DateTime.IsLeapYear(date.Year) ? 366 : 365);
                if (!years.Contains(year))
                {
                    years.Add(year);
                }
            }
        }
        return [.. years];
    }

    /// <summary>A spreadsheet counts days from 1900, and shows that count when a date loses its format.</summary>
    public static bool IsSerial(double year) => year is >= 20_000 and <= 80_000;

    [GeneratedRegex(@"[T ][0-9]{1,2}:[0-9]{2}(?::[0-9.]+)?(?: ?[AP]M| ?UTC|Z|[+-][0-9:]{4,5})?$")]
    private static partial Regex TimeOfDay();

    [GeneratedRegex("^[0-9]{4}-[0-9]{4}$")]
    private static partial Regex Period();
}
