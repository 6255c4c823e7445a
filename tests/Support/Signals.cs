using System.Diagnostics;
using System.Runtime.InteropServices;

namespace HepBGpu.Tests.Support;

/// <summary>Signals a process, by Linux's numbers.</summary>
internal static class Signals
{
    public const int Interrupt = 2;
    public const int Terminate = 15;
    public const int Continue = 18;
    public const int Stop = 19;

    public static void Send(this Process process, int signal) =>
        Assert.True(kill(process.Id, signal) == 0, "the process ended too soon");

    /// <summary>
    /// Lets a process run in short turns, and leaves it frozen once the condition holds. So it cannot outrun a test on
    /// a busy machine.
    /// </summary>
    public static void FreezeWhen(this Process process, Func<bool> condition)
    {
        process.Send(Stop);
        while (!condition())
        {
            process.Send(Continue);
            Thread.Sleep(5);
            process.Send(Stop);
        }
    }

    [DllImport("libc")]
    private static extern int kill(int process, int signal);
}
