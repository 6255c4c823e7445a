using HepBGpu.Scenarios;

namespace HepBGpu;

/// <summary>
/// Passes on what one analysis says, and keeps its notes and warnings for the result. Safe to share between threads.
/// </summary>
internal sealed class Transcript(AnalysisOptions options) : IProgress<long>
{
    private const string WarningPrefix = "warning: ";
    private const string NotePrefix = "note: ";

    private readonly Lock gate = new();
    private readonly List<string> kept = [];

    public IReadOnlyList<string> Warnings => After(WarningPrefix);
    public IReadOnlyList<string> Notes => After(NotePrefix);

    public void Say(string line) => Tell(line, options.Log);

    public void Warn(string text) => Say(WarningPrefix + text);

    /// <summary>Says something of the finished result, which a command prints after it.</summary>
    public void Conclude(string line) =>
        Tell(line, options.Watcher is IAnalysisWatcher watcher ? watcher.Concluding : options.Log);

    public void Doubt(string text) => Conclude(WarningPrefix + text);

    public void Report(long value)
    {
        lock (gate)
        {
            options.Progress?.Report(value);
        }
    }

    /// <summary>The scenario as it was read, with the warnings about any further table heard here too.</summary>
    public Study StudyOf(Scenario scenario)
    {
        ArgumentNullException.ThrowIfNull(scenario);
        return scenario.Study with
        {
            Warn = text =>
            {
                scenario.Study.Warn(text);
                Tell(WarningPrefix + text, scenario.HasLog || Warnings.Contains(text) ? null : options.Log);
            },
        };
    }

    /// <summary>Options for the runs, whose own notes come here.</summary>
    public RunOptions Runs(SimulationOptions where, IProgress<long>? progress = null) =>
        new()
        {
            Device = where.Device,
            Precision = where.Precision,
            Threads = where.Threads,
            Progress = progress,
            Log = Say,
        };

    private void Tell(string line, Action<string>? log)
    {
        lock (gate)
        {
            kept.Add(line);
            log?.Invoke(line);
        }
    }

    private IReadOnlyList<string> After(string prefix)
    {
        lock (gate)
        {
            return
            [
                .. kept.Where(line => line.StartsWith(prefix, StringComparison.Ordinal))
                    .Select(line => line[prefix.Length..])
                    .Distinct(),
            ];
        }
    }
}
