namespace HepBGpu;

/// <summary>What every analysis can be told.</summary>
public abstract class AnalysisOptions
{
    private protected AnalysisOptions() { }

    /// <summary>Threads on the CPU; by default one for each processor.</summary>
    public int? Threads { get; init; }

    /// <summary>Told how much is done, by those methods of <see cref="Hepb"/> that say what they count.</summary>
    public IProgress<long>? Progress { get; init; }

    /// <summary>
    /// Given the notes and warnings that the command prints, one at a time, from any thread. Those about a scenario's
    /// tables go to its <see cref="ScenarioOptions.Log"/> instead, if it has one.
    /// </summary>
    public Action<string>? Log { get; init; }

    internal IAnalysisWatcher? Watcher { get; init; }
}

/// <summary>What the analyses that run members through time can also be told.</summary>
public abstract class SimulationOptions : AnalysisOptions
{
    private protected SimulationOptions() { }

    /// <summary>As <see cref="RunOptions.Device"/>.</summary>
    public string Device { get; init; } = "auto";

    /// <summary>The format of the arithmetic.</summary>
    public Precision Precision { get; init; }
}
