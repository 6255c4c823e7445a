using HepBGpu.Analysis.Countries;
using HepBGpu.Cli.Terminal;

namespace HepBGpu.Cli.Downloads;

/// <summary>A line that is drawn again as bytes come; or, when nobody is watching, a line for each file.</summary>
internal sealed class DownloadProgress(Session session, PublicFile[] files) : IDisposable
{
    private const int LongestPath = 48;

    private readonly StatusLine status = new(session);
    private readonly long total = files.Sum(file => (long)file.Bytes);
    private long before;
    private int index;

    public void Report(int bytes)
    {
        if (session.IsInteractive)
        {
            string path = files[index].Path;
            status.Draw($"{Position(bytes)}  {path[..Math.Min(path.Length, LongestPath)]}");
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

    public void Log(string message) => status.Log(message);

    public void Dispose() => status.Clear();

    private string Position(int bytes) =>
        $"{100 * (before + bytes) / total}%".PadLeft(4) + $" of {Amounts.Bytes(total)}  {index + 1}/{files.Length}";
}
