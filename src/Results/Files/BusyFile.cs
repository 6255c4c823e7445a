namespace HepBGpu.Results.Files;

/// <summary>
/// Files that another program has open. On Windows that bars writing, renaming and deleting them, and virus scanners
/// and indexers open every new file for a moment.
/// </summary>
internal static class BusyFile
{
    private const int Attempts = 20;
    private const int PauseMilliseconds = 100;

    private const int SharingViolation = unchecked((int)0x80070020);
    private const int LockViolation = unchecked((int)0x80070021);
    private static readonly int WouldBlock = OperatingSystem.IsMacOS() ? 35 : 11;

    /// <summary>Gives the other program two seconds to let go, and says whether the action was done.</summary>
    public static bool Try(Action action)
    {
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            try
            {
                action();
                return true;
            }
            catch (Exception fault) when (IsBusy(fault))
            {
                Thread.Sleep(PauseMilliseconds);
            }
        }
        return false;
    }

    /// <summary>Windows reports a rename over an open file as a denial of access.</summary>
    private static bool IsBusy(Exception fault) =>
        OperatingSystem.IsWindows()
            ? fault is UnauthorizedAccessException or IOException { HResult: SharingViolation or LockViolation }
            : fault is IOException && fault.HResult == WouldBlock;
}
