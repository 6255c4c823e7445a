using System.Globalization;
using System.Text.RegularExpressions;

namespace HepBGpu.Tables.Cells;

/// <summary>The ways in which publishers spell an age group or a period.</summary>
internal static partial class BandText
{
    private const double DaysPerYear = 365;
    private const string Number = @"[0-9]{1,9}(?:[.,][0-9]+)?";

    // A lone m or w is as likely to mean men or women.
    private const string Unit = @"days?|weeks?|wks?|months?|mths?|mos?|years?|yrs?|y";
    private const string From = $@"(?<from>{Number})(?:[\s_-]*(?<fromUnit>{Unit})(?:\sold|\sof\sage)?)?";
    private const string To = $@"(?<to>{Number})(?:[\s_-]*(?<unit>{Unit})|s)?";

    // R writes the heading 1950-1955 as X1950.1955, and the World Bank writes 1990 as 1990 [YR1990].
    private const string AsRWrites = @"X(?<from>[0-9]+)(?:\.(?<to>[0-9]+)|(?<open>\.))?";
    private const string Interval =
        $@"[\[(](?<from>[0-9]{{1,9}}(?:\.[0-9]+)?),\s*(?:(?<to>{Number})(?:(?<below>\))|\])|(?<open>inf)[\])])";
    private const string Below = $@"(?<below><|&lt;|under|below|(?:less|younger)\sthan|lt)[\s_-]*{To}";
    private const string AtMost = $@"(?:<=|≤)\s*{To}|{To}\s*(?:and|or|&)\s*(?:under|below|less|younger)";
    private const string AtLeast = $@"(?<open>>=|≥|ge)\s*{From}";
    private const string Above = $@"(?<above>>|&gt;|over|above|(?:more|older)\sthan)[\s_-]*{From}";
    private const string Onwards = @"[\s_]*(?<open>\+|-|plus|(?:and|or|&)[\s_]*(?:over|older|above|more|up))";
    private const string Plain = $@"{From}(?:[\s_]*(?:[-‐‑–—−_]|to)[\s_]*(?:(?<below><|under)\s*)?{To}|{Onwards})?";
    private const string Before = @"(?:(?:age[sd]?(?:[\s_]?group)?|years?|yr|y)[\s_]*)?";
    private const string After = $@"(?:[\s_]*(?<unit>{Unit}))?(?:[\s-]olds?|\sof\sage)?(?:\s*\[YR[0-9]+\])?";
    private const string Footnote = @"(?:\s*(?:[*†‡§¹²³⁰⁴-⁹]+|\([abcepr]\)|\[[abcepr1-9]\]))?";

    // Generated, this would be one method of 8,000 lines, on which `dotnet format` spends two minutes.
    private static Regex Pattern =>
        field ??= new(
            $"^(?:{AsRWrites}|{Interval}|{Before}(?:{Below}|{AtMost}|{AtLeast}|{Above}|{Plain}){After}){Footnote}$",
            RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
        );

    public static Band? Parse(string text)
    {
        if (text.Length is > 0 and <= 9 && !text.AsSpan().ContainsAnyExceptInRange('0', '9'))
        {
            return Band.At(int.Parse(text, CultureInfo.InvariantCulture));
        }
        GroupCollection groups = Pattern.Match(Numbered(text)).Groups;
        if (!groups[0].Success)
        {
            return null;
        }
        double perYear = PerYear(groups["unit"]) ?? PerYear(groups["fromUnit"]) ?? 1;
        double from = Read(groups["from"]) / (PerYear(groups["fromUnit"]) ?? perYear);
        double to = Read(groups["to"]) / perYear;
        if (groups["open"].Success || groups["above"].Success)
        {
            return new Band(from, double.PositiveInfinity, groups["open"].Success ? BandKind.Open : BandKind.Above);
        }
        if (!groups["to"].Success || to == from)
        {
            return new Band(from, from, BandKind.Point, perYear);
        }
        return to < from
            ? null
            : new Band(from, to, groups["below"].Success ? BandKind.HalfOpen : BandKind.Range, perYear)
            {
                StartsWhole = double.IsInteger(Read(groups["from"])),
            };
    }

    /// <summary>Whether text that is no band may have been meant as one. The digits of ISO3 and M49 are not.</summary>
    public static bool Resembles(string text) => LooseNumber().IsMatch(text);

    /// <summary>The Global Burden of Disease names its youngest groups.</summary>
    private static string Numbered(string text) =>
        text.ToUpperInvariant() switch
        {
            "EARLY NEONATAL" => "0-6 days",
            "LATE NEONATAL" => "7-27 days",
            "NEONATAL" => "0-27 days",
            "POST NEONATAL" or "POST-NEONATAL" or "POSTNEONATAL" => "28-364 days",
            _ => text,
        };

    private static double Read(Group number) =>
        number.Success ? double.Parse(number.Value.Replace(',', '.'), CultureInfo.InvariantCulture) : 0;

    private static double? PerYear(Group unit) =>
        unit.Value.ToUpperInvariant() switch
        {
            "" => null,
            ['D', ..] => DaysPerYear,
            ['W', ..] => DaysPerYear / 7,
            ['M', ..] => 12,
            _ => 1,
        };

    [GeneratedRegex(@"(?<![\p{L}0-9])[0-9]|[0-9]{4}|[0-9][-+_.]")]
    private static partial Regex LooseNumber();
}
