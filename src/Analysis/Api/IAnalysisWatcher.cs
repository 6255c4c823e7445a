namespace HepBGpu;

/// <summary>What a command must know to place its figure, its bar and its last lines. It changes no result.</summary>
internal interface IAnalysisWatcher
{
    /// <summary>Told of every file that was read, before the work begins.</summary>
    void Reading(IEnumerable<string> inputs);

    /// <summary>Told what progress will count up to.</summary>
    void Counting(long total);

    /// <summary>Given what is said of the finished result, in place of the log.</summary>
    void Concluding(string line);
}
