using System.Globalization;

namespace HepBGpu.Core;

/// <summary>Numbers as messages show them, and lengths that divide one another.</summary>
internal static class Numbers
{
    private const double Slack = 1e-9;

    public static string Show(double value) =>
        value.ToString(double.IsInteger(value) && Math.Abs(value) < 1e15 ? "0" : "g6", CultureInfo.InvariantCulture);

    public static string Members(long count) => count == 1 ? "1 member" : $"{count} members";

    /// <summary>How many times a length holds a unit, if that is a whole number.</summary>
    public static long? Multiple(double length, double unit)
    {
        double ratio = length / unit;
        double whole = Math.Round(ratio);
        return
            Math.Abs(ratio) < 1e15
            && Math.Abs(ratio - whole) <= Slack * Math.Max(1, Math.Min(1000, Math.Abs(whole)))
            && (whole != 0 || Math.Abs(length) < Slack)
            ? (long)whole
            : null;
    }

    /// <summary>
    /// Into how few equal parts, up to <paramref name="most"/>, a unit must be cut for a part to divide a length.
    /// </summary>
    public static int? Parts(double unit, double length, int most)
    {
        for (int parts = 1; parts <= most; parts++)
        {
            if (Multiple(length, unit / parts) is not null)
            {
                return parts;
            }
        }
        return null;
    }
}
