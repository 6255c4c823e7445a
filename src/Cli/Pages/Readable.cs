using System.Globalization;

namespace HepBGpu.Cli.Pages;

/// <summary>Numbers as a page shows them.</summary>
internal static class Readable
{
    public const string Missing = "–";

    public static string Number(double value, int digits = 4) =>
        Math.Abs(value) switch
        {
            double.NaN => Missing,
            double.PositiveInfinity => value > 0 ? "∞" : "-∞",
            0 => "0",
            < 1e-3 or >= 1e9 => value.ToString($"0.{new string('#', digits - 1)}e0", CultureInfo.InvariantCulture),
            double size when size >= Math.Pow(10, digits) - 0.5 => value.ToString("#,0", CultureInfo.InvariantCulture),
            _ => value.ToString($"g{digits}", CultureInfo.InvariantCulture),
        };

    public static string Count(long count) => count.ToString("#,0", CultureInfo.InvariantCulture);

    public static string Percent(double share, int digits = 3) =>
        double.IsNaN(share) ? Missing : Number(100 * share, digits) + "%";
}
