namespace HepBGpu.Cli.Terminal;

/// <summary>Sizes, times and rates as people read them.</summary>
internal static class Amounts
{
    public static string Bytes(double bytes) =>
        bytes switch
        {
            < 1e6 => $"{bytes / 1e3:0} kB",
            < 1e9 => $"{bytes / 1e6:0.#} MB",
            < 1e12 => $"{bytes / 1e9:0.#} GB",
            _ => $"{bytes / 1e12:0.#} TB",
        };

    public static string Seconds(double seconds) =>
        seconds switch
        {
            < 10 => $"{seconds:0.00} s",
            < 120 => $"{seconds:0} s",
            < 7200 => $"{seconds / 60:0} min",
            < 172_800 => $"{seconds / 3600:0.#} h",
            _ => $"{seconds / 86_400:0.#} days",
        };

    public static string Rate(double perSecond) => perSecond < 10 ? $"{perSecond:0.###}" : $"{perSecond:0}";
}
