using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace HepBGpu.Cli.Terminal;

/// <summary>
/// Standard output for much text. The console makes a system call for each write, and never says that its reader has
/// gone.
/// </summary>
internal static class BulkOutput
{
    private const int BufferSize = 1 << 16;
    private const int WindowsOutput = -11;

    /// <summary>Ends early and quietly if a reader such as <c>head</c> closes the pipe.</summary>
    public static void Write(Session session, Action<TextWriter> write)
    {
        if (session.Output != Console.Out || (OperatingSystem.IsWindows() && !Console.IsOutputRedirected))
        {
            write(session.Output);
            return;
        }
        try
        {
            using var text = new StreamWriter(Open(), new UTF8Encoding(false), BufferSize) { NewLine = "\n" };
            write(text);
        }
        catch (IOException fault) when (IsBrokenPipe(fault))
        {
            // The reader has all that it wants.
        }
    }

    /// <summary>EPIPE, or the three ways in which Windows says so.</summary>
    private static bool IsBrokenPipe(IOException fault) =>
        (uint)fault.HResult is 32 or 0x8007006D or 0x800700E8 or 0x800700E9;

    // A FileStream keeps its own position, so a file that the shell opened is left to the console's stream.
    private static Stream Open()
    {
        nint handle = OperatingSystem.IsWindows() ? GetStdHandle(WindowsOutput) : 1;
        if (handle is 0 or -1)
        {
            return Stream.Null;
        }
        var pipe = new FileStream(new SafeFileHandle(handle, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        if (!pipe.CanSeek)
        {
            return pipe;
        }
        pipe.Dispose();
        return Console.OpenStandardOutput();
    }

    [DllImport("kernel32.dll")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern nint GetStdHandle(int which);
}
