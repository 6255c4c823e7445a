using System.Text;

namespace HepBGpu.Cli.Terminal;

/// <summary>Makes what goes to a file or a pipe the same on every platform: UTF-8, with LF ending each line.</summary>
internal static class StandardStreams
{
    public static void Prepare()
    {
        if (OperatingSystem.IsWindows())
        {
            // Only this encoding shows every letter and leaves alone the console's code page, which outlives us.
            Console.OutputEncoding = Encoding.Unicode;
        }
        if (Console.IsOutputRedirected)
        {
            Console.SetOut(Plain(Console.OpenStandardOutput()));
        }
        if (Console.IsErrorRedirected)
        {
            Console.SetError(Plain(Console.OpenStandardError()));
        }
    }

    private static StreamWriter Plain(Stream stream) =>
        new(stream, new UTF8Encoding(false)) { AutoFlush = true, NewLine = "\n" };
}
