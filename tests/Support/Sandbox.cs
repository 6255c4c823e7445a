using System.Diagnostics;
using System.Text.Json;
using HepBGpu.Cli;
using HepBGpu.Cli.Terminal;

namespace HepBGpu.Tests.Support;

internal sealed record Exit(int Status, string Output, string Error)
{
    public JsonElement Json =>
        Status == 0 ? JsonDocument.Parse(Output).RootElement : throw new InvalidOperationException(Error);
}

/// <summary>A scratch folder, and ways to run the program on what is in it.</summary>
internal sealed class Sandbox : IDisposable
{
    /// <summary>The published build that HEPB_ENGINE names, which starts much faster; or else this one.</summary>
    public static string[] Program { get; } =
        Environment.GetEnvironmentVariable("HEPB_ENGINE") is string published
            ? [published]
            : ["dotnet", typeof(App).Assembly.Location];

    public string Folder { get; } = Directory.CreateTempSubdirectory("hepb-").FullName;

    /// <summary>What the readers of its tables have said.</summary>
    public List<string> Warnings { get; } = [];

    public string this[string name] => Path.Combine(Folder, name);

    public static Exit Hepb(params string[] arguments)
    {
        using StringWriter output = new();
        using StringWriter error = new();
        int status = App.Run(
            arguments,
            new Session(output, TextWriter.Synchronized(error), IsInteractive: false, CancellationToken.None)
        );
        return new Exit(status, output.ToString(), error.ToString());
    }

    /// <summary>The program as a process of its own.</summary>
    public static Process Start(params string[] arguments) => Tools.Start(Program[0], [.. Program[1..], .. arguments]);

    public string Write(string name, string text)
    {
        File.WriteAllText(this[name], text);
        return this[name];
    }

    /// <summary>A one-member scenario for a model given as text.</summary>
    public Scenario Model(string model, string rest = "")
    {
        Write("model.hepb", model);
        return Scenario.Load(Write("scenario.toml", $"model = \"model.hepb\"\n{rest}"));
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
