using HepBGpu.Analysis.Countries;
using HepBGpu.Cli.Terminal;

namespace HepBGpu.Cli.Downloads;

/// <summary>Decides when to ask for a file again, and when to stop asking for any.</summary>
/// <param name="transfer">Makes the requests.</param>
/// <param name="retries">The most for one file.</param>
/// <param name="wait">Lets time pass.</param>
/// <param name="progress">Shows what is going on.</param>
internal sealed class Fetcher(Transfer transfer, int retries, Action<TimeSpan> wait, DownloadProgress progress)
{
    private const int MostFailuresInARow = 3;
    private const double LongestBackoffSeconds = 30;
    private const double LongestPauseSeconds = 120;

    private bool hasConnected;
    private int failuresInARow;

    /// <summary>Why no more files are asked for, with the mend; null while there is hope.</summary>
    public string? GivenUp { get; private set; }

    /// <summary>The content, or else why there is none.</summary>
    public (byte[]? Content, string? Reason) Fetch(PublicFile file)
    {
        int retried = 0;
        while (GivenUp is null)
        {
            (byte[]? content, Fault? fault) = transfer.Get(file, progress.Report);
            if (fault?.Kind == FaultKind.Stopped)
            {
                GivenUp = fault.Reason;
                break;
            }
            hasConnected |= fault?.Kind != FaultKind.Unreachable;
            if (fault is null or { Kind: FaultKind.Lasting })
            {
                failuresInARow = 0;
                return (content, fault?.Reason);
            }
            string route = transfer.Route(file.Address);
            var pause = TimeSpan.FromSeconds(
                Math.Max(fault.RetryAfter?.TotalSeconds ?? 0, Math.Min(Math.Pow(2, retried), LongestBackoffSeconds))
            );
            if (pause.TotalSeconds > LongestPauseSeconds)
            {
                GivenUp = $"{route} asks for a pause of {Amounts.Seconds(pause.TotalSeconds)}. Try again after that.";
            }
            else if (retried++ < (hasConnected ? retries : Math.Min(retries, 1)))
            {
                if (hasConnected)
                {
                    progress.Log($"{file.Path}: {fault.Reason}; trying again in {pause.TotalSeconds:0} s");
                }
                wait(pause);
            }
            else if (fault.Kind == FaultKind.Unreachable)
            {
                GivenUp =
                    $"cannot reach {route}: {fault.Reason}. Check the network and the proxy (--proxy or HTTPS_PROXY). "
                    + "For a machine that is offline, --list prints what to fetch elsewhere.";
            }
            else if (++failuresInARow == MostFailuresInARow)
            {
                GivenUp = $"{route} has failed for {MostFailuresInARow} files in a row: {fault.Reason}. Try later.";
            }
            else
            {
                // The next file would come as much too soon as this one.
                if (fault.RetryAfter is not null)
                {
                    wait(pause);
                }
                return (null, fault.Reason);
            }
        }
        return (null, GivenUp);
    }
}
