using System.ComponentModel;
using System.Diagnostics;

namespace HepBGpu.Cli.Slurm;

/// <summary>Words for a shell to read, and programs run without one.</summary>
internal static class Shell
{
    /// <summary>Between single quotes every character is text, but for the quote itself.</summary>
    public static string Quote(string word) =>
        word.Length > 0
        && word.All(letter =>
            char.IsAsciiLetterOrDigit(letter) || "-_./:=,@".Contains(letter, StringComparison.Ordinal)
        )
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    public static string Line(params IEnumerable<string> words) => string.Join(' ', words.Select(Quote));

    public static (int Status, string Output, string Error) Run(string program, params IEnumerable<string> arguments)
    {
        try
        {
            using Process process = Process.Start(
                new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
            )!;
            Task<string> error = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return (process.ExitCode, output.Trim(), error.Result.Trim());
        }
        catch (Win32Exception)
        {
            throw new InputException(
                $"{program} is not on the PATH. Submit from a machine of the cluster; --dry-run works anywhere."
            );
        }
    }
}
