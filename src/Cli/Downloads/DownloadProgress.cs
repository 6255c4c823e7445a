using HepBGpu.Analysis.Countries;
using HepBGpu.Cli.Terminal;

namespace HepBGpu.Cli.Downloads;

/// <summary>A line that is drawn again as bytes come; or, when nobody is watching, a line for each file.</summary>
internal sealed class DownloadProgress(Session session, PublicFile[] files) : IDisposable
{
    private const int LongestPath = 48;

    private readonly long total = files.Sum(file => (long)file.Bytes);
    private long before;
    private int index;
    private int drawn;

    public void Report(int bytes)
    {
        if (session.IsInteractive)
        {
            string path = files[index].Path;
            string line = $"{Position(bytes)}  {path[..Math.Min(path.Length, LongestPath)]}";
            session.Error.Write($"\r{line.PadRight(drawn)}");
            drawn = line.Length;
        }
    }

    /// <summary>Moves on to the next file.</summary>
    public void Finish(bool isFetched)
    {
        if (isFetched && !session.IsInteractive)
        {
            session.Error.WriteLine($"{Position(files[index].Bytes)}  {files[index].Path}");
        }
        before += files[index++].Bytes;
    }

    public void Log(string message)
    {
        Dispose();
        session.Error.WriteLine(message);
    }

    public void Dispose()
    {
        if (drawn > 0)
        {
            session.Error.Write($"\r{new string(' ', drawn)}\r");
            drawn = 0;
        }
    }

    private string Position(int bytes) =>
        $"{100 * (before + bytes) / total}%".PadLeft(4) + $" of {Amounts.Bytes(total)}  {index + 1}/{files.Length}";
}
