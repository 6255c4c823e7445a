namespace HepBGpu;

/// <summary>What a command must know to place its figure, its bar and its last lines. It changes no result.</summary>
internal interface IAnalysisWatcher
{
    /// <summary>Told of every file that was read, before the work begins.</summary>
    void Reading(IEnumerable<string> inputs);

    /// <summary>Told of each step of a search, whose length is not known ahead.</summary>
    void Beginning(long step, string purpose);

    /// <summary>Told how far progress will count beyond any such steps.</summary>
    void Counting(long total);

    /// <summary>Given what is said of the finished result, in place of the log.</summary>
    void Concluding(string line);
}
