using System.Text.Json;

namespace HepBGpu.Tests.Support;

/// <summary>
/// Runs programs on the simulated CUDA driver. A driver is loaded once, so each has a process of its own.
/// </summary>
internal static class SimulatedCuda
{
    /// <summary>Whether these tests themselves run on it.</summary>
    public static bool IsLoaded => Environment.GetEnvironmentVariable("SIMULATED_CUDA_REPORTS") is not null;

    /// <summary>The arguments of bash for a command. Settings are the driver's variables, less their prefix.</summary>
    public static string[] Arguments(string[] settings, params string[] command)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "the simulated driver is for Linux");
        Tools.Program("g++");
        return
        [
            Repository.Find(".ci", "with-simulated-cuda"),
            "env",
            // Failures are injected by the count of calls, which grows with the threads that feed a card.
            "DOTNET_PROCESSOR_COUNT=2",
            .. settings.Select(setting => $"SIMULATED_CUDA_{setting}"),
            .. command,
        ];
    }

    public static string[] Command(params string[] arguments) => [.. Sandbox.Program, .. arguments];

    public static Exit Hepb(string[] settings, params string[] arguments) =>
        Tools.Run("bash", Arguments(settings, Command(arguments)));

    /// <summary>The launches, uploads or downloads in a file of counts.</summary>
    public static List<JsonElement> Events(string path, string kind) =>
        [
            .. File.ReadLines(path)
                .Select(line => JsonDocument.Parse(line).RootElement)
                .Where(entry => entry.GetProperty("event").GetString() == kind),
        ];
}
