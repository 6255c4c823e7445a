using System.Globalization;

namespace HepBGpu.Cli.Slurm;

/// <summary>How long before its time limit a task is warned.</summary>
internal static class TimeLimit
{
    private const int LongMinutes = 10;

    /// <summary>
    /// Slurm looks at the clock every 30 seconds, and so may warn that much sooner. A limit that is short, or that the
    /// requests do not give, must still leave time to work.
    /// </summary>
    public static int WarningSeconds(string[] requests) =>
        Array.FindLast(requests, word => word.StartsWith("--time=", StringComparison.Ordinal)) is string given
        && IsLong(given["--time=".Length..])
            ? 60
            : 15;

    /// <summary>The forms are M, M:S, H:M:S, D-H, D-H:M and D-H:M:S. Slurm judges anything else.</summary>
    private static bool IsLong(string limit)
    {
        int[] parts = Array.ConvertAll(limit.Split('-', ':'), part =>
            int.TryParse(part, CultureInfo.InvariantCulture, out int number) ? number : 0
        );
        int minutesAt =
            limit.Contains('-', StringComparison.Ordinal) ? 2
            : parts.Length == 3 ? 1
            : 0;
        return parts.Take(minutesAt).Any(part => part > 0) || parts.ElementAtOrDefault(minutesAt) >= LongMinutes;
    }
}
