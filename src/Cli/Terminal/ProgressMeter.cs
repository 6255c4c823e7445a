using System.Diagnostics;

namespace HepBGpu.Cli.Terminal;

/// <summary>A bar with the rate and the time left; or, when nobody is watching, a plain line now and then.</summary>
internal sealed class ProgressMeter(Session session, long total, string units = "members")
    : IProgress<long>,
        IDisposable
{
    private const int BarWidth = 20;
    private const double RefreshSeconds = 0.1;
    private const double FirstLineSeconds = 2;
    private const double LongestGapSeconds = 60;

    private readonly StatusLine status = new(session);
    private readonly long started = Stopwatch.GetTimestamp();
    private double due = session.IsInteractive ? RefreshSeconds : FirstLineSeconds;
    private long skipped;
    private long ahead;

    public double Seconds => Stopwatch.GetElapsedTime(started).TotalSeconds;

    /// <summary>Members that an earlier run did count as done, but not towards the rate.</summary>
    public void Skip(long members) => skipped = members;

    /// <summary>
    /// Counts members that are solved but not yet written. Only <see cref="Report"/> reaches the end.
    /// </summary>
    public void RunAhead(long solved)
    {
        if (solved > Math.Max(ahead, skipped) && solved < total)
        {
            Report(ahead = solved);
        }
    }

    public void Report(long value)
    {
        value = Math.Max(value, ahead);
        double seconds = Seconds;
        if (seconds < due && (value < total || session.IsInteractive))
        {
            return;
        }
        double rate = (value - skipped) / seconds;
        string percent = $"{100 * value / total}%".PadLeft(4);
        string text =
            $"{percent}  {value}/{total}  {Amounts.Rate(rate)} {units}/s  "
            + $"{Amounts.Seconds((total - value) / rate)} left";
        if (session.IsInteractive)
        {
            status.Draw($"[{new string('#', (int)(BarWidth * value / total)).PadRight(BarWidth)}] {text}");
            due = seconds + RefreshSeconds;
        }
        else
        {
            session.Error.WriteLine(text);
            due = seconds + Math.Min(seconds, LongestGapSeconds);
        }
    }

    /// <summary>Writes a line without tearing the bar.</summary>
    public void Log(string message) => status.Log(message);

    public void Dispose() => status.Clear();
}
