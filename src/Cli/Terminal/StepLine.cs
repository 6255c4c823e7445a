using System.Diagnostics;

namespace HepBGpu.Cli.Terminal;

/// <summary>What a search of unknown length is doing. It is drawn only on a terminal, and not for quick work.</summary>
internal sealed class StepLine(Session session) : IDisposable
{
    private const double RefreshSeconds = 0.1;

    private readonly StatusLine status = new(session);
    private readonly long started = Stopwatch.GetTimestamp();
    private double due = RefreshSeconds;
    private string? shown;

    public void Report(long step, string purpose)
    {
        double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;

        // A step may take minutes, so a new purpose does not wait.
        if (session.IsInteractive && (seconds >= due || (shown ?? purpose) != purpose))
        {
            status.Draw($"step {step}: {purpose}");
            (due, shown) = (seconds + RefreshSeconds, purpose);
        }
    }

    /// <summary>Writes a lasting line without tearing this one.</summary>
    public void Log(string message) => status.Log(message);

    public void Dispose() => status.Clear();
}
