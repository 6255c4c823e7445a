namespace HepBGpu.Analysis;

/// <summary>Counts the steps of a search whose length is not known ahead. Safe to share between threads.</summary>
/// <param name="report">Told each step's number and what it is for, in order.</param>
internal sealed class StepCounter(Action<long, string>? report)
{
    private readonly Lock gate = new();

    /// <summary>For work that nobody watches.</summary>
    public static StepCounter None { get; } = new(null);

    public long Count { get; private set; }

    public void Begin(string purpose)
    {
        if (report is not null)
        {
            lock (gate)
            {
                report(++Count, purpose);
            }
        }
    }
}
