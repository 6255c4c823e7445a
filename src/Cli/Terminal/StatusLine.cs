namespace HepBGpu.Cli.Terminal;

/// <summary>A line of standard error that is drawn over and over in one place.</summary>
internal sealed class StatusLine(Session session)
{
    private int drawn;

    public void Draw(string line)
    {
        session.Error.Write($"\r{line.PadRight(drawn)}");
        drawn = line.Length;
    }

    /// <summary>Writes a lasting line without tearing this one.</summary>
    public void Log(string message)
    {
        Clear();
        session.Error.WriteLine(message);
    }

    public void Clear()
    {
        if (drawn > 0)
        {
            session.Error.Write($"\r{new string(' ', drawn)}\r");
            drawn = 0;
        }
    }
}
