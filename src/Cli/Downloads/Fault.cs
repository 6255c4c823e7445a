namespace HepBGpu.Cli.Downloads;

internal enum FaultKind
{
    /// <summary>Asking for this file again would get the same answer.</summary>
    Lasting,

    /// <summary>Another try may work.</summary>
    Passing,

    /// <summary>No connection was made, so other files would fare no better.</summary>
    Unreachable,

    /// <summary>The user has stopped the command.</summary>
    Stopped,
}

/// <summary>Why a request gave no file, and how long the server asked to be left alone.</summary>
internal sealed record Fault(FaultKind Kind, string Reason, TimeSpan? RetryAfter = null);
