namespace HepBGpu.Cli.Terminal;

/// <summary>Turns what goes wrong into a message and an exit status.</summary>
internal static class Faults
{
    public static int Report(Session session, Exception fault)
    {
        session.Error.WriteLine(
            fault switch
            {
                InputException or DeviceException or IOException or UnauthorizedAccessException =>
                    $"error: {fault.Message}",
                OperationCanceledException => "stopped before the end; no output was written",
                _ when fault.GetBaseException() is IOException cause => $"error: {cause.Message}",
                _ when Environment.GetEnvironmentVariable("HEPB_TRACE") is not null => fault.ToString(),
                _ => $"error: {fault.GetBaseException().Message}\nThis is not a fault in your input. "
                    + "HEPB_TRACE=1 shows where it arose, for a bug report.",
            }
        );
        return fault is InputException ? ExitStatus.BadInput : ExitStatus.Failed;
    }
}
