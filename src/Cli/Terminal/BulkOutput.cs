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
    private const int BrokenPipe = 32;

    /// <summary>Ends early and quietly if a reader such as <c>head</c> closes the pipe.</summary>
    public static void Write(Session session, Action<TextWriter> write)
    {
        if (session.Output != Console.Out)
        {
            write(session.Output);
            return;
        }
        try
        {
            using var text = new StreamWriter(Open(), new UTF8Encoding(false), BufferSize);
            write(text);
        }
        catch (IOException fault) when (fault.HResult == BrokenPipe)
        {
            // The reader has all that it wants.
        }
    }

    // A FileStream keeps its own position, so a file that the shell opened is left to the console's stream.
    private static Stream Open()
    {
        FileStream? pipe = OperatingSystem.IsWindows()
            ? null
            : new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        if (pipe is { CanSeek: false })
        {
            return pipe;
        }
        pipe?.Dispose();
        return Console.OpenStandardOutput();
    }
}
