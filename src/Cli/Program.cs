using System.Globalization;
using System.Runtime.InteropServices;
using HepBGpu.Cli;
using HepBGpu.Cli.Terminal;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
StandardStreams.Prepare();
using var stop = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);

// This is Ctrl-Break, which is also how one program stops another on Windows. Elsewhere it asks for a core dump.
using var breaking = OperatingSystem.IsWindows() ? PosixSignalRegistration.Create(PosixSignal.SIGQUIT, Stop) : null;
return App.Run(args, new Session(Console.Out, Console.Error, !Console.IsErrorRedirected, stop.Token));

// The first signal lets the command clean up; a second one ends the process.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
}
