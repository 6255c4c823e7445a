using System.Diagnostics;

namespace HepBGpu.Tests.Support;

/// <summary>
/// Outside programs. A test that lacks one is skipped, except where HEPB_REQUIRE_TOOLS is set, as in CI.
/// </summary>
internal static class Tools
{
    public static void Require(bool present, string what)
    {
        Assert.True(
            present || Environment.GetEnvironmentVariable("HEPB_REQUIRE_TOOLS") is null,
            $"{what} is required here"
        );
        Skip.IfNot(present, $"needs {what}");
    }

    public static string Program(string name)
    {
        string? path = Environment
            .GetEnvironmentVariable("PATH")!
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        Require(path is not null, name);
        return path!;
    }

    /// <summary>Runs a script with the system's Python, and gives what it prints.</summary>
    public static string Python(string modules, string script, params string[] arguments)
    {
        const string Interpreter = "/usr/bin/python3";
        Require(
            File.Exists(Interpreter) && Run(Interpreter, "-c", $"import {modules}").Status == 0,
            $"Python with {modules}"
        );
        Exit exit = Run(Interpreter, ["-c", $"import sys, {modules}\n{script}", .. arguments]);
        Assert.True(exit.Status == 0, exit.Error);
        return exit.Output;
    }

    public static Process Start(string program, IEnumerable<string> arguments) =>
        Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;

    public static Exit Run(string program, params string[] arguments)
    {
        using Process process = Start(program, arguments);
        return Finish(process);
    }

    public static Exit Finish(Process process)
    {
        Task<string> error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new Exit(process.ExitCode, output, error.Result);
    }
}
