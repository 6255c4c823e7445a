namespace HepBGpu.Analysis;

/// <summary>Wrappers of a log.</summary>
internal static class Logs
{
    /// <summary>Scenarios and countries share their files, so one warning may come from each, on any thread.</summary>
    public static Action<string> Once(Action<string> write)
    {
        HashSet<string> said = [];
        return message =>
        {
            lock (said)
            {
                if (said.Add(message))
                {
                    write(message);
                }
            }
        };
    }
}
